package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// refine repairs a step that falls short of removing the dual residual, as happens
// when M becomes ill-conditioned near the optimum.
//
// A round of iterative refinement with M's factor is usually enough. If not, conjugate
// gradients recover the directions that the factor has lost. Their long corrections
// bring rounding errors of their own, which the factor alone then removes. From a
// distant start they are not used, as x should then not move in those directions.
func (s *solver) refine() {
	const byFactor, byCG = false, true
	rounds := []bool{byFactor, byCG, byCG, byFactor, byFactor}
	if s.restarts.attempt == distantStart {
		rounds = rounds[:1]
	}
	harmless := max(0.4*s.tolerance, 0.1*s.dualError(s.dualResidual), 100*epsilon)
	for _, cg := range rounds {
		s.innerProducts(s.rightSide, s.dDual)
		floats.Sub(s.rightSide, s.dualResidual)
		if !(s.dualError(s.rightSide) > harmless) {
			return
		}
		if cg {
			s.addToStep(s.conjugateGradients(s.rightSide, harmless))
		} else {
			s.addToStep(s.schur.solve(s.rightSide))
		}
	}
}

// dualError returns the larger of the two errors that a dual residual r causes: its
// own norm, and its term xᵀr in the gap between the objectives.
func (s *solver) dualError(r []float64) float64 {
	return max(floats.Norm(r, 2)/s.costScale, math.Abs(floats.Dot(s.x, r))/s.current.objectiveScale())
}

// conjugateGradients solves Mx = residual until the dualError of the residual, which
// it updates, is at most goal. It applies M through S⁻¹ and Y, which is more accurate
// than M's elements, and preconditions with the factor.
func (s *solver) conjugateGradients(residual []float64, goal float64) []float64 {
	const maxSteps = 30
	m := len(residual)
	x := make([]float64, m)
	direction := make([]float64, m)
	work := make([]float64, m)
	lastRho := 1.0
	for step := 0; step < maxSteps && s.dualError(residual) > goal && !s.team.Cancelled(); step++ {
		copy(work, residual)
		preconditioned := s.schur.solve(work)
		rho := floats.Dot(preconditioned, residual)
		floats.AddScaledTo(direction, preconditioned, rho/lastRho, direction)
		lastRho = rho

		s.combine(s.scratch, direction)
		if s.frobenius(s.scratch) < 1e-4*s.termSize(direction) {
			break // the direction is mostly a dependency among the Fᵢ, along which x would drift
		}
		s.eachCone(func(t *dense.Team, c cone, b *block) { c.tryChange(t, b.of(s.scratch), b.of(s.scratch)) })
		image := work // −M·direction
		s.innerProducts(image, s.scratch)
		curvature := -floats.Dot(image, direction)
		if !(curvature > 0) {
			break
		}
		floats.AddScaled(x, rho/curvature, direction)
		floats.AddScaled(residual, rho/curvature, image)
	}
	return x
}
