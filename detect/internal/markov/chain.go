// Package markov turns a graph into the operators of its random walk.
//
// P is the matrix whose entry (v, u) is the share of u's outgoing weight that
// goes to v. The column of a dangling node, one without arcs out, is zero.
//
//	Chain.Balance   x ↦ (I − p·P) x
//	Chain.Sweep     x ↦ x − (I − L)⁻¹ U x,  where P = L + U and L is strictly lower triangular
//	Factors.Solve   x ↦ M⁻¹ x,              where M is an incomplete LU factorisation of I − P
//
// Streamed is a Chain on arcs that stay in a file.
package markov

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The weights out of a node must add up to a number in this range, so that a
// probability divided by it neither overflows nor underflows.
const (
	minStrength = 1e-200
	maxStrength = 1e200
)

// CheckWeights refuses a graph whose weights are too extreme for a walk.
func CheckWeights(ctx context.Context, g *csr.Graph, threads int) error {
	if !g.Weighted() {
		return nil
	}
	return CheckStrengths(ctx, g.Names(), g.Out().Strength, threads)
}

// Names are those of some nodes, as errors need them. A *csr.Names is one.
type Names interface {
	Len() int
	Name(u uint32) string
}

// CheckStrengths is CheckWeights, given the total weight out of each node.
func CheckStrengths(ctx context.Context, names Names, strength func(u uint32) float64, threads int) error {
	return par.Try(ctx, threads, (names.Len()+par.Block-1)/par.Block, func(_, task int) error {
		for u := task * par.Block; u < min(names.Len(), (task+1)*par.Block); u++ {
			if err := CheckStrength(names, uint32(u), strength(uint32(u))); err != nil {
				return err
			}
		}
		return nil
	})
}

// CheckStrength is CheckStrengths for one node.
func CheckStrength(names Names, u uint32, strength float64) error {
	if strength != 0 && (strength < minStrength || strength > maxStrength) {
		return fmt.Errorf("the arcs of node %q weigh %g in all; a walk needs that from %g to %g, so rescale the weights",
			names.Name(u), strength, minStrength, maxStrength)
	}
	return nil
}

// Vectors is the number of vectors that a Chain holds.
const Vectors = 2

// Chain multiplies by P. It is not safe for concurrent use.
type Chain struct {
	in      csr.Adjacency
	bounds  []uint32
	threads int
	inverse []float64 // one over each node's outgoing weight, or 0 if it dangles
	shares  []float64 // what each node sends along an arc of weight 1
}

// New returns the chain with the given incoming arcs, whose rows need not be
// sorted. Strength gives the total weight out of a node, and is called from
// several goroutines.
func New(in csr.Adjacency, strength func(u uint32) float64, threads int) *Chain {
	c := newWithoutArcs(in.Nodes(), strength, threads)
	c.in, c.bounds = in, par.Rows(in.Offsets)
	return &c
}

func newWithoutArcs(n int, strength func(u uint32) float64, threads int) Chain {
	c := Chain{threads: threads, inverse: mem.Make[float64](n), shares: mem.Make[float64](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if s := strength(uint32(u)); s > 0 {
				c.inverse[u] = 1 / s
			}
		}
	})
	return c
}

// Balance returns the operator I − damping·P, under which the mass that reaches
// a dangling node drains away.
func (c *Chain) Balance(damping float64) func(ctx context.Context, dst, x []float64) error {
	return func(ctx context.Context, dst, x []float64) error {
		c.share(x)
		return par.Run(ctx, c.threads, len(c.bounds)-1, func(_, task int) {
			c.pull(dst, x, damping, task, false)
		})
	}
}

// Sweep sets dst to x less the outcome of one Gauss-Seidel sweep from x. As an
// operator it has the null space of I − P and a better spectrum, at the same cost.
// It runs on one thread.
func (c *Chain) Sweep(ctx context.Context, dst, x []float64) error {
	c.share(x)
	return par.Run(ctx, 1, len(c.bounds)-1, func(_, task int) { c.pull(dst, x, 1, task, true) })
}

func (c *Chain) share(x []float64) {
	par.Blocks(c.threads, len(x), func(lo, hi int) {
		shares, inverse := c.shares[lo:hi], c.inverse[lo:hi]
		for i, score := range x[lo:hi] {
			shares[i] = score * inverse[i]
		}
	})
}

// pull sets a range of dst to x less damping times what flows in. With update, a
// node passes that inflow on to the nodes after it.
func (c *Chain) pull(dst, x []float64, damping float64, task int, update bool) {
	offsets, sources, shares := c.in.Offsets, c.in.Neighbors, c.shares
	for v, end := c.bounds[task], c.bounds[task+1]; v < end; v++ {
		var sum float64
		if lo, hi := offsets[v], offsets[v+1]; hi-lo <= shortRow && c.in.Weights == nil {
			for _, u := range sources[lo:hi] {
				sum += shares[u]
			}
		} else {
			sum = c.inflow(lo, hi)
		}
		dst[v] = x[v] - damping*sum
		if update {
			shares[v] = sum * c.inverse[v]
		}
	}
}

const (
	shortRow  = 16  // the most arcs that pull adds itself, to save a call of inflow
	runLength = 256 // the most terms that inflow adds without splitting them
)

// inflow adds up the shares that arrive along the arcs [lo, hi). Long rows are
// added pairwise, or rounding at a node with millions of arcs would exceed any
// useful tolerance.
func (c *Chain) inflow(lo, hi int64) float64 {
	if hi-lo > runLength {
		mid := lo + (hi-lo)/2
		return c.inflow(lo, mid) + c.inflow(mid, hi)
	}
	sum, shares, sources := 0.0, c.shares, c.in.Neighbors[lo:hi]
	if c.in.Weights != nil {
		for i, weight := range c.in.Weights[lo:hi] {
			sum += weight * shares[sources[i]]
		}
		return sum
	}
	for ; len(sources) >= 4; sources = sources[4:] {
		sum += (shares[sources[0]] + shares[sources[1]]) + (shares[sources[2]] + shares[sources[3]])
	}
	for _, u := range sources {
		sum += shares[u]
	}
	return sum
}
