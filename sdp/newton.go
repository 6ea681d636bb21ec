package sdp

import (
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
// there is nothing to gain and conditioning to lose. Nor may S•Y fall far below the
// dual residual's share of the gap between the objectives: the iterates would reach
// the boundary at the optimum of a perturbed problem, and stay there.
func (s *solver) leastGap(gap float64) float64 {
	scale := s.current.objectiveScale()
	least := 0.3 * s.tolerance * scale
	if gap < 1e-3*scale {
		least = max(least, -0.5*floats.Dot(s.x, s.dualResidual))
	}
	return min(least, gap)
}

// newtonStep finds the dx, dS and dY that would remove both residuals and make
// S·Y equal to μI. The corrector allows for the predictor's dS·dY.
func (s *solver) newtonStep(mu float64, st stage) {
	// A residual at the level of rounding is not worth its matrix products.
	negligible := min(1e-14*s.frobenius(s.slack), 1e-3*s.tolerance*s.constantScale)
	feasible := s.frobenius(s.primalResidual) <= negligible
	s.eachCone(func(t *dense.Team, c cone, b *block) {
		var residual, predicted []float64
		if !feasible {
			residual = b.of(s.primalResidual)
		}
		if st == corrector {
			predicted = b.of(s.dSlack)
		}
		c.beginStep(t, b.of(s.scratch), mu, residual, predicted)
	})
	clear(s.dx)
	clear(s.dSlack)
	if !feasible {
		copy(s.dSlack, s.primalResidual)
	}
	s.innerProducts(s.rightSide, s.scratch)
	floats.Sub(s.rightSide, s.cost)
	s.addToStep(s.schur.solve(s.rightSide))
	if st == corrector {
		s.refine()
	}
}

// addToStep adds change to dx, and what follows from it to dS and dY. The vector of
// all Fᵢ•dY falls by M·change.
func (s *solver) addToStep(change []float64) {
	floats.Add(s.dx, change)
	s.combine(s.scratch, change)
	floats.Add(s.dSlack, s.scratch)
	s.eachCone(func(t *dense.Team, c cone, b *block) { c.addToStep(t, b.of(s.dDual), b.of(s.scratch)) })
}
