package farm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// The functions trapped and support each mark a set of nodes that no arc leaves.
// Its closed components are closed in the whole graph, so no farm can be false.

// plainIterations limits the iterations of the Eigenvector method without a preconditioner.
const plainIterations = 40

// trapped marks the nodes from which no path leads to a dangling node.
func trapped(ctx context.Context, g *csr.Graph, opts Options) ([]bool, error) {
	option.StartMeter(opts.Progress, "following links", 0)
	dangling := nodeset.Dangling(g.Out().Offsets, opts.Threads)
	draining, err := nodeset.Reachable(ctx, nodeset.Rows(g.In()), nodeset.Rows(g.Out()), dangling, nil, opts.Threads)
	if err != nil {
		return nil, err
	}
	return draining.Marks(opts.Threads, g.Nodes(), false), nil
}

// support solves (I − P) y = 0 from y = 1, and marks all that the large entries of
// y lead to. Mass drains at dangling nodes, so y is zero outside the farms.
//
// The paper takes every nonzero entry, but no threshold tells a member's small
// entry from rounding. But the iteration conserves a weighted mean of y over the
// nodes that lead to a farm, with or without the preconditioner. So one of them
// keeps an entry of at least 1.
func support(ctx context.Context, g *csr.Graph, opts Options) ([]bool, Result, error) {
	steady, err := steadyState(ctx, g, opts)
	if err != nil {
		return nil, Result{}, err
	}
	large := nodeset.New(g.Nodes())
	for u, y := range steady.X {
		if math.Abs(y) >= 0.5 {
			large.Add(uint32(u))
		}
	}
	reached, err := nodeset.Reachable(ctx, nodeset.Rows(g.Out()), nodeset.Rows(g.In()), large, nil, opts.Threads)
	if err != nil {
		return nil, Result{}, err
	}
	res := Result{Status: steady.Status, Iterations: steady.Iterations, Residual: steady.Residual}
	return reached.Marks(opts.Threads, g.Nodes(), true), res, nil
}

// steadyState tries plain IDR(s), which is enough where walks mix quickly, and
// then starts again with an incomplete factorisation as the preconditioner.
func steadyState(ctx context.Context, g *csr.Graph, opts Options) (krylov.Result, error) {
	n, limit := g.Nodes(), cmp.Or(opts.MaxIterations, option.DefaultFarmIterations)
	idr := krylov.Options{
		Tolerance: cmp.Or(opts.Tolerance, option.DefaultFarmTolerance), MaxIterations: limit, Shadow: cmp.Or(opts.Shadow, option.DefaultFarmShadow),
		Threads: opts.Threads, Progress: opts.Progress,
	}
	if !opts.Unpreconditioned {
		idr.MaxIterations = min(limit, plainIterations)
	}
	vectors := 8 * int64(n) * int64(9+3*idr.Shadow)
	if err := mem.Check("the eigenvector method", vectors); err != nil {
		return krylov.Result{}, err
	}
	chain := markov.New(g.In(), g.Out().Strength, opts.Threads)
	p := krylov.Problem{A: chain.Balance(1), Start: slices.Repeat([]float64{1}, n)}

	// If the start is steady already, its residual is rounding error and cannot shrink.
	first := mem.Make[float64](n)
	if err := p.A(ctx, first, p.Start); err != nil || vec.Mass(opts.Threads, first) <= 0x1p-48*float64(n) {
		return krylov.Result{X: p.Start, Status: krylov.Converged}, err
	}
	plain, err := krylov.Solve(ctx, p, idr)
	if err != nil || plain.Status == krylov.Converged || opts.Unpreconditioned || plain.Iterations == limit {
		return plain, err
	}

	if err := mem.Check("the preconditioner of the eigenvector method", vectors+markov.FactorBytes(g.Out())); err != nil {
		return krylov.Result{}, err
	}
	option.StartMeter(opts.Progress, "factoring", 0)
	factors, err := markov.Factor(ctx, g.Out())
	if err != nil {
		return krylov.Result{}, err
	}
	p.Preconditioner, idr.MaxIterations = factors.Solve, limit-plain.Iterations
	res, err := krylov.Solve(ctx, p, idr)
	res.Iterations += plain.Iterations
	return res, err
}
