package markov

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// GaussSeidel returns the symmetric Gauss-Seidel preconditioner of I − P: the
// inverse of (I − L)(I − U), where L and U hold the arcs that lead to a higher
// and to a lower node. Arcs between the ranges of the parallel loop are left
// out, which makes the result independent of the number of threads.
func (c *Chain) GaussSeidel() func(ctx context.Context, dst, x []float64) error {
	// The arcs into v from its own range are those from cuts[v][0] to
	// cuts[v][2] in its row, and the ones from lower nodes end at cuts[v][1].
	cuts := mem.Make[[3]uint32](c.in.Nodes())
	par.Each(c.threads, len(c.bounds)-1, func(_, task int) {
		lo, hi := c.bounds[task], c.bounds[task+1]
		for v := lo; v < hi; v++ {
			for i, limit := range [...]uint32{lo, v, hi} {
				at, _ := slices.BinarySearch(c.in.Row(v), limit)
				cuts[v][i] = uint32(at)
			}
		}
	})
	return func(ctx context.Context, dst, x []float64) error {
		return par.Run(ctx, c.threads, len(c.bounds)-1, func(_, task int) {
			lo, hi := c.bounds[task], c.bounds[task+1]
			for v := lo; v < hi; v++ {
				row := c.in.Offsets[v]
				dst[v] = x[v] + c.inflow(row+int64(cuts[v][0]), row+int64(cuts[v][1]))
				c.shares[v] = dst[v] * c.inverse[v]
			}
			for v := hi; v > lo; {
				v--
				row := c.in.Offsets[v]
				c.shares[v] = 0 // a self-loop is in neither triangle
				dst[v] += c.inflow(row+int64(cuts[v][1]), row+int64(cuts[v][2]))
				c.shares[v] = dst[v] * c.inverse[v]
			}
		})
	}
}
