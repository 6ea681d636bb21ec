package mrf

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Problem is a graph and what is known of its nodes.
type Problem struct {
	Graph *csr.Graph
	// Labels has a value in [0, 1] for each node, or NaN where it has no label.
	// Nil means that no node has one.
	Labels []float64
	// Confidence scales each label's weight; nil means 1 for all.
	Confidence []float64
	// Lambda weighs the labels against the arcs. See NormalizedLambda.
	Lambda float64
}

func (p *Problem) model() field.Problem {
	return field.Problem{Labels: p.Labels, Confidence: p.Confidence, Lambda: p.Lambda}
}

// Minimizer names one of the two extreme minimisers.
type Minimizer uint8

const (
	// Both asks for the two of them, which share nearly all their work.
	Both Minimizer = iota
	// Low is the least: what the evidence forces.
	Low
	// High is the greatest: what the evidence cannot rule out.
	High
)

// String returns "both", "low" or "high".
func (m Minimizer) String() string { return option.EnumName(m, "both", "low", "high") }

// Options are the settings of Solve. The zero value works.
type Options struct {
	// Only limits the result to one minimiser, and leaves the other nil.
	Only Minimizer
	// Flow asks for the dual solution that Check reads: 8 bytes an arc.
	Flow bool
	// Tolerance lets every score be up to so far from the exact minimiser's, which
	// saves work on large graphs. Zero asks for the exact scores. A node that no
	// label bears on has a Low of 0 and a High of 1 at any tolerance.
	Tolerance float64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Result holds the scores. It does not depend on the number of threads.
type Result struct {
	// Low and High are the least and the greatest minimiser.
	Low, High []float64
	// Objective is their value.
	Objective float64
	// Gap is the duality gap as a share of Objective: the minimum is at least
	// Objective * (1 - Gap).
	Gap float64
	// Optimal reports that Gap is at most 1e-9. Without a tolerance it can be false
	// only where the weights span more digits than 64-bit arithmetic holds.
	Optimal bool
	// Tolerance is that of the options: no score is further from the exact one.
	Tolerance float64
	// Levels is the number of distinct scores in Low, or in High without it.
	Levels int
	// Flow, if Options.Flow is set, is the dual solution by position in Graph.In.
	Flow []float64
}

// Solve minimises the model. It fails if the weights and lambda span more than
// about 18 orders of magnitude.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if p.Graph == nil {
		return Result{}, option.ErrNoGraph
	}
	r, err := field.Solve(ctx, shard.Whole(p.Graph), p.model(), cut.Options{
		Only: cut.Side(opts.Only), Flow: opts.Flow, Tolerance: opts.Tolerance, Threads: opts.Threads, Progress: opts.Progress,
	})
	return Result(r), err
}

// NormalizedLambda returns norm times the total weight of the arcs, divided by the
// number of labels. A norm of 1 suits graphs of any size. It is 0 without labels.
// Self-loops cost nothing in the model, but count here if the graph keeps them.
// Of the options it reads Threads.
func NormalizedLambda(ctx context.Context, g *csr.Graph, labels []float64, norm float64, opts Options) (float64, error) {
	if g == nil {
		return 0, option.ErrNoGraph
	}
	return field.NormalizedLambda(ctx, shard.Whole(g), labels, norm, opts.Threads)
}

// DegreePriors makes the paper's labels for a graph that has none. It sorts the
// nodes by weighted out-degree less in-degree, from high to low and with ties in
// node order, and labels the first floor(share*n) bad and as many last ones good.
// The share lies in [0, 0.5]. Of the options it reads Threads.
func DegreePriors(ctx context.Context, g *csr.Graph, share float64, opts Options) ([]float64, error) {
	if g == nil {
		return nil, option.ErrNoGraph
	}
	return field.DegreePriors(ctx, shard.Whole(g), share, opts.Threads)
}
