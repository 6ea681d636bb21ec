package slab

import (
	"errors"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// compareSlabs reads all slabs that a room allows, compares them with the wanted rows, and returns their number.
func compareSlabs(t *testing.T, d *Direction, want csr.Adjacency, room Room) (slabs int) {
	t.Helper()
	whole := Whole(want)
	for u := uint32(0); u < whole.End(); slabs++ {
		got, err := d.Read(t.Context(), u, room)
		if err != nil {
			t.Fatal(err)
		}
		if held := 8*len(got.Arcs.Offsets) + 4*len(got.Arcs.Neighbors) + 8*len(got.Arcs.Weights); int64(held) > room.Bytes {
			t.Errorf("a slab takes %d bytes of %d", held, room.Bytes)
		}
		for ; u < got.End(); u++ {
			if !slices.Equal(got.Row(u), whole.Row(u)) || want.Weights != nil && !slices.Equal(got.Weights(u), whole.Weights(u)) {
				t.Fatalf("node %d has the neighbours %v for %v, or other weights", u, got.Row(u), whole.Row(u))
			}
		}
	}
	return slabs
}

func longArcs(g *csr.Graph, distance uint32) (count int64) {
	for u := range uint32(g.Nodes()) {
		for _, v := range g.Out().Row(u) {
			if max(u, v)-min(u, v) >= distance {
				count++
			}
		}
	}
	return count
}

func TestSlabsAreTheRowsOfTheLoadedGraph(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := testgraph.Sites(5*bucketNodes+77, weighted, 1)
		arcs := testgraph.Stream(t, g)
		for reverse, want := range map[bool]*csr.Graph{false: g, true: g.Reverse()} {
			got, err := Survey(t.Context(), arcs, reverse, 2)
			if err != nil {
				t.Fatal(err)
			}
			for u, degree := range got.Degrees {
				if int(degree) != want.Out().Degree(uint32(u)) {
					t.Fatalf("node %d has the degree %d for %d", u, degree, want.Out().Degree(uint32(u)))
				}
			}
			if bound, long := got.LongArcs(bucketNodes), longArcs(g, bucketNodes); bound <= 0 || bound > long {
				t.Errorf("%d is the lower bound on %d long arcs", bound, long)
			}
			room := Room{Bytes: 3 << 20, PerNode: 16}
			if weighted {
				room.Bytes *= 2
			}
			slabs := compareSlabs(t, &got.In, want.In(), room) + compareSlabs(t, &got.Out, want.Out(), room)
			if slabs < 4 {
				t.Errorf("both directions took only %d slabs", slabs)
			}
			if _, err := got.In.Read(t.Context(), 0, Room{Bytes: bucketNodes}); !errors.Is(err, ErrNoRoom) {
				t.Errorf("a byte a node gave %v", err)
			}
		}
	}
}
