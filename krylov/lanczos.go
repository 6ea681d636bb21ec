package krylov

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/internal/linalg/tridiag"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// LanczosOptions are the settings of SolveEigen and SolveTrustRegion. The
// zero value works.
type LanczosOptions struct {
	// Tolerance is the relative residual at which to stop; 0 means 1e-10.
	Tolerance float64
	// MaxIterations limits the steps of one run of the process; 0 means 2000.
	MaxIterations int
	// Threads is the number of goroutines for vector work; 0 means one a core.
	Threads int
	// Progress, when set, is told of every product.
	Progress func(stage string, done, total int64)
}

// toleranceShare is the share of the tolerance that a recurrence must reach, which leaves
// room for the true residual to be somewhat larger.
const toleranceShare = 0.25

func lanczosStatus(finished, accurate bool) Status {
	switch {
	case !finished:
		return IterationLimit
	case !accurate:
		return Stalled
	}
	return Converged
}

// ritz is the smallest eigenpair of the tridiagonal matrix, as an estimate of A's.
type ritz struct {
	value, residual float64
	coordinates     []float64
	norm            float64 // an estimate of the norm of A
}

func ritzOf(t tridiag.Matrix) ritz {
	value, coordinates := t.Smallest()
	return ritz{value, projectedResidual(t, coordinates), coordinates, t.Norm()}
}

func (r ritz) within(tolerance float64) bool { return r.residual <= toleranceShare*tolerance*r.norm }

// projectedResidual returns the length of the part of Ax outside the Krylov space, for the
// x with the given coordinates. It is the residual of every problem solved there.
func projectedResidual(t tridiag.Matrix, coordinates []float64) float64 {
	last := len(coordinates) - 1
	return t.Off[last] * math.Abs(coordinates[last])
}

// lanczos runs the Lanczos process without reorthogonalisation. It builds a basis
// v₁, v₂, … of a Krylov space, in which A is tridiagonal, but keeps only the last two.
type lanczos struct {
	a                       Operator
	tolerance               float64
	limit, threads          int
	products                int
	meter                   *option.Meter
	previous, current, next []float64
}

func newLanczos(a Operator, n int, opts LanczosOptions) (*lanczos, error) {
	switch {
	case a == nil:
		return nil, errNoOperator
	case n < 1:
		return nil, errors.New("the problem needs at least one dimension")
	}
	if err := cmp.Or(option.CheckStopping(opts.Tolerance, opts.MaxIterations), mem.Check("the Lanczos process", 6*8*min(int64(n), 1<<56))); err != nil {
		return nil, err
	}
	return &lanczos{
		a: a, tolerance: cmp.Or(opts.Tolerance, 1e-10), limit: cmp.Or(opts.MaxIterations, 2000), threads: opts.Threads,
		meter:    option.StartMeter(opts.Progress, "Lanczos", 0),
		previous: mem.Make[float64](n), current: mem.Make[float64](n), next: mem.Make[float64](n),
	}, nil
}

// run extends the tridiagonal matrix for a nonzero start until enough accepts it, and
// reports whether that happened within the limit.
func (l *lanczos) run(ctx context.Context, start []float64, enough func(tridiag.Matrix) bool) (t tridiag.Matrix, finished bool, err error) {
	l.scale(l.current, 1/l.norm(start), start)
	beta := 0.0
	for k, check := 1, 1; ; k++ {
		var alpha float64
		alpha, beta, err = l.step(ctx, beta)
		if err != nil {
			return t, false, err
		}
		t.Diag = append(t.Diag, alpha)
		t.Off = append(t.Off, beta)
		// The test takes time in proportion to k, so long runs test less often.
		if k < check && k < l.limit && beta > 1e-8*t.Norm() {
			continue
		}
		finished = enough(t) || beta == 0
		if finished || k == l.limit {
			return t, finished, nil
		}
		check = k + 1 + k/32
	}
}

// step moves on by one basis vector, given the last off-diagonal element, and
// returns the next two elements of the tridiagonal matrix.
func (l *lanczos) step(ctx context.Context, lastBeta float64) (alpha, beta float64, err error) {
	w, err := l.apply(ctx, l.current)
	if err != nil {
		return 0, 0, err
	}
	alpha = par.Sum(l.threads, len(w), func(lo, hi int) float64 {
		vec.AddScaled(w[lo:hi], -lastBeta, l.previous[lo:hi])
		return vec.Dot(w[lo:hi], l.current[lo:hi])
	})
	beta = math.Sqrt(par.Sum(l.threads, len(w), func(lo, hi int) float64 {
		vec.AddScaled(w[lo:hi], -alpha, l.current[lo:hi])
		return vec.Dot(w[lo:hi], w[lo:hi])
	}))
	if !(beta <= math.MaxFloat64) {
		return 0, 0, errors.New("the operator returned a vector whose length is not finite")
	}
	if beta > 0 {
		l.scale(w, 1/beta, w)
	}
	l.previous, l.current, l.next = l.current, w, l.previous
	return alpha, beta, nil
}

// assemble runs the process again, and returns the vector that has the given
// coordinates in its basis.
func (l *lanczos) assemble(ctx context.Context, start, coordinates []float64) (x []float64, err error) {
	x = mem.Make[float64](len(start))
	l.scale(l.current, 1/l.norm(start), start)
	beta := 0.0
	for k, c := range coordinates {
		if k > 0 {
			_, beta, err = l.step(ctx, beta)
			if err != nil {
				return nil, err
			}
		}
		l.addScaled(x, c, l.current)
	}
	return x, nil
}

func (l *lanczos) eigenvector(ctx context.Context, start []float64, pair ritz) ([]float64, error) {
	v, err := l.assemble(ctx, start, pair.coordinates)
	if err == nil {
		l.scale(v, 1/l.norm(v), v)
	}
	return v, err
}

// apply returns Ax, in a vector that the next call overwrites.
func (l *lanczos) apply(ctx context.Context, x []float64) ([]float64, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	l.products++
	l.meter.Add(1)
	return l.next, l.a(ctx, l.next, x)
}

func (l *lanczos) dot(x, y []float64) float64 {
	return par.Sum(l.threads, len(x), func(lo, hi int) float64 { return vec.Dot(x[lo:hi], y[lo:hi]) })
}

func (l *lanczos) norm(x []float64) float64 { return math.Sqrt(l.dot(x, x)) }

func (l *lanczos) scale(dst []float64, a float64, x []float64) {
	par.Blocks(l.threads, len(x), func(lo, hi int) { vec.Scale(dst[lo:hi], a, x[lo:hi]) })
}

func (l *lanczos) addScaled(dst []float64, a float64, x []float64) {
	par.Blocks(l.threads, len(x), func(lo, hi int) { vec.AddScaled(dst[lo:hi], a, x[lo:hi]) })
}

// randomVector returns the same normally distributed vector every time.
func randomVector(n, threads int) []float64 {
	v := mem.Make[float64](n)
	par.Blocks(threads, n, func(lo, hi int) {
		rng := rand.New(rand.NewPCG(uint64(lo), 1))
		for i := lo; i < hi; i++ {
			v[i] = rng.NormFloat64()
		}
	})
	return v
}
