package gaussseidel

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// ClosedNodes is the most nodes that a Closed holds.
const ClosedNodes = math.MaxUint16

// A product takes two sweeps, which balances its cost against the vector work that a
// Krylov method does between two. The second alone could undo the first, in a periodic
// walk, so the outcome of the first has this share in the result.
const firstShare = 0.125

// Closed is a walk without restarts on a graph that no arc leaves, held as one
// block. It runs on one thread, and can be reset to spare allocations.
type Closed struct {
	block
	strength, shares, zero []float64
}

// Reset takes the incoming arcs, whose rows need not be sorted, and the total
// weight out of each node. It keeps in.Weights.
func (c *Closed) Reset(in csr.Adjacency, strength func(u uint32) float64) {
	n := in.Nodes()
	c.degrees, c.inner, c.weights = sized(c.degrees, n), sized(c.inner, len(in.Neighbors)), in.Weights
	c.scale, c.strength, c.shares, c.zero = sized(c.scale, n), sized(c.strength, n), sized(c.shares, n), sized(c.zero, n)
	for u := range uint32(n) {
		c.degrees[u], c.strength[u] = uint16(in.Degree(u)), strength(u)
		c.scale[u] = 1 / c.strength[u]
	}
	for i, u := range in.Neighbors {
		c.inner[i] = uint16(u)
	}
}

func sized[T uint16 | float64](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Sweep sets dst to x less the outcome of Gauss-Seidel sweeps from x. As an operator
// it has the null space of I − P and a better spectrum.
func (c *Closed) Sweep(ctx context.Context, dst, x []float64) error {
	floats.MulTo(c.shares, x, c.scale)
	shares, strength, dst := c.shares[:len(x)], c.strength[:len(x)], dst[:len(x)]
	narrow.relax(shares, shares, c.zero, &c.block)
	vec.Scale(dst, firstShare, shares)
	narrow.relax(shares, shares, c.zero, &c.block)
	vec.AddScaled(dst, 1-firstShare, shares)
	for i, before := range x {
		dst[i] = before - dst[i]*strength[i]
	}
	return ctx.Err()
}
