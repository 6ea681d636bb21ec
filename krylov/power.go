package krylov

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

const (
	// powerPatience is the number of steps without a new smallest residual
	// after which the power method stops: the residual is down to rounding error, or
	// the iteration does not contract.
	powerPatience = 50
	// divergence is the growth of the residual at which an iteration is given
	// up: rounding at that size has destroyed every digit gained before.
	divergence = 1e16
)

// power runs the power method. The residual that it measures is also the next
// step, so the true residual costs no further product.
func (s *system) power() Result {
	precondition := s.preconditioned()
	measure := s.history[0]
	least, leastAt := measure, 0
	for s.err == nil && (s.opts.FixedSteps || measure > s.opts.Tolerance) && s.steps() < s.opts.MaxIterations {
		step := precondition(s.r)
		s.pass(0, func(t tile, _ []float64) { vec.AddScaled(t.of(s.x), 1, t.of(step)) })
		measure = s.trueResidual()
		s.record(measure)

		if measure < least {
			least = measure
			leastAt = s.steps()
		}
		if !s.opts.FixedSteps && (s.steps()-leastAt >= powerPatience || measure > divergence*least) {
			break
		}
	}
	return s.result(measure)
}
