package sdp

import "gonum.org/v1/gonum/floats"

// If no feasible Y is positive definite, the optimum may be approached only as x
// grows without bound, along a direction d with cᵀd = 0 and ΣdᵢFᵢ ⪰ 0. From the usual
// start the central path then bends towards d. Steps become short, and M, whose least
// eigenvalue belongs to d, turns singular in floating point before the tolerance is met.
//
// From a start with a much larger S, x is already far enough along d once it is
// feasible. It need not move along d again, so it does no harm that M has lost that
// direction. The solver therefore restarts when it sees x diverge. It puts x as far
// out as rounding allows, and a proximal term keeps it from going much further.

// attempt says from which start the solver is running.
type attempt uint8

const (
	usualStart attempt = iota
	distantStart
	// usualStartAgain follows a distant start that failed, if the first attempt had been
	// abandoned while it still made progress.
	usualStartAgain
)

const (
	// x diverges if it has grown by divergentGrowth since the errors fell below
	// watchedError, and the dual residual makes up divergentShare of the gap.
	watchedError    = 0.3
	divergentGrowth = 4
	divergentShare  = 0.05

	// A distant start scales S so that the present rounding error, scaled alike, would
	// be roundingShare of the tolerance. The factor must lie between the two limits.
	roundingShare    = 0.1
	minDistantFactor = 3
	maxDistantFactor = 1e6
	// radiusShare is the radius of the proximal term, as a share of x scaled alike.
	radiusShare = 0.1
)

// restarts is the state behind the decisions of this file.
type restarts struct {
	attempt     attempt
	watchedSize float64 // the termSize of x when the errors first fell below watchedError
	abandoned   bool    // whether the first attempt ended without stalling
	radius      float64 // of the proximal term, in the 2-norm of the ‖xᵢFᵢ‖
}

// restartIfDiverging restarts if x diverges, and reports whether it did.
func (s *solver) restartIfDiverging() bool {
	r, now := &s.restarts, s.current
	primalFeasible := now.errors[2] <= s.tolerance
	if r.attempt != usualStart || !primalFeasible || now.worst() > watchedError {
		return false
	}
	size := s.termSize(s.x)
	if r.watchedSize == 0 {
		r.watchedSize = size
	}
	diverges := size > divergentGrowth*r.watchedSize && -floats.Dot(s.x, s.dualResidual) > divergentShare*now.gap
	nearlyDone := now.worst() <= 100*s.tolerance
	r.abandoned = diverges && !nearlyDone && s.restartDistant()
	return r.abandoned
}

// restartAfterStall restarts if some start is left to try, and reports whether it did.
func (s *solver) restartAfterStall() bool {
	switch {
	case s.team.Cancelled():
		return false
	case s.restarts.attempt == usualStart:
		return s.restartDistant()
	case s.restarts.attempt == distantStart && s.restarts.abandoned:
		s.restart(usualStartAgain, 1)
		return true
	}
	return false
}

// restartDistant restarts with a larger S, unless rounding leaves no room for one.
func (s *solver) restartDistant() bool {
	factor := min(roundingShare*s.tolerance/s.current.noise, maxDistantFactor)
	if !(factor >= minDistantFactor) {
		return false
	}
	terms := floats.MulTo(s.rightSide, s.x, s.norm)
	s.restarts.radius = radiusShare * factor * max(floats.Norm(terms, 2), 1)
	s.restart(distantStart, factor)
	return true
}

// restart begins another attempt. The best iterate so far is kept.
func (s *solver) restart(next attempt, slackFactor float64) {
	s.restarts.attempt = next
	s.forgetProgress()
	s.schur.shift = 0
	s.start(slackFactor)
}

// proximalWeight returns μ/radius², which is the curvature of a barrier for the ball
// of that radius, or 0 after the usual start.
func (s *solver) proximalWeight() float64 {
	if s.restarts.attempt != distantStart {
		return 0
	}
	mu := s.current.gap / float64(s.rows)
	return mu / (s.restarts.radius * s.restarts.radius)
}
