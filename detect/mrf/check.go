package mrf

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

// Check verifies, without the solver, that the scores of r have its Objective and
// Levels, and that r.Flow proves them minimal to nine digits. If r.Tolerance is
// set, the flow must instead prove r.Gap, and that every score is within the
// tolerance of the exact minimiser's. Solve with Options.Flow first.
func Check(ctx context.Context, p Problem, r Result) error {
	if err := p.validate(ctx, 0); err != nil {
		return err
	}
	// The gap to prove follows from the claimed objective, which is verified next.
	gap := optimalGap
	if r.Tolerance != 0 {
		gap += r.Gap
	}
	cuts := pseudoflow.ParametricResult{
		Smallest: r.Low, Largest: r.High, Flow: r.Flow,
		Gap: gap * max(r.Objective, p.rounding(0)), Tolerance: r.Tolerance,
	}
	if r.Objective <= cuts.Gap { // no objective is negative, so this one needs no proof
		cuts.Gap = math.Inf(1)
	}
	if err := pseudoflow.CheckParametric(ctx, p.cuts(), cuts); err != nil {
		return err
	}
	objective, err := p.worstObjective(ctx, r)
	if err != nil {
		return err
	}
	if !(math.Abs(objective-r.Objective) <= optimalGap*objective) {
		return fmt.Errorf("the scores have the objective %v, not %v", objective, r.Objective)
	}
	scores := r.Low
	if scores == nil {
		scores = r.High
	}
	levels, err := distinct(ctx, scores, 0)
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
	out := p.Graph.Out()
	bounds := par.Rows(out.Offsets)
	parts := make([]float64, len(bounds)-1)
	err := par.Run(ctx, 0, len(parts), func(_, task int) {
		sum := 0.0
		for u := bounds[task]; u < bounds[task+1]; u++ {
			weight, label := p.term(u)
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
