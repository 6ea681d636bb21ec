package sdp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

const (
	// almostFactor is the largest error of an AlmostSolved result, in tolerances.
	almostFactor = 1000
	// rayTolerance bounds the relative residual of a certificate of infeasibility.
	rayTolerance = 1e-8
	// maxIdle is the number of iterations in a row that may pass without progress.
	maxIdle = 8
	// epsilon is the spacing of float64 at 1.
	epsilon = 0x1p-52
)

// termination is what the solver needs to decide when to stop, and which iterate to return.
type termination struct {
	tolerance                float64
	costScale, constantScale float64    // the denominators of the DIMACS errors
	current, best            snapshot   // current has no vectors
	least                    [5]float64 // the least values so far of the measures of stagnant
	idle                     int        // iterations since one of those fell
}

// snapshot is an iterate without its Y, which the cones keep.
type snapshot struct {
	x, slack                 []float64
	objective, dualObjective float64
	gap                      float64 // S•Y
	errors                   [6]float64
	noise                    float64 // how far rounding may have moved the errors
}

// worst returns the largest error that the iterate may have, or NaN if one is NaN.
func (s snapshot) worst() float64 {
	largest := 0.0
	for _, e := range s.errors {
		largest = max(largest, math.Abs(e))
	}
	return largest + s.noise
}

func newTermination(g *program, tolerance float64) termination {
	inf := math.Inf(1)
	t := termination{
		tolerance:     tolerance,
		costScale:     1 + floats.Norm(g.cost, inf),
		constantScale: 1 + floats.Norm(g.constant, inf),
	}
	t.best.x = make([]float64, len(g.cost))
	t.best.slack = make([]float64, len(g.constant))
	t.forgetProgress()
	return t
}

// forgetProgress makes stagnant start anew.
func (t *termination) forgetProgress() {
	for k := range t.least {
		t.least[k] = math.Inf(1)
	}
	t.idle = 0
}

// objectiveScale returns the denominator of both gaps.
func (s snapshot) objectiveScale() float64 {
	return 1 + math.Abs(s.objective) + math.Abs(s.dualObjective)
}

// checkTermination measures the iterate, keeps it if it is the best so far, and says whether to stop.
func (s *solver) checkTermination() (status Status, done bool) {
	var now snapshot
	now.objective = floats.Dot(s.cost, s.x)
	now.dualObjective = floats.Dot(s.constant, s.dual)
	now.gap = s.gapAfter(0, 0)
	scale := now.objectiveScale()
	now.errors = [6]float64{ // 1 and 3 are zero, as Y and S have Cholesky factors
		0: floats.Norm(s.dualResidual, 2) / s.costScale,
		2: s.frobenius(s.primalResidual) / s.constantScale,
		4: (now.objective - now.dualObjective) / scale,
		5: now.gap / scale,
	}
	n := s.noise()
	now.noise = max(n.primalResidual/s.constantScale, n.dualResidual/s.costScale, (n.objective+n.dualObjective+n.gap)/scale)
	s.current = now
	switch {
	case s.iterations > 0 && math.IsNaN(now.worst()):
		return s.finalStatus(Stalled), true
	case now.worst() <= s.tolerance:
		status, done = Solved, true
	case s.dualIsRay(now.dualObjective - n.dualObjective):
		status, done = PrimalInfeasible, true
	case s.primalIsRay(now.objective+n.objective, n.primalResidual):
		status, done = DualInfeasible, true
	}
	if done || s.iterations == 0 || now.worst() < s.best.worst() {
		now.x, now.slack = s.best.x, s.best.slack
		copy(now.x, s.x)
		copy(now.slack, s.slack)
		s.best = now
		s.eachCone(func(t *dense.Team, c cone, _ *block) { c.save(t) })
	}
	return status, done
}

// noise estimates the rounding in an iterate's measures, from the sizes of the
// terms that cancel in them. It matters when x or Y has grown huge.
type noise struct{ primalResidual, dualResidual, objective, dualObjective, gap float64 }

func (s *solver) noise() (n noise) {
	n.primalResidual = epsilon * s.termSize(s.x)
	for i, x := range s.x {
		n.objective += epsilon * math.Abs(x*s.cost[i])
	}
	for k, y := range s.dual {
		n.dualObjective += epsilon * math.Abs(s.constant[k]*y)
		n.gap += epsilon * math.Abs(s.slack[k]*y)
	}
	for _, b := range s.blocks {
		dual := b.of(s.dual)
		for _, t := range b.terms {
			n.dualResidual += epsilon * math.Abs(t.value*dual[t.slot])
		}
	}
	return n
}

// stagnant reports whether no measure of progress has fallen for a while. A residual
// within the tolerance does not count, as it may vary by rounding alone.
func (t *termination) stagnant() bool {
	t.idle++
	dualResidual := max(t.current.errors[0], t.tolerance)
	primalResidual := max(t.current.errors[2], t.tolerance)
	// On the way to a certificate, F₀•Y or −cᵀx grows.
	ray := 1 / max(1, t.current.dualObjective, -t.current.objective)
	for k, v := range [...]float64{dualResidual, primalResidual, t.current.gap, t.current.worst(), ray} {
		if v < 0.9*t.least[k] {
			t.least[k] = v
			t.idle = 0
		}
	}
	return t.idle >= maxIdle
}

// finalStatus returns the status of the best iterate when the solver gives up for the given reason.
func (t *termination) finalStatus(reason Status) Status {
	if t.best.worst() <= almostTolerance(t.tolerance) {
		return AlmostSolved
	}
	return reason
}

func almostTolerance(tolerance float64) float64 {
	return min(almostFactor*tolerance, math.Sqrt(tolerance))
}

// dualIsRay reports whether F₀•Y is positive while every Fᵢ•Y is nearly zero,
// each measured against the norm of its matrix.
func (s *solver) dualIsRay(objective float64) bool {
	if !(objective > 0) {
		return false
	}
	floats.SubTo(s.rightSide, s.cost, s.dualResidual)
	floats.Div(s.rightSide, s.norm)
	residual := math.Hypot(epsilon*floats.Norm(s.dual, 2), floats.Norm(s.rightSide, 2))
	return residual*s.frobenius(s.constant) < rayTolerance*objective
}

// primalIsRay reports whether cᵀx is negative while x₁F₁ + … + xₘFₘ is nearly
// equal to S, measured against the size of Y that the costs require.
func (s *solver) primalIsRay(objective, noise float64) bool {
	if !(objective < 0) {
		return false
	}
	dualSize := floats.Norm(floats.DivTo(s.rightSide, s.cost, s.norm), 2)
	floats.AddTo(s.scratch, s.primalResidual, s.constant)
	return (s.frobenius(s.scratch)+noise)*dualSize < rayTolerance*-objective
}
