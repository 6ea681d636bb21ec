package removal

import (
	"context"
	"math"
	"math/rand/v2"
)

// searcher looks for the minimum of one quadratic after another, and reuses its storage.
type searcher struct {
	quadratic
	branchAndBound branchAndBound
	trial          []bool
	costs          []float64 // by node, at the decision being changed
}

// improve finds a good decision for a component within about the given number of
// visits. It returns a gap to the minimum, which is 0 if the search was complete,
// and what rounding may add to that or to the gap of relax.
func (s *searcher) improve(ctx context.Context, keep []bool, visits int) (gap, roundingError float64) {
	s.descend(ctx, keep)
	if s.nodes() > fewNodes {
		s.anneal(ctx, keep, min(visits/s.work(), maxSweeps))
	}
	if s.nodes() <= maxBranched && s.branchAndBound.minimize(ctx, &s.quadratic, keep, 0, s.nodes(), visits) {
		return 0, s.branchAndBound.roundingError()
	}
	return max(s.value(keep)-s.valueAtHalf(), 0), 2 * rounding * s.size
}

const (
	// fewNodes is the size up to which branch and bound runs without annealing first.
	fewNodes  = 20
	maxSweeps = 3000
)

// sweep goes through the nodes, and flips each one for which accept holds, given the
// change in value. It reports whether it flipped any.
func (s *searcher) sweep(ctx context.Context, keep []bool, accept func(change float64) bool) (changed bool) {
	for i := range keep {
		if i%1024 == 0 && ctx.Err() != nil {
			return false
		}
		sign := 1.0
		if keep[i] {
			sign = -1
		}
		if accept(sign * s.costs[i]) {
			keep[i], changed = !keep[i], true
			for _, l := range s.row(i) {
				s.costs[l.node] += sign * l.value
			}
		}
	}
	return changed
}

// descend changes single decisions while that lowers the value, and leaves s.costs up to date.
func (s *searcher) descend(ctx context.Context, keep []bool) {
	s.costs = resize(s.costs, s.nodes())
	for i := range s.costs {
		s.costs[i] = s.cost(i, keep)
	}
	least := rounding * s.size / float64(s.nodes())
	for range 100 {
		if !s.sweep(ctx, keep, func(change float64) bool { return change < -least }) {
			return
		}
	}
}

// anneal tries simulated annealing from a decision that descend has just left. The
// temperature starts at the mean cost of a change, and falls to a small share of
// their geometric mean.
func (s *searcher) anneal(ctx context.Context, keep []bool, sweeps int) {
	var hot, logs float64
	floor := s.size / float64(s.nodes()) / 1e4
	for _, cost := range s.costs {
		hot += (math.Abs(cost) + floor) / float64(s.nodes())
		logs += math.Log(math.Abs(cost)+floor) / float64(s.nodes())
	}
	cooling := math.Pow(math.Exp(logs)/hot/30, 1/float64(sweeps))
	rng := rand.New(rand.NewPCG(1, uint64(s.nodes())))
	temperature := hot
	s.trial = append(s.trial[:0], keep...)
	for range sweeps {
		s.sweep(ctx, s.trial, func(change float64) bool {
			return change < 0 || change < 20*temperature && change < temperature*rng.ExpFloat64()
		})
		temperature *= cooling
	}
	s.adoptTrial(ctx, keep)
}

// adoptTrial improves s.trial, and copies it to keep if it is then better.
func (s *searcher) adoptTrial(ctx context.Context, keep []bool) {
	s.descend(ctx, s.trial)
	if s.value(s.trial) < s.value(keep) {
		copy(keep, s.trial)
	}
}
