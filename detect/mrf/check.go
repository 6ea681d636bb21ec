package mrf

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

// Check verifies, without the solver, that the scores of r have its Objective and
// Levels, and that r.Flow proves them minimal to nine digits. If r.Tolerance is
// set, the flow must instead prove r.Gap, and that every score is within the
// tolerance of the exact minimiser's. Solve with Options.Flow first.
func Check(ctx context.Context, p Problem, r Result) error {
	if p.Graph == nil {
		return option.ErrNoGraph
	}
	model := p.model()
	if err := model.Validate(ctx, p.Graph.Names(), 0); err != nil {
		return err
	}
	// The gap to prove follows from the claimed objective, which is verified next.
	gap := field.OptimalGap
	if r.Tolerance != 0 {
		gap += r.Gap
	}
	cuts := pseudoflow.ParametricResult{
		Smallest: r.Low, Largest: r.High, Flow: r.Flow,
		Gap: gap * max(r.Objective, model.Rounding(0)), Tolerance: r.Tolerance,
	}
	if r.Objective <= cuts.Gap { // no objective is negative, so this one needs no proof
		cuts.Gap = math.Inf(1)
	}
	networks := pseudoflow.ParametricProblem{Graph: p.Graph.Reverse(), Supply: model.Supply, To: 1}
	if err := pseudoflow.CheckParametric(ctx, networks, cuts); err != nil {
		return err
	}
	objective, err := p.worstObjective(ctx, r)
	if err != nil {
		return err
	}
	if !(math.Abs(objective-r.Objective) <= field.OptimalGap*objective) {
		return fmt.Errorf("the scores have the objective %v, not %v", objective, r.Objective)
	}
	scores := r.Low
	if scores == nil {
		scores = r.High
	}
	levels, err := field.Levels(ctx, shard.Whole(p.Graph), scores, 0)
	if err == nil && levels != r.Levels {
		err = fmt.Errorf("the scores have %d levels, not %d", levels, r.Levels)
	}
	return err
}

// worstObjective returns the greater objective of the minimisers that r holds.
func (p *Problem) worstObjective(ctx context.Context, r Result) (worst float64, err error) {
	for _, x := range [][]float64{r.Low, r.High} {
		if x != nil && err == nil {
			var objective float64
			objective, err = p.objective(ctx, x)
			worst = max(worst, objective)
		}
	}
	return worst, err
}

func (p *Problem) objective(ctx context.Context, x []float64) (float64, error) {
	out, model := p.Graph.Out(), p.model()
	bounds := par.Rows(out.Offsets)
	parts := make([]float64, len(bounds)-1)
	err := par.Run(ctx, 0, len(parts), func(_, task int) {
		sum := 0.0
		for u := bounds[task]; u < bounds[task+1]; u++ {
			weight, label := model.Term(u)
			own := weight * (x[u] - label) * (x[u] - label)
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				rise := x[out.Neighbors[i]] - x[u]
				own += out.Weight(i) * (rise + math.Abs(rise)) / 2
			}
			sum += own
		}
		parts[task] = sum
	})
	total := 0.0
	for _, part := range parts {
		total += part
	}
	return total, err
}
