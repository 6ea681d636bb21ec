package krylov_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/krylov"
)

// conform runs a test for each linear solver.
func conform(t *testing.T, test func(t *testing.T, opts krylov.Options)) {
	t.Run("power", func(t *testing.T) { test(t, krylov.Options{Method: krylov.Power}) })
	t.Run("idr1", func(t *testing.T) { test(t, krylov.Options{Shadow: 1}) })
	t.Run("idr4", func(t *testing.T) { test(t, krylov.Options{}) })
	t.Run("idr8", func(t *testing.T) { test(t, krylov.Options{Shadow: 8}) })
}

func product(a mat.Matrix) krylov.Operator {
	return func(_ context.Context, dst, x []float64) error {
		mat.NewVecDense(len(dst), dst).MulVec(a, mat.NewVecDense(len(x), x))
		return nil
	}
}

// walkMatrix returns I − damping·P for a random, aperiodic, irreducible walk P.
func walkMatrix(n int, damping float64) *mat.Dense {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	a := mat.NewDense(n, n, nil)
	for u := range n {
		a.Set(u, u, 1)
		for _, v := range []int{u, (u + 1) % n, random.IntN(n), random.IntN(n)} {
			a.Set(v, u, a.At(v, u)-damping/4)
		}
	}
	return a
}

func wave(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 1.5 + math.Sin(float64(i*i))
	}
	return x
}

// ring is I − 0.9·P for a lopsided walk on a cycle, on the entries from lo on.
func ring(dst, x []float64, lo int) {
	n := len(x)
	for i := range dst {
		u := lo + i
		dst[i] = x[u] - 0.9*(0.7*x[(u+1)%n]+0.3*x[(u+n-3)%n])
	}
}

func ringProblem(n int) krylov.Problem {
	return krylov.Problem{B: wave(n), A: func(_ context.Context, dst, x []float64) error {
		ring(dst, x, 0)
		return nil
	}}
}

// solved solves a problem, and holds the result against Check and its own history.
func solved(t *testing.T, p krylov.Problem, opts krylov.Options, want krylov.Status) krylov.Result {
	t.Helper()
	res, err := krylov.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if res.Status != want {
		t.Fatalf("%v after %d steps with residual %g, want %v", res.Status, res.Iterations, res.Residual, want)
	}
	if err := krylov.Check(t.Context(), p, res); err != nil {
		t.Fatal(err)
	}
	less := res
	less.Residual *= 1 - 2e-9
	if res.Residual > 0 && krylov.Check(t.Context(), p, less) == nil {
		t.Fatalf("the true residual is below the reported %g", res.Residual)
	}
	if len(res.History) != res.Iterations+1 || floats.HasNaN(res.History) {
		t.Fatalf("the history of %d steps is %v", res.Iterations, res.History)
	}
	return res
}

func TestErrorBoundHoldsAgainstLU(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		for _, n := range []int{1, 2, 3, 5, 17, 150} {
			a, b := walkMatrix(n, 0.9), wave(n)
			var want mat.VecDense
			if err := want.SolveVec(a, mat.NewVecDense(n, b)); err != nil {
				t.Fatal(err)
			}
			for _, opts.Tolerance = range []float64{1e-2, 1e-9} {
				res := solved(t, krylov.Problem{A: product(a), B: b, InverseNorm: 10}, opts, krylov.Converged)
				if d := floats.Distance(res.X, want.RawVector().Data, 1); d > res.Residual+1e-11 {
					t.Errorf("%d unknowns: the error is %g, above the bound %g", n, d, res.Residual)
				}
			}
		}
	})
}

func TestNullVectorKeepsTheMassOfTheStart(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		start := wave(60)
		res := solved(t, krylov.Problem{A: product(walkMatrix(60, 1)), Start: start}, opts, krylov.Converged)
		if got, want := floats.Sum(res.X), floats.Sum(start); math.Abs(got-want) > 1e-9 || floats.Min(res.X) <= 0 {
			t.Errorf("the null vector has mass %v and least entry %v, want mass %v", got, floats.Min(res.X), want)
		}
	})
}

