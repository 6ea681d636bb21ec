package farm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestFewAndManyLinksAreCountedAlike(t *testing.T) {
	const n = 400
	rng := rand.New(rand.NewPCG(1, 1))
	graph := testgraph.Build(n, func(b *csr.Builder) {
		for range 10 * n {
			b.Add(rng.Uint32N(n), rng.Uint32N(n))
		}
	})
	domains := make([]uint32, n)
	for u := range domains {
		domains[u] = rng.Uint32N(n / 2)
	}
	g := grower{reader: newReader(shard.Whole(graph), domains, nil), work: math.MaxInt64}
	for _, size := range []int{3, 2 * n, 0, 30, 5} {
		var nodes []uint32
		var want []tally.Entry
		for range size {
			u := rng.Uint32N(n)
			nodes = append(nodes, u)
			for _, v := range graph.Out().Row(u) {
				if i := slices.IndexFunc(want, func(e tally.Entry) bool { return e.Node == v }); domains[u] != domains[v] && i >= 0 {
					want[i].Sum++
				} else if domains[u] != domains[v] {
					want = append(want, tally.Entry{Node: v, Sum: 1})
				}
			}
		}
		if got, ok := g.count(t.Context(), &g.out, nodes); !ok || !slices.Equal(got, want) {
			t.Errorf("the links of %d nodes are counted as %v, want %v", size, got, want)
		}
	}
}
