// Package walk holds the mathematics of package rank that does not care where
// the arcs are: the restart distribution, the equation and its Krylov solvers, the
// limits and the spam mass. It works alike on a whole graph and on one process's
// share of the nodes. The notation is that of package rank.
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

// Settings are rank.Options and the constants of a rank.Problem, in plain terms.
type Settings struct {
	Method krylov.Method
	// Uniform makes dangling nodes jump to any node alike, not as restarts do.
	Uniform bool
	// FixedSteps makes the power method take exactly Iterations steps.
	FixedSteps bool

	Damping, Tolerance float64
	Iterations, Shadow int
	Threads            int
	Progress           func(stage string, done, total int64)
}

// Resolve checks the settings, and fills in those that are 0, other than Damping.
func (s Settings) Resolve() (Settings, error) {
	if !(s.Damping >= 0 && s.Damping < 1) {
		return s, fmt.Errorf("the damping is %v; it must be at least 0 and below 1, as a walk without restarts need not have one answer", s.Damping)
	}
	if err := cmp.Or(option.CheckStopping(s.Tolerance, s.Iterations), option.CheckShadow(s.Shadow)); err != nil {
		return s, err
	}
	s.Tolerance, s.Shadow = cmp.Or(s.Tolerance, option.DefaultRankTolerance), cmp.Or(s.Shadow, option.DefaultRankShadow)
	if s.Iterations == 0 {
		// Twice what the power method needs at worst, which is ample for the others.
		steps := max(math.Log(s.Target()*(1-s.Damping)/4)/math.Log(s.Damping), 0)
		s.Iterations = int(min(2*steps+100, iterationCeiling))
	}
	return s, nil
}

// rounding is the allowance for rounding in every error bound. Long sums are
// taken in short runs, so a step errs by a few units in the last place.
func (s Settings) rounding() float64 { return 0x1p-49 / (1 - s.Damping) }

// Target is the bound that a solver should reach before the allowance is added.
func (s Settings) Target() float64 { return max(s.Tolerance-s.rounding(), s.rounding()/4) }

// Vectors returns the most vectors that Graph.Solve holds.
func (s Settings) Vectors() int {
	if s.Method == krylov.Power {
		return 5
	}
	return 7 + 3*s.Shadow
}

// Result converts to rank.Result.
type Result struct {
	Scores     []float64
	Status     krylov.Status
	Iterations int
	ErrorBound float64
}

// Judge returns the outcome of a walk, given its error bound without rounding.
func (s Settings) Judge(scores []float64, iterations int, bound float64) Result {
	// No two distributions are further apart than 2.
	res := Result{Scores: scores, Status: krylov.Stalled, Iterations: iterations, ErrorBound: min(bound+s.rounding(), 2)}
	switch {
	case res.ErrorBound <= s.Tolerance:
		res.Status = krylov.Converged
	case iterations >= s.Iterations:
		res.Status = krylov.IterationLimit
	}
	return res
}
