package rank

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// boundTolerance is the share by which the check's bound may exceed the solver's.
const boundTolerance = 1e-6

// Check verifies that the residual of r.Scores proves r.ErrorBound, whatever
// program computed them. It pushes the scores along the outgoing arcs, on one
// thread and with compensated sums, where Solve pulls them along the incoming ones.
//
// Spam mass has no residual. For it, Check computes the two walks by the power
// method, checks them, and compares the masses, each weighed by its PageRank.
func Check(ctx context.Context, p Problem, r Result) error {
	walks, err := p.tasks(Options{Solver: Power})
	switch {
	case err != nil:
		return err
	case len(r.Scores) != p.Graph.Nodes():
		return fmt.Errorf("there are %d scores for %d nodes", len(r.Scores), p.Graph.Nodes())
	case len(r.Scores) == 0:
		return ctx.Err()
	case p.Method == SpamMass:
		return checkMass(ctx, walks[0], walks[1], r)
	}
	bound, _, err := walks[0].push(ctx, r.Scores)
	if err == nil && !(bound <= r.ErrorBound*(1+boundTolerance)) {
		err = fmt.Errorf("the residual bounds the error by %g, not by %g", bound, r.ErrorBound)
	}
	return err
}

// push takes one step from some scores. It returns the bound on their error, and
// the share of the steps that jump by the restart distribution.
func (w *task) push(ctx context.Context, scores []float64) (bound, rate float64, err error) {
	restart, _, err := walk.Whole(w.graph, 1).Restart(w.Seeds)
	if err != nil {
		return 0, 0, err
	}
	out, damping := w.followed().Out(), w.Damping
	arriving := make([]vec.Total, len(scores))
	var dangling vec.Total
	for u, score := range scores {
		if u%par.Block == 0 && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		strength := out.Strength(uint32(u))
		if strength == 0 {
			dangling.Add(score)
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			arriving[out.Neighbors[arc]].Add(score * (out.Weight(arc) / strength))
		}
	}
	var restarting vec.Total
	spread := 0.0
	if w.Uniform {
		spread = dangling.Value() / float64(len(scores))
	} else {
		restarting = dangling
	}
	kept := make([]float64, len(scores))
	for u := range kept {
		kept[u] = arriving[u].Value() + spread
		if w.Demoted && w.Seeds.Demotion[u] > 0 {
			restarting.Add(kept[u] * w.Seeds.Demotion[u])
			kept[u] *= 1 - w.Seeds.Demotion[u]
		}
	}
	rate = 1 - damping + damping*restarting.Value()
	residual := 0.0
	for u, score := range scores {
		residual += math.Abs(damping*kept[u] + rate*restart[u] - score)
	}
	// The true vector has the norm 1, which bounds the error of a poor one better.
	return min(residual/(1-damping), 1+floats.Norm(scores, 1)), rate, nil
}

// checkMass compares a spam mass with that of two walks that are yet to be solved.
func checkMass(ctx context.Context, all, trusted *task, r Result) error {
	if r.ErrorBound > 0 && r.ErrorBound < all.Tolerance {
		all.Tolerance, trusted.Tolerance = r.ErrorBound, r.ErrorBound
	}
	if err := run(ctx, []*task{all, trusted}); err != nil {
		return err
	}
	allBound, allRate, err := all.push(ctx, all.Scores)
	if err != nil {
		return err
	}
	trustedBound, trustedRate, err := trusted.push(ctx, trusted.Scores)
	if err != nil {
		return err
	}
	share, distance := (trusted.Weight/trustedRate)/(all.Weight/allRate), 0.0
	for u, mass := range r.Scores {
		if !(mass >= 0 && mass <= 1) {
			return fmt.Errorf("node %q has the spam mass %v, outside [0, 1]", all.graph.Names().Name(uint32(u)), mass)
		}
		distance += math.Abs((1-mass)*all.Scores[u] - share*trusted.Scores[u])
	}
	// An error e in both walks moves that sum by 3e at most, and through each of
	// the two rates by a factor of up to 1 + e·p/(1−p).
	effect := func(e float64) float64 {
		drift := e * all.Damping / (1 - all.Damping)
		return 3*e + drift*(2+drift)*(1+e)
	}
	if allowed := effect(r.ErrorBound) + effect(max(allBound, trustedBound)); !(distance <= allowed) {
		return fmt.Errorf("the spam masses misplace %g of the PageRank, where the error bound allows %g", distance, allowed)
	}
	return nil
}
