// Package field solves the Markov random field of package mrf on a shard, which is a
// whole graph or one process's share of it. Slices have an entry for each own node, and
// numbers are those of the whole graph. Functions that take a shard are collective.
package field

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// OptimalGap is the greatest Gap of an optimal Result.
const OptimalGap = 1e-9

// Problem is an mrf.Problem without its graph.
type Problem struct {
	Labels     []float64
	Confidence []float64
	Lambda     float64
}

// Result converts to mrf.Result. Beyond their length, Low and High have the ghosts' scores.
type Result struct {
	Low, High []float64
	Objective float64
	Gap       float64
	Optimal   bool
	Tolerance float64
	Levels    int
	Flow      []float64
}

// Scores returns the Low and High of Solve, with the lambda that NormalizedLambda gives for a
// norm. It saves the work of the objective and the gap.
func Scores(ctx context.Context, s *shard.Shard, labels, confidence []float64, lambdaNorm float64, opts cut.Options) (low, high []float64, err error) {
	p := Problem{Labels: labels, Confidence: confidence}
	p.Lambda, err = NormalizedLambda(ctx, s, labels, lambdaNorm, opts.Threads)
	if err == nil {
		err = p.Validate(ctx, s.Names, opts.Threads)
	}
	if err != nil {
		return nil, nil, err
	}
	cuts, err := cut.Breakpoints(ctx, p.networks(s), opts)
	return ownScores(s, cuts.Smallest), ownScores(s, cuts.Largest), err
}

// Solve is mrf.Solve. Low is the smallest source side, and High the largest.
func Solve(ctx context.Context, s *shard.Shard, p Problem, opts cut.Options) (Result, error) {
	if err := cmp.Or(option.CheckEnum(opts.Only, cut.Largest, "a minimiser"), p.Validate(ctx, s.Names, opts.Threads)); err != nil {
		return Result{}, err
	}
	cuts, err := cut.Solve(ctx, p.networks(s), opts)
	if err != nil {
		return Result{}, err
	}
	r := Result{Low: ownScores(s, cuts.Smallest), High: ownScores(s, cuts.Largest), Tolerance: cuts.Tolerance, Flow: cuts.Flow}
	scores := r.Low
	if scores == nil {
		scores = r.High
	}
	sums := []float64{p.labelCost(scores, opts.Threads), p.Rounding(opts.Threads)}
	if err := group.Sum(s.Group, sums); err != nil {
		return Result{}, err
	}
	r.Objective = sums[0] + cuts.ArcCost
	r.Gap = relative(cuts.Gap, r.Objective, sums[1])
	r.Optimal = r.Gap <= OptimalGap
	r.Levels, err = Levels(ctx, s, scores, opts.Threads)
	if err != nil {
		return Result{}, err
	}
	return r, nil
}

// networks returns the family of networks, on the reversed arcs, whose source side at t is the
// nodes that score above t.
func (p *Problem) networks(s *shard.Shard) cut.Problem {
	family := cut.Problem{Out: nodeset.Rows(s.In), In: nodeset.Rows(s.Out), Supply: p.Supply, To: 1, Name: s.Names.Name}
	if !s.Alone() {
		family.Share = &peers.Share{
			Group: s.Group, Bounds: s.Bounds, Ghosts: s.Ghosts,
			ShareBytes:    shard.NewSharer[uint8](s, 1).Share,
			ShareIntegers: func(values []uint32) error { return shard.Share(s, values, 1) },
			ShareReals:    func(values []float64) error { return shard.Share(s, values, 1) },
		}
	}
	return family
}

// ownScores shortens the scores of all local ids to those of the own nodes. It keeps nil.
func ownScores(s *shard.Shard, scores []float64) []float64 { return scores[:min(len(scores), s.Own)] }

// labelCost returns the own labels' part of the objective, which is the same for all minimisers.
func (p *Problem) labelCost(x []float64, threads int) float64 {
	return par.Sum(threads, len(p.Labels), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			if weight, label := p.Term(uint32(u)); weight != 0 {
				sum += weight * (x[u] - label) * (x[u] - label)
			}
		}
		return sum
	})
}

// relative divides a gap by its objective. No objective is negative, so none is
// further from the minimum than from 0; and where the labels can all be met, what
// is left is the rounding of the scores, which is no scale to measure by.
func relative(gap, objective, rounding float64) float64 {
	if objective == 0 {
		return 0
	}
	return min(gap, objective) / max(objective, rounding)
}

// Rounding returns the objective that rounding the own nodes' scores may leave.
func (p *Problem) Rounding(threads int) float64 {
	return 0x1p-60 * par.Sum(threads, len(p.Labels), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			weight, _ := p.Term(uint32(u))
			sum += weight
		}
		return sum
	})
}

// Term returns the weight and the value of a node's label, or zeros.
func (p *Problem) Term(u uint32) (weight, label float64) {
	switch {
	case p.Labels == nil || math.IsNaN(p.Labels[u]):
		return 0, 0
	case p.Confidence == nil:
		return p.Lambda, p.Labels[u]
	}
	return p.Lambda * p.Confidence[u], p.Labels[u]
}

// Supply is that of a node in the family of networks.
func (p *Problem) Supply(u uint32) (constant, slope float64) {
	weight, label := p.Term(u)
	return 2 * weight * label, 2 * weight
}

// Validate checks a problem for the nodes that have the given names.
func (p *Problem) Validate(ctx context.Context, names *csr.Names, threads int) error {
	n := names.Len()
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
			switch weight, label := p.Term(u); {
			case label < 0 || label > 1:
				return fmt.Errorf("node %q has the label %v, outside [0, 1]", names.Name(u), label)
			case !(weight >= 0 && 2*weight <= math.MaxFloat64):
				return fmt.Errorf("lambda times the confidence of node %q is %v; it must be finite and not negative", names.Name(u), weight)
			}
		}
		return nil
	})
}
