package farm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
	"github.com/linkwinnow/linkwinnow/internal/reach"
	"github.com/linkwinnow/linkwinnow/internal/vec"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Both functions here return a set of nodes that no arc leaves. Its closed
// components are then closed in the whole graph, so no farm can be false.

const defaultTolerance = 1e-12

// trapped marks the nodes from which no path leads to a dangling node.
func trapped(ctx context.Context, g *csr.Graph, opts Options) ([]bool, error) {
	progress.Start(opts.Progress, "following links", 0)
	out := g.Out()
	dangling := reach.Where(opts.Threads, g.Nodes(), func(u uint32) bool { return out.Degree(u) == 0 })
	draining, err := reach.From(ctx, g.Reverse(), dangling, nil, opts.Threads)
	if err != nil {
		return nil, err
	}
	return marks(g.Nodes(), draining, false, opts.Threads), nil
}

// support solves (I − P) y = 0 from y = 1, and marks all that the large entries of
// y lead to. Mass drains at dangling nodes, so y is zero outside the farms.
//
// The paper takes every nonzero entry, but no threshold tells a member's small
// entry from rounding. What does hold is that each farm keeps an entry of at
// least 1: mass never leaves it, so the iteration conserves a weighted mean of
// its entries, with or without the preconditioner.
func support(ctx context.Context, g *csr.Graph, opts Options) ([]bool, Result, error) {
	n := g.Nodes()
	chain := markov.New(g.In(), g.Out().Strength, opts.Threads)
	p := krylov.Problem{A: chain.Balance(1), Start: slices.Repeat([]float64{1}, n)}
	if !opts.Unpreconditioned {
		p.Preconditioner = chain.GaussSeidel()
	}
	tolerance := cmp.Or(opts.Tolerance, defaultTolerance)

	// If the start is steady already, its residual is rounding and cannot shrink.
	first := mem.Make[float64](n)
	if err := p.A(ctx, first, p.Start); err != nil {
		return nil, Result{}, err
	}
	steady := krylov.Result{X: p.Start}
	if vec.Mass(opts.Threads, first) > 0x1p-48*float64(n) {
		var err error
		steady, err = krylov.Solve(ctx, p, krylov.Options{
			Tolerance: tolerance, MaxIterations: opts.Iterations, Shadow: opts.Shadow, Threads: opts.Threads, Progress: opts.Progress,
		})
		if err != nil {
			return nil, Result{}, err
		}
	}
	large := reach.Where(opts.Threads, n, func(u uint32) bool { return math.Abs(steady.X[u]) >= 0.5 })
	reached, err := reach.From(ctx, g, large, nil, opts.Threads)
	if err != nil {
		return nil, Result{}, err
	}
	return marks(n, reached, true, opts.Threads), Result{Status: steady.Status, Iterations: steady.Iterations, Residual: steady.Residual}, nil
}

// marks tells for each node whether its membership of a set is as wanted.
func marks(n int, set reach.Set, member bool, threads int) []bool {
	marked := make([]bool, n)
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			marked[u] = set.Has(uint32(u)) == member
		}
	})
	return marked
}
