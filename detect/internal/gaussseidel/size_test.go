package gaussseidel

import (
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestMeasureForetellsTheArraysOfALayout(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := testgraph.Sites(2*blockNodes+1, weighted, 1)
		l, err := NewLayout(t.Context(), g, testDamping, 0, nil)
		if err != nil {
			t.Fatal(err)
		}
		s := newSolver(t.Context(), l, narrow, nil, Options{})
		// The inflow is left out, as its size is only even among many blocks.
		held := 4*len(l.slot) + 8*len(s.shares) + 8*g.Nodes()
		for _, b := range l.blocks {
			held += 2*(len(b.nodes)+len(b.degrees)+len(b.inner)+len(b.outer.targets)) + 4*len(b.outer.sources)
			held += 8 * (len(b.scale) + len(b.toDangling) + len(b.weights) + len(b.outer.weights))
		}
		if inflow := Measure(g, 0).Bytes(1) - int64(held); inflow < 0 || inflow > int64(8*len(s.shares)/minWaves) {
			t.Errorf("weighted %v: the estimate leaves %d bytes for the inflow of %d slots", weighted, inflow, l.slots)
		}
	}
}
