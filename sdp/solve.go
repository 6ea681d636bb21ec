package sdp

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

const (
	defaultTolerance  = 1e-7
	defaultIterations = 100
)

// Options are the settings of Solve. The zero value works. ReadSDPA
// uses Progress alone.
type Options struct {
	// Tolerance bounds the errors of a Solved result. It is below 1; 0 means 1e-7.
	Tolerance float64
	// MaxIterations limits the iterations; 0 means 100.
	MaxIterations int
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told of each iteration.
	Progress func(stage string, done, total int64)
}

// Solve solves a problem. It returns an error if the problem or the options are
// invalid, if the memory would not suffice, or if ctx is cancelled. Every other
// outcome is a Status in the Result.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if opts.Tolerance >= 1 {
		return Result{}, fmt.Errorf("the tolerance is %v; it must lie between 0 and 1", opts.Tolerance)
	}
	order, err := p.validOrder()
	if err := cmp.Or(option.CheckStopping(opts.Tolerance, opts.MaxIterations), err); err != nil {
		return Result{}, err
	}
	team := dense.NewTeam(ctx, opts.Threads)
	p, factors := p.magnified()
	g, err := prepare(p, order, team.Size())
	if err != nil {
		return Result{}, err
	}
	s := newSolver(g, team, cmp.Or(opts.Tolerance, defaultTolerance))
	status := s.run(cmp.Or(opts.MaxIterations, defaultIterations), option.StartMeter(opts.Progress, "interior point", 0))
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return s.result(p, factors, status), nil
}

// run iterates until there is a reason to stop. Cancellation makes the next
// factorisation fail, which is one.
func (s *solver) run(maxIterations int, meter *option.Meter) Status {
	for {
		s.computeResiduals()
		if status, done := s.checkTermination(); done {
			return status
		}
		if s.iterations == maxIterations {
			return s.finalStatus(IterationLimit)
		}
		if s.restartIfDiverging() {
			continue
		}
		if !s.stagnant() && s.step() {
			s.iterations++
			meter.Add(1)
		} else if !s.restartAfterStall() {
			return s.finalStatus(Stalled)
		}
	}
}

// step takes one iteration, and reports whether it could.
func (s *solver) step() bool {
	if !s.factorize() {
		return false
	}
	// The predictor heads straight for the optimum. The less of the gap it
	// could close, the more the corrector returns to the central path.
	gap := s.current.gap
	s.newtonStep(0, predictor)
	primal, dual := s.stepLengths(1, predictor)
	shorter := min(primal, dual)
	gapRatio := min(max(s.gapAfter(primal, dual)/gap, 0), 1)
	centering := math.Pow(gapRatio, max(1, 3*shorter*shorter))

	mu := max(centering*gap, s.leastGap(gap)) / float64(s.rows)
	s.newtonStep(mu, corrector)
	primal, dual = s.stepLengths(0.9+0.09*shorter, corrector)
	return s.advance(primal, dual)
}
