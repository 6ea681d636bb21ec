package walk

import (
	"cmp"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// iterationCeiling caps the default iteration limit as damping nears 1.
const iterationCeiling = 100_000

// Solver has the values of rank.Solver.
type Solver uint8

// The solvers.
const (
	Auto Solver = iota
	Power
	IDR
)

// Settings say how to solve a walk. Plan has checked them and filled in the defaults.
type Settings struct {
	Solver  Solver
	Damping float64
	// Uniform makes dangling nodes jump to any node alike, not as restarts do.
	Uniform bool
	// Demoted says that the seeds of the walks have a Demotion.
	Demoted bool
	// Listed says that each walk restarts either at listed nodes or uniformly, so that
	// none needs a whole vector of restart probabilities.
	Listed    bool
	Tolerance float64
	// MaxIterations is 0 for as many as the tolerance can need.
	MaxIterations int
	// FixedSteps makes the power method take exactly MaxIterations steps.
	FixedSteps bool
	Shadow     int
	Threads    int
	Progress   func(stage string, done, total int64)
}

func (s Settings) check() error {
	if s.FixedSteps && s.Solver != Power {
		return option.ErrFixedSteps
	}
	if !(s.Damping >= 0 && s.Damping < 1) {
		return fmt.Errorf("the damping is %v; it must be at least 0 and below 1, as a walk without restarts need not have one answer", s.Damping)
	}
	return cmp.Or(option.CheckStopping(s.Tolerance, s.MaxIterations), option.CheckShadow(s.Shadow))
}

// iterationLimit returns MaxIterations, or else twice what the power method needs at
// worst, which is ample for the other solvers.
func (s Settings) iterationLimit() int {
	if s.MaxIterations > 0 {
		return s.MaxIterations
	}
	steps := max(math.Log(s.target()*(1-s.Damping)/4)/math.Log(s.Damping), 0)
	return int(min(2*steps+100, iterationCeiling))
}

// rounding is the allowance for rounding in every error bound. Long sums are
// taken in short runs, so a step errs by a few units in the last place.
func (s Settings) rounding() float64 { return 0x1p-49 / (1 - s.Damping) }

// target is the bound that a solver should reach before the allowance is added.
func (s Settings) target() float64 { return max(s.Tolerance-s.rounding(), s.rounding()/4) }

// Vectors returns the most vectors that the power method or IDR(s) holds.
func (s Settings) Vectors() int {
	if s.Solver != IDR {
		return 5
	}
	return 7 + 3*s.Shadow
}

// Result converts to rank.Result.
type Result struct {
	Scores        []float64
	Status        krylov.Status
	Iterations    int
	ErrorBound    float64
	ShortOfMemory bool
}

// result returns the outcome of a walk, given its error bound without rounding.
func (s Settings) result(scores []float64, iterations int, bound float64) Result {
	// No two distributions are further apart than 2.
	res := Result{Scores: scores, Status: krylov.Stalled, Iterations: iterations, ErrorBound: min(bound+s.rounding(), 2)}
	switch {
	case res.ErrorBound <= s.Tolerance:
		res.Status = krylov.Converged
	case iterations >= s.iterationLimit():
		res.Status = krylov.IterationLimit
	}
	return res
}
