package gaussseidel

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestClosedSweepsAsTheDefinitionSays(t *testing.T) {
	var c Closed
	for _, n := range []uint32{ClosedNodes, 90, 300} { // a reset may shrink or grow it
		g := testgraph.Build(int(n), func(b *csr.Builder) {
			for u := range n {
				b.Add(u, (u+1)%n)
				b.Add(u, 0)
				if n == 90 {
					b.AddWeighted(u, u*7%n, 2.5)
				}
			}
		})
		x, in := randomVector(int(n)), g.In()
		want, swept := slices.Clone(x), slices.Clone(x)
		for _, part := range []float64{firstShare, 1 - firstShare} {
			for v := range n {
				sum := 0.0
				for arc := in.Offsets[v]; arc < in.Offsets[v+1]; arc++ {
					u := in.Neighbors[arc]
					sum += swept[u] * in.Weight(arc) / g.Out().Strength(u)
				}
				swept[v] = sum
			}
			floats.AddScaled(want, -part, swept)
		}

		got := make([]float64, n)
		c.Reset(in, g.Out().Strength)
		if err := c.Sweep(t.Context(), got, x); err != nil || !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%d nodes: off by %g, with error %v", n, floats.Distance(got, want, 1), err)
		}
	}
}

// On the cycle 2 → 1 → 0 → 2, a sweep swaps the masses of nodes 1 and 2.
func TestClosedSeesWhatTwoSweepsRestore(t *testing.T) {
	g := testgraph.Build(3, func(b *csr.Builder) {
		b.Add(2, 1)
		b.Add(1, 0)
		b.Add(0, 2)
	})
	var c Closed
	c.Reset(g.In(), g.Out().Strength)
	for _, x := range [][]float64{{1, 1, 1}, {1, 3, 1}} {
		moved := make([]float64, 3)
		if err := c.Sweep(t.Context(), moved, x); err != nil || (floats.Norm(moved, 1) == 0) != (x[1] == 1) {
			t.Errorf("%v moves by %v, with error %v", x, moved, err)
		}
	}
}
