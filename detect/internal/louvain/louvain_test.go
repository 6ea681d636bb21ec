package louvain

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// A ring of cliques is the example of Fortunato and Barthélemy, "Resolution limit in
// community detection": one resolution joins neighbouring cliques.
func TestCliquesOfARingAreCommunities(t *testing.T) {
	const cliques, size = 2000, 6
	const n = cliques * size
	node := rand.New(rand.NewPCG(1, 1)).Perm(n)
	g := NewGraph(shard.Outline(group.Alone(), []uint32{0, n}), slices.Repeat([]float32{1}, n), 1, func(uint32) int { return size + 1 })
	join := func(a, b int) {
		g.Append(uint32(node[a]), []tally.Entry{{Node: uint32(node[b]), Sum: 0.2}})
		g.Append(uint32(node[b]), []tally.Entry{{Node: uint32(node[a]), Sum: 0.2}})
	}
	for a := range n {
		for b := a - a%size; b < a; b++ {
			join(a, b)
		}
	}
	for a := 0; a < n; a += size {
		join(a, (a+size+1)%n)
	}
	h, err := Build(t.Context(), g, n/4, 3)
	if err != nil {
		t.Fatal(err)
	}

	order := make([]uint32, n)
	for u, at := range h.Position {
		order[at] = uint32(u)
	}
	found := 0
	for a := 0; a < n; a += size {
		whole, c := false, uint32(node[a+2])
		for _, level := range h.Levels {
			c = level.Parent[c]
			members := order[level.Start[c]:][:level.Size[c]]
			if !slices.Contains(members, uint32(node[a+2])) {
				t.Fatalf("node %d is not in the range of its community", node[a+2])
			}
			missing := func(u int) bool { return !slices.Contains(members, uint32(u)) }
			whole = whole || len(members) == size && !slices.ContainsFunc(node[a:a+size], missing)
		}
		if whole {
			found++
		}
	}
	if found < 0.9*cliques {
		t.Errorf("only %d of %d cliques are communities", found, cliques)
	}
	for at, u := range order {
		if h.Position[u] != uint32(at) {
			t.Fatalf("node %d is at %d, not %d", u, at, h.Position[u])
		}
	}
}

func TestCollect(t *testing.T) {
	labels := []uint32{7, None, 2, 7, 7, 2, None, 4}
	lists, err := Collect(t.Context(), labels, 9, 2)
	if err != nil || lists.Len() != 3 || !slices.Equal(labels, []uint32{2, None, 0, 2, 2, 0, None, 1}) {
		t.Fatalf("got %d lists, the labels %v and the error %v", lists.Len(), labels, err)
	}
	for part, want := range [][]uint32{{2, 5}, {7}, {0, 3, 4}} {
		if got := lists.List(uint32(part)); !slices.Equal(got, want) {
			t.Errorf("list %d is %v, want %v", part, got, want)
		}
	}
}
