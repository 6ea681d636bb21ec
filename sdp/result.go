package sdp

import (
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Status says why Solve stopped, and so what its Result holds.
type Status uint8

const (
	// Stalled means that the iterates stopped improving far from the tolerance.
	Stalled Status = iota
	// IterationLimit means that MaxIterations passed, far from the tolerance.
	IterationLimit
	// AlmostSolved means that the tolerance was not reached, but that no error
	// exceeds 1,000 times it, nor its square root.
	AlmostSolved
	// Solved means that no error exceeds the tolerance.
	Solved
	// PrimalInfeasible means that Dual is a certificate: Y ⪰ 0 with F₀•Y = 1 and
	// Fᵢ•Y ≈ 0. Any feasible x would have terms xᵢFᵢ 10⁸ times the size of F₀.
	PrimalInfeasible
	// DualInfeasible means that X is a certificate: cᵀx = −1 and x₁F₁ + … + xₘFₘ ≈
	// Slack ⪰ 0. Any feasible Y would be 10⁸ times the size that the costs call
	// for. The primal problem is unbounded if it is feasible.
	DualInfeasible
)

// String returns the status in words, such as "almost solved".
func (s Status) String() string {
	return option.EnumName(s, "stalled", "iteration limit", "almost solved", "solved", "primal infeasible", "dual infeasible")
}

// Result is the iterate with the smallest errors, or a certificate of infeasibility.
type Result struct {
	Status Status
	// X is the vector x.
	X []float64
	// Slack and Dual are the blocks of S and Y: a *mat.DiagDense for a diagonal
	// block and a *mat.SymDense for any other.
	Slack, Dual []mat.Symmetric
	// Objective is cᵀx and DualObjective is F₀•Y.
	Objective, DualObjective float64
	// Errors are the six DIMACS measures of Mittelmann, "An Independent
	// Benchmarking of SDP and SOCP Solvers". With a = 1 + max|cᵢ|, b = 1 + F₀'s
	// largest element in size, and d = 1 + |cᵀx| + |F₀•Y|, they are
	//
	//	‖(Fᵢ•Y − cᵢ)ᵢ‖ / a      max(0, −λmin(Y)) / a
	//	‖ΣxᵢFᵢ − F₀ − S‖ / b    max(0, −λmin(S)) / b
	//	(cᵀx − F₀•Y) / d        S•Y / d
	//
	// With a certificate they describe the iterate from which it was scaled.
	Errors [6]float64
	// Iterations is the number of steps taken, from all starts.
	Iterations int
	// Tolerance is the one that Status refers to.
	Tolerance float64
}

// result returns the best iterate with the magnification undone, and a certificate scaled to an objective of size 1.
func (s *solver) result(p Problem, m magnification, status Status) Result {
	objective, dualObjective := s.best.objective/m.objective(), s.best.dualObjective/m.objective()
	primalScale, dualScale := 1.0, 1.0
	if status == DualInfeasible {
		primalScale = -1 / objective
	}
	if status == PrimalInfeasible {
		dualScale = 1 / dualObjective
	}
	xScale, slackScale, yScale := primalScale*(m.terms/m.constant), primalScale/m.constant, dualScale*(m.terms/m.cost)
	r := Result{
		Status: status, Errors: s.originalErrors(m), Iterations: s.iterations, Tolerance: s.tolerance,
		Objective: primalScale * objective, DualObjective: dualScale * dualObjective,
		X: make([]float64, len(p.Cost)), Slack: p.zeros(), Dual: p.zeros(),
	}
	for k, i := range s.variable {
		r.X[i] = xScale * s.best.x[k]
	}
	for k, b := range s.blocks {
		for slot, at := range b.cells {
			set(r.Slack, b.origin[at.row], b.origin[at.col], slackScale*b.of(s.best.slack)[slot])
		}
		for i, from := range b.origin {
			for j := i; j == i || j < b.size() && !b.diagonal; j++ {
				set(r.Dual, from, b.origin[j], yScale*s.cones[k].saved(i, j))
			}
		}
	}
	return r
}

// zeros returns a zero matrix with the problem's blocks.
func (p Problem) zeros() []mat.Symmetric {
	blocks := make([]mat.Symmetric, len(p.Blocks))
	for k, b := range p.Blocks {
		if b.Diagonal {
			blocks[k] = mat.NewDiagDense(b.Size, nil)
		} else {
			blocks[k] = mat.NewSymDense(b.Size, nil)
		}
	}
	return blocks
}

// set stores an element in a matrix that zeros made.
func set(blocks []mat.Symmetric, row, col place, v float64) {
	switch m := blocks[row.block].(type) {
	case *mat.DiagDense:
		m.SetDiag(row.row, v)
	case *mat.SymDense:
		m.SetSym(row.row, col.row, v)
	}
}
