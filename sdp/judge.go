package sdp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

const (
	// almostFactor is how many times the tolerance an AlmostSolved result may be off.
	almostFactor = 1000
	// rayTolerance bounds the relative residual of a certificate of infeasibility.
	rayTolerance = 1e-8
	// patience is the number of iterations in a row that may pass without progress.
	patience = 8
	// epsilon is the spacing of float64 at 1.
	epsilon = 0x1p-52
)

// judgement is what the solver needs to decide when to stop, and with what.
type judgement struct {
	tolerance                float64
	costScale, constantScale float64 // the denominators of the DIMACS errors
	best                     snapshot
	records                  [3]float64 // the least infeasibilities and S•Y so far
	idle                     int        // iterations since a record was broken
}

// snapshot is an iterate but for its Y, which the cones keep.
type snapshot struct {
	x, slack                 []float64
	objective, dualObjective float64
	errors                   [6]float64
	noise                    float64 // how far rounding may have moved the errors
}

func (s snapshot) worst() float64 { return floats.Norm(s.errors[:], math.Inf(1)) + s.noise }

func newJudgement(g *program, tolerance float64) judgement {
	inf := math.Inf(1)
	return judgement{
		tolerance:     tolerance,
		costScale:     1 + floats.Norm(g.cost, inf),
		constantScale: 1 + floats.Norm(g.constant, inf),
		records:       [3]float64{inf, inf, inf},
	}
}

func (s *solver) objectives() (primal, dual float64) {
	return floats.Dot(s.cost, s.x), floats.Dot(s.constant, s.dual)
}

func (s *solver) objectiveScale() float64 {
	primal, dual := s.objectives()
	return 1 + math.Abs(primal) + math.Abs(dual)
}

// judge measures the iterate, keeps it if it is the best so far, and says whether to stop.
func (s *solver) judge() (status Status, done bool) {
	var now snapshot
	now.objective, now.dualObjective = s.objectives()
	gap, scale := s.gapAfter(0, 0), s.objectiveScale()
	now.errors = [6]float64{ // 1 and 3 are zero, as Y and S have Cholesky factors
		0: floats.Norm(s.dualResidual, 2) / s.costScale,
		2: s.frobenius(s.primalResidual) / s.constantScale,
		4: (now.objective - now.dualObjective) / scale,
		5: gap / scale,
	}
	n := s.noise()
	now.noise = max(n.primalResidual/s.constantScale, n.dualResidual/s.costScale, (n.objective+n.dualObjective+n.gap)/scale)
	switch {
	case s.iterations > 0 && (floats.HasNaN(now.errors[:]) || math.IsNaN(now.noise)):
		return s.settle(Stalled), true
	case now.worst() <= s.tolerance:
		status, done = Solved, true
	case s.dualIsRay(now.dualObjective - n.dualObjective):
		status, done = PrimalInfeasible, true
	case s.primalIsRay(now.objective+n.objective, n.primalResidual):
		status, done = DualInfeasible, true
	}
	if done || s.iterations == 0 || now.worst() < s.best.worst() {
		now.x, now.slack = slices.Clone(s.x), slices.Clone(s.slack)
		s.best = now
		s.eachCone(func(t *dense.Team, c cone, _ *block) { c.save(t) })
	}
	if !done && s.stagnant([3]float64{now.errors[0], now.errors[2], gap}) {
		return s.settle(Stalled), true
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

// stagnant reports whether none of the measures has fallen for a while.
func (j *judgement) stagnant(measures [3]float64) bool {
	j.idle++
	for k, v := range measures {
		if v < 0.95*j.records[k] {
			j.records[k], j.idle = v, 0
		}
	}
	return j.idle >= patience
}

// settle returns the status of the best iterate when the solver gives up for the given reason.
func (j *judgement) settle(reason Status) Status {
	if j.best.worst() <= almostTolerance(j.tolerance) {
		return AlmostSolved
	}
	return reason
}

func almostTolerance(tolerance float64) float64 {
	return min(almostFactor*tolerance, math.Sqrt(tolerance))
}

// dualIsRay reports whether F₀•Y is positive while every Fᵢ•Y is next to nothing,
// each measured against the norm of its matrix.
func (s *solver) dualIsRay(objective float64) bool {
	leak := epsilon * floats.Norm(s.dual, 2)
	for i, c := range s.cost {
		leak = math.Hypot(leak, (c-s.dualResidual[i])/s.norm[i])
	}
	return objective > 0 && leak*s.frobenius(s.constant) < rayTolerance*objective
}

// primalIsRay reports whether cᵀx is negative while x₁F₁ + … + xₘFₘ is all but
// equal to S, measured against the size that the costs demand of Y.
func (s *solver) primalIsRay(objective, noise float64) bool {
	demand := 0.0
	for i, c := range s.cost {
		demand = math.Hypot(demand, c/s.norm[i])
	}
	floats.AddTo(s.scratch, s.primalResidual, s.constant)
	return objective < 0 && (s.frobenius(s.scratch)+noise)*demand < rayTolerance*-objective
}
