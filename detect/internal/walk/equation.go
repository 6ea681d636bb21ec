package walk

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// solveByProducts finds the scores of a walk, given the operator I − p·P: by Gauss-Seidel if it
// is also given a chain that can relax them, and otherwise by the solver that the walk names.
func (g Graph) solveByProducts(ctx context.Context, balance krylov.Operator, relaxed *markov.Streamed, w Walk) (Solved, error) {
	s := w.Settings
	restart, weight, err := g.Restart(w.Seeds)
	if err != nil {
		return Solved{}, err
	}
	start, err := g.guess(w.Start)
	if err != nil {
		return Solved{}, err
	}
	if start == nil {
		start = restart
	}
	opts := krylov.Options{
		Tolerance: s.target(), MaxIterations: s.iterationLimit(), FixedSteps: s.FixedSteps,
		Shadow: s.Shadow, Threads: s.Threads, Progress: s.Progress,
	}
	if w.Observe != nil {
		opts.Observe = func(iteration int, y []float64) error {
			return w.Observe(iteration, func() []float64 { return g.clip(mem.Make[float64](len(y)), y) })
		}
	}
	e := equation{g, s, balance, relaxed, restart, w.Seeds.Demotion}
	solve := e.power
	if relaxed != nil {
		solve = e.gaussSeidel
	} else if s.Solver == IDR {
		solve = e.idr
	}
	res, err := solve(ctx, start, opts)
	return Solved{Result: s.result(res.X, res.Iterations, res.Residual), Weight: weight}, err
}

// clip sets dst to x without the negative entries that rounding or a Krylov method
// can leave, and returns dst.
func (g Graph) clip(dst, x []float64) []float64 {
	return g.set(dst, func(u int) float64 { return max(x[u], 0) })
}

// equation is that of one walk.
type equation struct {
	graph Graph
	Settings
	balance  krylov.Operator
	relaxed  *markov.Streamed // or nil
	restart  []float64
	demotion []float64 // or nil
}

// apply multiplies by I − p·(P + w·dᵀ), which maps the scores to (1−p)·v. The
// part in brackets is stochastic, so the inverse has the L1 norm 1/(1−p).
func (e equation) apply(ctx context.Context, dst, x []float64) error {
	if err := e.balance(ctx, dst, x); err != nil {
		return err
	}
	dangling, err := e.graph.danglingMass(x)
	if err != nil {
		return err
	}
	restarting := e.Damping * dangling
	if e.Uniform {
		each := restarting / float64(e.graph.Nodes)
		par.Blocks(e.Threads, len(x), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				dst[u] -= each
			}
		})
		restarting = 0
	}
	if e.Demoted {
		lost, err := e.demote(dst, x)
		if err != nil {
			return err
		}
		restarting += lost
	}
	par.Blocks(e.Threads, len(x), func(lo, hi int) { vec.AddScaled(dst[lo:hi], -restarting, e.restart[lo:hi]) })
	return nil
}

// demote takes from each node its demotion's share of what arrives there, which is x less the
// product. It returns the sum that all nodes lost.
func (e equation) demote(product, x []float64) (float64, error) {
	return e.graph.total(par.Sum(e.Threads, len(x), func(lo, hi int) float64 {
		var sum vec.Total
		for u := lo; u < hi; u++ {
			if share := e.demotion[u]; share > 0 {
				sum.Add(share * (x[u] - product[u]))
				product[u] = share*x[u] + (1-share)*product[u]
			}
		}
		return sum.Value()
	}))
}

func (e equation) solve(ctx context.Context, p krylov.Problem, opts krylov.Options) (krylov.Result, error) {
	p.Sum, p.Offset = e.graph.Sum, e.graph.Offset
	return krylov.Solve(ctx, p, opts)
}

func (e equation) power(ctx context.Context, start []float64, opts krylov.Options) (krylov.Result, error) {
	opts.Method = krylov.Power
	p := krylov.Problem{A: e.apply, B: e.graph.scaled(1-e.Damping, e.restart), Start: start, InverseNorm: 1 / (1 - e.Damping)}
	return e.solve(ctx, p, opts)
}

// idr solves (I − p·P) y = v, system (2.10) of Sangers and van Gijzen, and scales
// y to the scores. Uniform jumps are no multiple of v, so they stay in the matrix,
// and so do all jumps of a demoted walk.
func (e equation) idr(ctx context.Context, start []float64, opts krylov.Options) (krylov.Result, error) {
	rate, err := e.graph.restartRate(e.Settings, start)
	if err != nil {
		return krylov.Result{}, err
	}
	// y adds up to at least 1, and scaling it at most doubles its error.
	p := krylov.Problem{A: e.balance, B: e.restart, Start: e.graph.scaled(1/rate, start), InverseNorm: 2 / (1 - e.Damping)}
	if e.Uniform || e.Demoted {
		p.A = e.apply
	}
	opts.Method = krylov.IDR
	res, err := e.solve(ctx, p, opts)
	if err != nil {
		return res, err
	}
	if _, err := e.graph.normalize(e.graph.clip(res.X, res.X)); err != nil {
		return res, err
	}
	res.Residual, err = e.bound(ctx, res.X, p.Start)
	return res, err
}

// bound returns the error bound of some scores. It overwrites scratch.
func (e equation) bound(ctx context.Context, scores, scratch []float64) (float64, error) {
	if err := e.apply(ctx, scratch, scores); err != nil {
		return 0, err
	}
	residual, err := e.graph.total(par.Sum(e.Threads, len(scratch), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			sum += math.Abs(scratch[u] - (1-e.Damping)*e.restart[u])
		}
		return sum
	}))
	return residual / (1 - e.Damping), err
}
