// Package markov turns a graph into the operators of its random walk.
//
// P is the matrix whose entry (v, u) is the share of u's outgoing weight that
// goes to v. The column of a dangling node, one without arcs out, is zero.
package markov

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/vec"
)

// The weights out of a node must add up to a number in this range, so that a
// probability divided by it neither overflows nor loses what matters.
const (
	minStrength = 1e-200
	maxStrength = 1e200
)

// CheckWeights refuses a graph whose weights are too extreme for a walk.
func CheckWeights(ctx context.Context, g *csr.Graph, threads int) error {
	if !g.Weighted() {
		return nil
	}
	out := g.Out()
	bounds := out.Split()
	return par.Try(ctx, threads, len(bounds)-1, func(_, task int) error {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			if s := out.Strength(u); s != 0 && (s < minStrength || s > maxStrength) {
				return fmt.Errorf("the arcs of node %q weigh %g in all; a walk needs that from %g to %g, so rescale the weights",
					g.Names().Name(u), s, minStrength, maxStrength)
			}
		}
		return nil
	})
}

// Chain multiplies by P. It is not safe for concurrent use.
type Chain struct {
	in      csr.Adjacency
	bounds  []uint32
	threads int
	inverse []float64 // one over each node's outgoing weight, or 0 if it dangles
	shares  []float64 // what each node sends along an arc of weight 1
}

// New returns the chain with the given incoming arcs. Strength gives the total
// weight out of a node, and is called from several goroutines.
func New(in csr.Adjacency, strength func(u uint32) float64, threads int) *Chain {
	n := in.Nodes()
	c := &Chain{in: in, bounds: in.Split(), threads: threads, inverse: mem.Make[float64](n), shares: mem.Make[float64](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if s := strength(uint32(u)); s > 0 {
				c.inverse[u] = 1 / s
			}
		}
	})
	return c
}

// Dangling returns the sum of x over the dangling nodes.
func (c *Chain) Dangling(x []float64) float64 {
	return par.Sum(c.threads, len(x), func(lo, hi int) float64 {
		var sum vec.Total
		for u := lo; u < hi; u++ {
			if c.inverse[u] == 0 {
				sum.Add(x[u])
			}
		}
		return sum.Value()
	})
}

// Balance returns the operator I − damping·P, under which the mass that reaches
// a dangling node drains away.
func (c *Chain) Balance(damping float64) func(ctx context.Context, dst, x []float64) error {
	return func(ctx context.Context, dst, x []float64) error {
		par.Blocks(c.threads, len(x), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				c.shares[u] = x[u] * c.inverse[u]
			}
		})
		return par.Run(ctx, c.threads, len(c.bounds)-1, func(_, task int) {
			for v := c.bounds[task]; v < c.bounds[task+1]; v++ {
				dst[v] = x[v] - damping*c.inflow(c.in.Offsets[v], c.in.Offsets[v+1])
			}
		})
	}
}

// runLength is the most terms that inflow adds one after another.
const runLength = 256

// inflow adds up the shares that arrive along the arcs [lo, hi). Long rows are
// added pairwise, or rounding at a node with millions of arcs would exceed any
// useful tolerance.
func (c *Chain) inflow(lo, hi int64) float64 {
	if hi-lo > runLength {
		mid := lo + (hi-lo)/2
		return c.inflow(lo, mid) + c.inflow(mid, hi)
	}
	sum, shares := 0.0, c.shares
	if c.in.Weights == nil {
		for _, u := range c.in.Neighbors[lo:hi] {
			sum += shares[u]
		}
		return sum
	}
	weights := c.in.Weights[lo:hi]
	for i, u := range c.in.Neighbors[lo:hi] {
		sum += weights[i] * shares[u]
	}
	return sum
}
