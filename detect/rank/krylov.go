package rank

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/vec"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// byKrylov solves walks on the same arcs, one after another.
func (s settings) byKrylov(ctx context.Context, walks []*walk) error {
	g := walks[0].graph
	vectors := len(walks) + 6 // the power method's, and a first guess
	if s.Solver == IDR {
		vectors += 3 + 3*s.Shadow
	}
	if err := mem.Check("the walk", 8*int64(vectors)*int64(g.Nodes())); err != nil {
		return err
	}
	chain := markov.New(g.In(), g.Out().Strength, s.Threads)
	for _, w := range walks {
		restart, err := w.restart(s.Threads)
		if err != nil {
			return err
		}
		start, err := w.guess(s.Threads)
		if err != nil {
			return err
		}
		if start == nil {
			start = restart
		}
		e := equation{s, chain, restart}
		solve := e.power
		if s.Solver == IDR {
			solve = e.idr
		}
		res, err := solve(ctx, start, s.krylovOptions(w))
		if err != nil {
			return err
		}
		s.finish(w, res.X, res.Iterations, res.Residual)
	}
	return nil
}

func (s settings) krylovOptions(w *walk) krylov.Options {
	opts := krylov.Options{Tolerance: s.target(), MaxIterations: s.Iterations, Shadow: s.Shadow, Threads: s.Threads, Progress: s.Progress}
	if s.fixedSteps {
		opts.Tolerance = -1
	}
	if w.Observe != nil {
		opts.Observe = func(iteration int, y []float64) error {
			return w.Observe(iteration, func() []float64 {
				x := slices.Clone(y)
				vec.MakeDistribution(s.Threads, x)
				return x
			})
		}
	}
	return opts
}

// equation is that of one walk, in the notation of the package comment.
type equation struct {
	settings
	chain   *markov.Chain
	restart []float64
}

// apply multiplies by I − p·(P + w·dᵀ), which maps the scores to (1−p)·v. The
// part in brackets is stochastic, so the inverse has the L1 norm 1/(1−p).
func (e equation) apply(ctx context.Context, dst, x []float64) error {
	if err := e.chain.Balance(e.damping)(ctx, dst, x); err != nil {
		return err
	}
	jumping := e.damping * e.chain.Dangling(x)
	par.Blocks(e.Threads, len(x), func(lo, hi int) {
		if e.Dangling == Restart {
			vec.AddScaled(dst[lo:hi], -jumping, e.restart[lo:hi])
			return
		}
		each := jumping / float64(len(x))
		for u := lo; u < hi; u++ {
			dst[u] -= each
		}
	})
	return nil
}

// scaled returns factor·x as a new vector.
func (e equation) scaled(factor float64, x []float64) []float64 {
	dst := mem.Make[float64](len(x))
	par.Blocks(e.Threads, len(x), func(lo, hi int) { vec.Scale(dst[lo:hi], factor, x[lo:hi]) })
	return dst
}

func (e equation) power(ctx context.Context, start []float64, opts krylov.Options) (krylov.Result, error) {
	opts.Method = krylov.Power
	p := krylov.Problem{A: e.apply, B: e.scaled(1-e.damping, e.restart), Start: start, InverseNorm: 1 / (1 - e.damping)}
	return krylov.Solve(ctx, p, opts)
}

// idr solves (I − p·P) y = v, system (2.10) of Sangers and van Gijzen, and scales
// y to the scores. Uniform jumps are no multiple of v, so they stay in the matrix.
func (e equation) idr(ctx context.Context, start []float64, opts krylov.Options) (krylov.Result, error) {
	// y adds up to at least 1, and scaling it at most doubles its error.
	p := krylov.Problem{A: e.apply, B: e.restart, InverseNorm: 2 / (1 - e.damping)}
	restartRate := 1 - e.damping
	if e.Dangling == Restart {
		p.A = e.chain.Balance(e.damping)
		restartRate += e.damping * e.chain.Dangling(start)
	}
	p.Start = e.scaled(1/restartRate, start)
	res, err := krylov.Solve(ctx, p, opts)
	if err != nil {
		return res, err
	}
	vec.MakeDistribution(e.Threads, res.X)

	// The bound is that of the scores as they are returned.
	residual := p.Start
	if err := e.apply(ctx, residual, res.X); err != nil {
		return res, err
	}
	res.Residual = par.Sum(e.Threads, len(residual), func(lo, hi int) (sum float64) {
		for u := lo; u < hi; u++ {
			sum += math.Abs(residual[u] - (1-e.damping)*e.restart[u])
		}
		return sum
	}) / (1 - e.damping)
	return res, nil
}
