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
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/scc"
)

const (
	// largeEntry is the least entry of the steady state that belongs to its support. The
	// paper takes every nonzero one, but no threshold tells a member's small entry from rounding.
	largeEntry = 0.5
	// plainIterations limits the iterations of IDR(s) without a preconditioner.
	plainIterations = 40
	// sweptSize is the number of nodes and arcs from which sweeps come before IDR(s). Its
	// factorisation runs on one thread, and fills in too much on large crawls.
	sweptSize = 1 << 22
	// maxStrays is the largest share of all nodes that a settled support may hold outside
	// the farms. With more, the sweeps have only stalled, as on a long chain of pages.
	maxStrays = 0.05
)

// byEigenvector solves (I − P) y = 0 from y = 1, and looks for farms where y is large. Mass
// drains at dangling nodes, so y is zero outside the farms.
func byEigenvector(ctx context.Context, g *csr.Graph, opts Options) (Result, scc.Result, error) {
	if !opts.sweeps(int64(g.Nodes()), g.Arcs()) {
		return byIDR(ctx, g, opts)
	}
	return bySweepsOrIDR(ctx, g, opts)
}

// sweeps reports whether the eigenvector method starts with sweeps on a graph of this size.
func (o Options) sweeps(nodes, arcs int64) bool {
	asksForIDR := o.Tolerance != 0 || o.Shadow != 0 || o.Unpreconditioned
	return !asksForIDR && nodes+arcs >= sweptSize
}

// bySweepsOrIDR gives IDR(s) the iterations that are left if the sweeps stall.
func bySweepsOrIDR(ctx context.Context, g *csr.Graph, opts Options) (Result, scc.Result, error) {
	swept, components, err := bySweeps(ctx, g, opts)
	opts.MaxIterations = cmp.Or(opts.MaxIterations, option.DefaultFarmIterations) - swept.Iterations
	if err != nil || swept.Settled || opts.MaxIterations == 0 {
		return swept, components, err
	}
	res, components, err := byIDR(ctx, g, opts)
	res.Iterations += swept.Iterations
	return res, components, err
}

// bySweeps stops when the support has settled. It finds all farms even if that never happens.
func bySweeps(ctx context.Context, g *csr.Graph, opts Options) (Result, scc.Result, error) {
	support, res, err := settle(ctx, g, opts)
	if err != nil {
		return Result{}, scc.Result{}, err
	}
	candidates, err := completeSupport(ctx, g.Out(), support)
	if err != nil {
		return Result{}, scc.Result{}, err
	}
	var components scc.Result
	res.Farms, components, err = farmsAmong(ctx, g, candidates, opts)
	res.Support = support.Count()
	for _, f := range res.Farms {
		for _, u := range f.Nodes {
			support.Delete(u)
		}
	}
	if res.Settled && float64(support.Count()) > maxStrays*float64(g.Nodes()) {
		res.Status, res.Settled = krylov.Stalled, false
	}
	return res, components, err
}

// byIDR stops at a residual, and looks among all nodes that the support leads to. The
// iteration conserves a weighted mean of y over the nodes that lead to a farm, with or
// without the preconditioner. So one of them keeps an entry of at least 1.
func byIDR(ctx context.Context, g *csr.Graph, opts Options) (Result, scc.Result, error) {
	steady, err := steadyState(ctx, g, opts)
	if err != nil {
		return Result{}, scc.Result{}, err
	}
	support := supportOf(steady.X, opts.Threads)
	res := Result{Status: steady.Status, Iterations: steady.Iterations, Residual: steady.Residual, Support: support.Count()}
	reached, err := nodeset.Reachable(ctx, nodeset.Rows(g.Out()), nodeset.Rows(g.In()), support, nil, opts.Threads)
	if err != nil {
		return Result{}, scc.Result{}, err
	}
	var components scc.Result
	res.Farms, components, err = farmsAmong(ctx, g, reached.Marks(opts.Threads, g.Nodes(), true), opts)
	return res, components, err
}

// supportOf returns the nodes whose entries are large.
func supportOf(y []float64, threads int) nodeset.Set {
	support := nodeset.New(len(y))
	par.Blocks(threads, len(y), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if math.Abs(y[u]) >= largeEntry {
				support.AddShared(uint32(u))
			}
		}
	})
	return support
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
	vectors := opts.idrBytes(int64(n))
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