func TestNothingToDo(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		p := ringProblem(50)
		answer := wave(50)
		ring(p.B, answer, 0)
		for name, c := range map[string]struct{ b, start, want []float64 }{
			"started at the solution": {p.B, answer, answer},
			"zero right side":         {make([]float64, 50), nil, make([]float64, 50)},
			"no unknowns":             {nil, nil, nil},
		} {
			res := solved(t, krylov.Problem{A: p.A, B: c.b, Start: c.start}, opts, krylov.Converged)
			if res.Iterations != 0 || !slices.Equal(res.X, c.want) {
				t.Errorf("%s: %d steps to %v", name, res.Iterations, res.X)
			}
		}
	})
}

func TestExactPreconditionerTakesOneStep(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		a := walkMatrix(40, 0.99)
		var inverse mat.Dense
		if err := inverse.Inverse(a); err != nil {
			t.Fatal(err)
		}
		p := krylov.Problem{A: product(a), B: wave(40), Preconditioner: product(&inverse)}
		if res := solved(t, p, opts, krylov.Converged); res.Iterations != 1 {
			t.Errorf("%d steps", res.Iterations)
		}
	})
}

func TestFailureToConvergeIsAStatus(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		opts.MaxIterations = 7
		if res := solved(t, ringProblem(500), opts, krylov.IterationLimit); res.Iterations != 7 {
			t.Errorf("%d steps under a limit of 7", res.Iterations)
		}
		opts.MaxIterations, opts.Tolerance = 100_000, 1e-30
		if res := solved(t, ringProblem(500), opts, krylov.Stalled); res.Residual > 1e-13 {
			t.Errorf("stalled at %g, far above rounding", res.Residual)
		}
		// Neither system has a solution, and the first breaks IDR(s) down at once.
		opts.Tolerance = 0
		for _, a := range []*mat.Dense{mat.NewDense(9, 9, nil), walkMatrix(9, 1)} {
			solved(t, krylov.Problem{A: product(a), B: wave(9)}, opts, krylov.Stalled)
		}
	})
}

func TestFixedStepsGoOnPastTheTolerance(t *testing.T) {
	opts := krylov.Options{Method: krylov.Power, MaxIterations: 600, FixedSteps: true}
	if res := solved(t, ringProblem(50), opts, krylov.Converged); res.Iterations != 600 {
		t.Errorf("took %d of 600 steps", res.Iterations)
	}
}

func TestSameBytesOnAnyNumberOfThreads(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		opts.MaxIterations, opts.Threads = 20, 1
		want := solved(t, ringProblem(100_000), opts, krylov.IterationLimit)
		opts.Threads = 5
		if got := solved(t, ringProblem(100_000), opts, krylov.IterationLimit); !slices.Equal(got.X, want.X) {
			t.Error("1 and 5 threads differ")
		}
	})
}

func TestResumeFromAnObservedIterate(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		p := ringProblem(300)
		whole := solved(t, p, opts, krylov.Converged)

		killed, interrupted := errors.New("killed"), opts
		var saved []float64
		interrupted.Observe = func(iteration int, x []float64) error {
			saved = slices.Clone(x)
			if iteration == whole.Iterations/2 {
				return killed
			}
			return nil
		}
		if _, err := krylov.Solve(t.Context(), p, interrupted); !errors.Is(err, killed) {
			t.Fatalf("got %v, want the observer's error", err)
		}
		p.Start = saved
		rest := solved(t, p, opts, krylov.Converged)
		if rest.Iterations >= whole.Iterations || !floats.EqualApprox(rest.X, whole.X, 1e-8) {
			t.Errorf("resuming took %d steps of %d, or changed the answer", rest.Iterations, whole.Iterations)
		}
		if opts.Method == krylov.Power && !slices.Equal(rest.X, whole.X) {
			t.Error("the power method did not resume bit for bit")
		}
	})
}

