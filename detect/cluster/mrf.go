package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/cut"
)

// MRFProblem is an [mrf.Problem], of which some parts may be derived from the graph.
type MRFProblem struct {
	mrf.Problem
	// DegreePriors, unless it is 0, is passed as the share to [mrf.DegreePriors], whose
	// result replaces the problem's labels.
	DegreePriors float64
	// LambdaNorm, unless it is 0, is passed as the norm to [mrf.NormalizedLambda], whose
	// result replaces the problem's lambda.
	LambdaNorm float64
}

// MRFResult is the outcome of MRF.
type MRFResult struct {
	mrf.Result
	// Lambda is the one that was used.
	Lambda float64
}

// MRF is [mrf.Solve] on a graph in parts. The problem's Graph is not used. Its slices, like the
// scores, have one entry for each node of this process, and the rest of the result is the same
// in all. With more than one process, the Tolerance must be positive and Flow not set.
//
// The scores are within the tolerance of the exact ones. Within that, they depend on the
// number of processes, but not on the threads.
func MRF(ctx context.Context, part *Part, p MRFProblem, opts mrf.Options) (MRFResult, error) {
	s, err := part.shard, part.checkIncoming("the cut")
	if err == nil && p.DegreePriors != 0 {
		p.Labels, err = field.DegreePriors(ctx, s, p.DegreePriors, opts.Threads)
	}
	if err == nil && p.LambdaNorm != 0 {
		p.Lambda, err = field.NormalizedLambda(ctx, s, p.Labels, p.LambdaNorm, opts.Threads)
	}
	if err != nil {
		return MRFResult{}, err
	}
	solved, err := field.Solve(ctx, s, field.Problem{Labels: p.Labels, Confidence: p.Confidence, Lambda: p.Lambda}, cut.Options{
		Only: cut.Side(opts.Only), Flow: opts.Flow, Tolerance: opts.Tolerance, Threads: opts.Threads, Progress: opts.Progress,
	})
	return MRFResult{Result: mrf.Result(solved), Lambda: p.Lambda}, err
}
