package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// stage tells the two steps of an iteration apart.
type stage int

const (
	predictor stage = iota
	corrector
)

// leastGap returns the smallest S•Y worth aiming for. Far below the tolerance
// there is nothing to gain and conditioning to lose. Nor may S•Y outrun the dual
// residual's share of the gap between the objectives: the iterates would reach
// the boundary at the optimum of a perturbed problem, and stay there.
func (s *solver) leastGap(gap float64) float64 {
	scale := s.objectiveScale()
	least := 0.3 * s.tolerance * scale
	if gap < 1e-3*scale {
		least = max(least, 0.5*math.Abs(floats.Dot(s.x, s.dualResidual)))
	}
	return min(least, gap)
}

// newtonStep finds the dx, dS and dY that would remove both residuals and make
// S·Y equal to target·I. The corrector allows for the predictor's dS·dY.
func (s *solver) newtonStep(target float64, st stage) {
	// A residual at the level of rounding is not worth its matrix products.
	feasible := s.frobenius(s.primalResidual) <= min(1e-14*s.frobenius(s.slack), 1e-3*s.tolerance*s.constantScale)
	s.eachCone(func(t *dense.Team, c cone, b *block) {
		var residual, predicted []float64
		if !feasible {
			residual = b.of(s.primalResidual)
		}
		if st == corrector {
			predicted = b.of(s.dSlack)
		}
		c.aim(t, b.of(s.scratch), target, residual, predicted)
	})
	clear(s.dx)
	clear(s.dSlack)
	if !feasible {
		copy(s.dSlack, s.primalResidual)
	}
	excess := make([]float64, len(s.x))
	s.measure(excess, s.scratch)
	floats.Sub(excess, s.cost)
	s.push(s.schur.solve(excess))
	if st == corrector {
		s.refine()
	}
}

// push adds change to dx, and what follows from it to dS and dY. The vector of
// all Fᵢ•dY falls by M·change.
func (s *solver) push(change []float64) {
	floats.Add(s.dx, change)
	s.combine(s.scratch, change)
	floats.Add(s.dSlack, s.scratch)
	s.eachCone(func(t *dense.Team, c cone, b *block) { c.push(t, b.of(s.dDual), b.of(s.scratch)) })
}

// refine repairs the step where it falls short of removing the dual residual, as
// happens when M becomes ill-conditioned near the optimum. Conjugate gradients
// recover the directions that M's factor has lost. Their long corrections bring
// rounding errors of their own, which the factor alone then removes.
func (s *solver) refine() {
	const thorough, plain = 2, 2 // rounds
	// The residual enters the gap between the objectives multiplied by x.
	allowed := s.tolerance * min(s.costScale, s.objectiveScale()/floats.Norm(s.x, 2))
	harmless := max(0.1*allowed, 0.1*floats.Norm(s.dualResidual, 2), 100*epsilon*s.costScale)
	excess := make([]float64, len(s.x))
	for round := range thorough + plain {
		s.measure(excess, s.dDual)
		floats.Sub(excess, s.dualResidual)
		switch {
		case !(floats.Norm(excess, 2) > harmless):
			return
		case round < thorough:
			s.push(s.conjugateGradients(excess, harmless))
		default:
			s.push(s.schur.solve(excess))
		}
	}
}

// conjugateGradients solves Mx = residual until the residual, which it updates,
// is no longer than goal. It applies M through S⁻¹ and Y, which is more accurate
// than M's elements, and preconditions with the factor.
func (s *solver) conjugateGradients(residual []float64, goal float64) []float64 {
	const maxSteps = 30
	m := len(residual)
	x, direction, image := make([]float64, m), make([]float64, m), make([]float64, m)
	last := 1.0
	for step := 0; step < maxSteps && floats.Norm(residual, 2) > goal && !s.team.Cancelled(); step++ {
		guess := s.schur.solve(residual)
		energy := floats.Dot(guess, residual)
		floats.AddScaledTo(direction, guess, energy/last, direction)
		last = energy

		s.combine(s.scratch, direction)
		if s.frobenius(s.scratch) < 1e-4*s.termSize(direction) {
			break // the direction is mostly a dependency among the Fᵢ, along which x would run off
		}
		s.eachCone(func(t *dense.Team, c cone, b *block) { c.respond(t, b.of(s.scratch), b.of(s.scratch)) })
		s.measure(image, s.scratch) // −M·direction
		curvature := -floats.Dot(image, direction)
		if !(curvature > 0) {
			break
		}
		floats.AddScaled(x, energy/curvature, direction)
		floats.AddScaled(residual, energy/curvature, image)
	}
	return x
}