// Two goroutines stand for processes. They hold unequal parts of the vectors and
// share nothing but messages.
func TestDistributed(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		whole := ringProblem(300)
		want := solved(t, whole, opts, krylov.Converged)

		bounds := []int{0, 110, 300}
		mail := []chan []float64{make(chan []float64, 1), make(chan []float64, 1)}
		var results [2]krylov.Result
		var wg sync.WaitGroup
		for me := range 2 {
			exchange := func(mine []float64) (both [2][]float64) {
				mail[1-me] <- slices.Clone(mine)
				both[me], both[1-me] = mine, <-mail[me]
				return both
			}
			p := krylov.Problem{
				B: whole.B[bounds[me]:bounds[me+1]],
				A: func(_ context.Context, dst, x []float64) error {
					both := exchange(x)
					ring(dst, slices.Concat(both[:]...), bounds[me])
					return nil
				},
				Sum: func(values []float64) error {
					both := exchange(values)
					floats.AddTo(values, both[0], both[1])
					return nil
				},
			}
			wg.Go(func() {
				var err error
				results[me], err = krylov.Solve(t.Context(), p, opts)
				if err != nil {
					t.Error(err)
				}
			})
		}
		wg.Wait()
		if !slices.Equal(results[0].History, results[1].History) || results[0].Status != krylov.Converged {
			t.Errorf("the processes disagree, or ended with %v", results[0].Status)
		}
		if !floats.EqualApprox(slices.Concat(results[0].X, results[1].X), want.X, 1e-8) {
			t.Error("two processes and one differ")
		}
	})
}

func TestCancellation(t *testing.T) {
	conform(t, func(t *testing.T, opts krylov.Options) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		steps := int64(0)
		opts.Progress = func(_ string, done, _ int64) {
			steps = done
			if done == 3 {
				cancel()
			}
		}
		if _, err := krylov.Solve(ctx, ringProblem(100), opts); !errors.Is(err, context.Canceled) || steps > 4 {
			t.Errorf("got %v after %d steps", err, steps)
		}
	})
}

// In exact arithmetic IDR(s) ends within n + n/s steps, on any regular matrix.
func TestIDRTerminatesWhereThePowerMethodDiverges(t *testing.T) {
	const n = 24
	random := rand.New(rand.NewPCG(3, 4))
	a := mat.NewDense(n, n, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, a)
	p := krylov.Problem{A: product(a), B: wave(n)}
	solved(t, p, krylov.Options{Method: krylov.Power}, krylov.Stalled)
	for _, s := range []int{4, 8, 12} {
		if res := solved(t, p, krylov.Options{Shadow: s, Tolerance: 1e-3}, krylov.Converged); res.Iterations > n+n/s {
			t.Errorf("IDR(%d) took %d steps, more than %d", s, res.Iterations, n+n/s)
		}
	}
}

// A r is orthogonal to r for every r here, so the minimal-residual ω is zero.
func TestIDRSolvesASkewSymmetricSystem(t *testing.T) {
	a := mat.NewDense(6, 6, nil)
	for i := range 5 {
		a.Set(i, i+1, float64(i+1))
		a.Set(i+1, i, -float64(i+1))
	}
	solved(t, krylov.Problem{A: product(a), B: wave(6)}, krylov.Options{Shadow: 2}, krylov.Converged)
}

func TestBadInput(t *testing.T) {
	good := ringProblem(5)
	for name, p := range map[string]krylov.Problem{
		"no operator":   {B: good.B},
		"short start":   {A: good.A, B: good.B, Start: wave(4)},
		"negative norm": {A: good.A, B: good.B, InverseNorm: -1},
		"NaN":           {A: good.A, B: []float64{1, 2, math.NaN(), 4, 5}},
	} {
		if _, err := krylov.Solve(t.Context(), p, krylov.Options{}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	for _, opts := range []krylov.Options{{Method: 9}, {Tolerance: -1}, {Tolerance: math.NaN()}, {MaxIterations: -1}, {Shadow: 65}} {
		if _, err := krylov.Solve(t.Context(), good, opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
}
