package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/cut"
)

// MRFOptions are the settings of MRF. With more than one process, Tolerance must be
// positive and Flow not set.
type MRFOptions struct {
	mrf.Options
	// Load says how to read the graph.
	Load LoadOptions
	// Loaded, when set, is told once the graph is loaded how many arcs all processes hold,
	// and how many self-loops they have dropped.
	Loaded func(arcs, selfLoops int64)
	// DegreePriors, unless it is 0, is the share with which [mrf.DegreePriors] replaces
	// the problem's labels.
	DegreePriors float64
	// LambdaNorm, unless it is 0, is the norm with which [mrf.NormalizedLambda] replaces
	// the problem's lambda.
	LambdaNorm float64
}

// MRFResult is the outcome of MRF.
type MRFResult struct {
	mrf.Result
	// Lambda is the one that was used.
	Lambda float64
}

// MRF is [mrf.Solve] on a graph in parts, which it loads itself because a cut needs the arcs
// into a node too. The problem's Graph is not used. Its slices, like the scores, have one
// entry for each node of this process, and the rest of the result is the same in all.
//
// The scores are within the tolerance of the exact ones. Within that, they depend on the
// number of processes, but not on the threads.
func MRF(ctx context.Context, g *Graph, p mrf.Problem, opts MRFOptions) (MRFResult, error) {
	s, err := g.loadShard(ctx, opts.Load)
	if err != nil {
		return MRFResult{}, err
	}
	if opts.Loaded != nil {
		opts.Loaded(s.Arcs, s.SelfLoops)
	}
	if opts.DegreePriors != 0 {
		p.Labels, err = field.DegreePriors(ctx, s, opts.DegreePriors, opts.Threads)
	}
	if err == nil && opts.LambdaNorm != 0 {
		p.Lambda, err = field.NormalizedLambda(ctx, s, p.Labels, opts.LambdaNorm, opts.Threads)
	}
	if err != nil {
		return MRFResult{}, err
	}
	solved, err := field.Solve(ctx, s, field.Problem{Labels: p.Labels, Confidence: p.Confidence, Lambda: p.Lambda}, cut.Options{
		Only: cut.Side(opts.Only), Flow: opts.Flow, Tolerance: opts.Tolerance, Threads: opts.Threads, Progress: opts.Progress,
	})
	return MRFResult{Result: mrf.Result(solved), Lambda: p.Lambda}, err
}
