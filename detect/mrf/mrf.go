package mrf

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

// optimalGap is the greatest Gap of an optimal Result.
const optimalGap = 1e-9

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
	if err := cmp.Or(option.CheckEnum(opts.Only, High, "a minimiser"), p.validate(ctx, opts.Threads)); err != nil {
		return Result{}, err
	}
	only := map[Minimizer]pseudoflow.Side{Low: pseudoflow.Smallest, High: pseudoflow.Largest}[opts.Only]
	cuts, err := pseudoflow.SolveParametric(ctx, p.cuts(),
		pseudoflow.Options{Only: only, Flow: opts.Flow, Tolerance: opts.Tolerance, Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return Result{}, err
	}
	r := Result{Low: cuts.Smallest, High: cuts.Largest, Tolerance: cuts.Tolerance, Flow: cuts.Flow}
	scores := r.Low
	if scores == nil {
		scores = r.High
	}
	r.Objective = p.labelCost(scores, opts.Threads) + cuts.ArcCost
	r.Gap = p.relative(cuts.Gap, r.Objective, opts.Threads)
	r.Optimal = r.Gap <= optimalGap
	r.Levels, err = distinct(ctx, scores, opts.Threads)
	if err != nil {
		return Result{}, err
	}
	return r, nil
}

// labelCost returns the sum over labels in the objective, which is the same for all minimisers.
func (p *Problem) labelCost(x []float64, threads int) float64 {
	return par.Sum(threads, len(p.Labels), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			if weight, label := p.term(uint32(u)); weight != 0 {
				sum += weight * (x[u] - label) * (x[u] - label)
			}
		}
		return sum
	})
}

// relative divides a gap by its objective. No objective is negative, so none is
// further from the minimum than from 0; and where the labels can all be met, what
// is left is the rounding of the scores, which is no scale to measure by.
func (p *Problem) relative(gap, objective float64, threads int) float64 {
	if objective == 0 {
		return 0
	}
	return min(gap, objective) / max(objective, p.rounding(threads))
}

// rounding returns the objective that rounding the scores may leave.
func (p *Problem) rounding(threads int) float64 {
	return 0x1p-60 * par.Sum(threads, len(p.Labels), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			weight, _ := p.term(uint32(u))
			sum += weight
		}
		return sum
	})
}

// term returns the weight and the value of a node's label, or zeros.
func (p *Problem) term(u uint32) (weight, label float64) {
	switch {
	case p.Labels == nil || math.IsNaN(p.Labels[u]):
		return 0, 0
	case p.Confidence == nil:
		return p.Lambda, p.Labels[u]
	}
	return p.Lambda * p.Confidence[u], p.Labels[u]
}

// cuts returns the family whose source side at t is the nodes that score above t.
func (p *Problem) cuts() pseudoflow.ParametricProblem {
	return pseudoflow.ParametricProblem{
		Graph: p.Graph.Reverse(),
		To:    1,
		Supply: func(u uint32) (constant, slope float64) {
			weight, label := p.term(u)
			return 2 * weight * label, 2 * weight
		},
	}
}

func (p *Problem) validate(ctx context.Context, threads int) error {
	if p.Graph == nil {
		return option.ErrNoGraph
	}
	n := p.Graph.Nodes()
	switch {
	case p.Labels != nil && len(p.Labels) != n:
		return fmt.Errorf("there are %d labels for %d nodes; use NaN where a node has none", len(p.Labels), n)
	case p.Confidence != nil && len(p.Confidence) != n:
		return fmt.Errorf("there are %d confidences for %d nodes", len(p.Confidence), n)
	case !(p.Lambda >= 0 && p.Lambda <= math.MaxFloat64):
		return fmt.Errorf("lambda is %v; it must be finite and not negative", p.Lambda)
	}
	return par.Try(ctx, threads, (len(p.Labels)+par.Block-1)/par.Block, func(_, task int) error {
		for u := uint32(task * par.Block); int(u) < min(n, (task+1)*par.Block); u++ {
			switch weight, label := p.term(u); {
			case label < 0 || label > 1:
				return fmt.Errorf("node %q has the label %v, outside [0, 1]", p.Graph.Names().Name(u), label)
			case !(weight >= 0 && 2*weight <= math.MaxFloat64):
				return fmt.Errorf("lambda times the confidence of node %q is %v; it must be finite and not negative", p.Graph.Names().Name(u), weight)
			}
		}
		return nil
	})
}
