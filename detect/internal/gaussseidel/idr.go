package gaussseidel

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// accurateBelow is the tolerance under which the rounding of long rows could stall a
// Krylov method, and its products add them in pieces.
const accurateBelow = 1e-11

// SolveIDR is Solve by IDR(s), for one walk whose dangling nodes jump as its restarts
// do. It solves (I − p·P) y = v without a preconditioner, over the nodes with slots:
// the rows of the dangling nodes follow from those. It returns the number of products.
func (l *Layout) SolveIDR(ctx context.Context, w *Walk, shadow int, opts Options) (iterations int, err error) {
	opts.Uniform = false // which for such a walk is the same
	s := linearSolver{newSolver(ctx, l, narrow, []Walk{*w}, opts)}
	if err := s.load(); err != nil {
		return 0, err
	}
	problem, err := s.system()
	if err != nil {
		return 0, err
	}
	res, err := krylov.Solve(ctx, problem, krylov.Options{
		Method: krylov.IDR, Shadow: shadow, Tolerance: opts.Tolerance, MaxIterations: opts.MaxRounds, Threads: l.threads,
		Observe: func(iteration int, y []float64) error {
			opts.Meter.Add(1)
			if w.Observe == nil {
				return nil
			}
			return w.Observe(iteration, func() []float64 {
				s.adopt(y)
				return s.snapshot(0)
			})
		},
	})
	if err != nil {
		return 0, err
	}
	s.adopt(res.X)
	w.RestartRate = s.walks[0].RestartRate
	w.Bound, err = s.step()
	if err != nil {
		return 0, err
	}
	return res.Iterations, s.finish()
}

// linearSolver is a solver of one walk that serves a Krylov method.
type linearSolver struct{ *solver[float64] }

// system returns the linear system of a loaded walk, started from the present shares.
func (s linearSolver) system() (krylov.Problem, error) {
	// A residual r makes the last step move y by at most 2‖r‖. With the dangling nodes,
	// y adds up to at least the restarts and their first step.
	p := s.damping
	problem := krylov.Problem{
		A: s.multiply, B: mem.Make[float64](s.slots), Start: mem.Make[float64](s.slots),
		InverseNorm: 2 * p / (1 - p) / (1 + p*s.onSlots[0]),
	}
	var even lanes
	if s.walks[0].Even {
		even[0] = 1 / float64(s.shard.Nodes)
	}
	return problem, s.each(0, 1, func(v *blockState[float64], _ *worker) {
		restart(problem.B[v.first:v.end], v.seeds[:1], lanes{1}, even)
		for row, share := range v.shares {
			problem.Start[v.first+row] = share / (v.scale[row] * s.jump[0])
		}
	})
}

// multiply sets dst to (I − p·P) y. It overwrites the shares.
func (s linearSolver) multiply(_ context.Context, dst, y []float64) error {
	if err := s.each(0, 1, func(v *blockState[float64], _ *worker) { floats.MulTo(v.shares, y[v.first:v.end], v.scale) }); err != nil {
		return err
	}
	return s.each(0, 1, func(v *blockState[float64], w *worker) {
		next := w.rows[:len(v.shares)]
		clear(next)
		deliver(&v.outer, s.gather, s.width, next, s.shares)
		if s.opts.Tolerance < accurateBelow {
			s.advance(next, v.shares, v.block, &w.long)
		} else {
			s.relax(next, v.shares, next, v.block)
		}
		floats.Div(next, v.scale)
		floats.SubTo(dst[v.first:v.end], y[v.first:v.end], next)
	})
}

// adopt makes the shares those of the scores y, without the negative entries that a
// Krylov method can leave.
func (s linearSolver) adopt(y []float64) {
	par.Each(s.threads, len(s.states), func(_, i int) {
		v := &s.states[i]
		for row, score := range y[v.first:v.end] {
			v.shares[row] = max(score, 0) * v.scale[row]
		}
		s.recount(v, v.shares)
	})
	s.balance()
}
