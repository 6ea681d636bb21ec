package rank_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

var solvers = []rank.Solver{rank.Auto, rank.Power, rank.IDR}

func eachSolver(t *testing.T, test func(t *testing.T, opts rank.Options)) {
	for _, solver := range solvers {
		t.Run(solver.String(), func(t *testing.T) { test(t, rank.Options{Solver: solver}) })
	}
}

// solved returns a converged result whose bound Check has confirmed.
func solved(t rapid.TB, p rank.Problem, opts rank.Options) rank.Result {
	t.Helper()
	res, err := rank.Solve(context.Background(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	confirm(t, p, res)
	return res
}

func confirm(t rapid.TB, p rank.Problem, res rank.Result) {
	t.Helper()
	if res.Status != krylov.Converged {
		t.Fatalf("%v after %d iterations, with bound %g", res.Status, res.Iterations, res.ErrorBound)
	}
	if err := rank.Check(context.Background(), p, res); err != nil {
		t.Fatal(err)
	}
}

// seeds labels every step-th node, in turn good, bad and in between.
func seeds(n, step int) []float64 {
	labels := slices.Repeat([]float64{math.NaN()}, n)
	for u := 0; u < n; u += step {
		labels[u] = []float64{0, 1, 0.25}[u/step%3]
	}
	return labels
}

// byLU solves x = p·P x + p·d·jump + (1−p)·restart by dense elimination.
func byLU(t rapid.TB, g *csr.Graph, p float64, restart, jump []float64) []float64 {
	n, out := g.Nodes(), g.Out()
	a := mat.NewDense(n, n, nil)
	for u := range uint32(n) {
		if out.Degree(u) == 0 {
			a.SetCol(int(u), jump)
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			a.Set(int(out.Neighbors[arc]), int(u), out.Weight(arc)/out.Strength(u))
		}
	}
	a.Scale(-p, a)
	a.Add(a, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(n, restart)); err != nil {
		t.Fatal(err)
	}
	x.ScaleVec(1-p, &x)
	return x.RawVector().Data
}

func TestAgainstDenseElimination(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		rapid.Check(t, func(t *rapid.T) {
			g := testgraph.Small(t)
			n := g.Nodes()
			draw := func(name string, values ...float64) []float64 {
				return rapid.SliceOfN(rapid.SampledFrom(values), n, n).Draw(t, name)
			}
			p := rank.Problem{
				Graph: g, Method: rank.Method(rapid.IntRange(0, 3).Draw(t, "method")),
				Labels: draw("labels", math.NaN(), 0, 0.3, 1), Confidence: draw("confidence", 1, 0.1), Teleport: draw("teleport", 1, 0, 5),
			}
			if p.Method != rank.SpamMass && rapid.Bool().Draw(t, "warm") {
				p.Start = draw("start", 0, math.NaN(), 3)
			}
			damping := rapid.SampledFrom([]float64{0.85, 0, 0.005, 0.4, 0.99}).Draw(t, "damping")
			p.Damping, p.Dangling = &damping, rank.Dangling(rapid.IntRange(0, 1).Draw(t, "dangling"))
			opts.Tolerance = rapid.SampledFrom([]float64{1e-11, 1e-3}).Draw(t, "tolerance")

			restart := slices.Clone(p.Teleport)
			for u, c := range p.Labels {
				switch {
				case p.Method == rank.PageRank:
				case math.IsNaN(c):
					restart[u] = 0
				case p.Method == rank.AntiTrustRank:
					restart[u] *= p.Confidence[u] * c
				default:
					restart[u] *= p.Confidence[u] * (1 - c)
				}
			}
			if floats.Sum(restart) == 0 {
				if _, err := rank.Solve(t.Context(), p, opts); !errors.Is(err, rank.ErrNoSeeds) {
					t.Fatalf("without seeds: %v", err)
				}
				return
			}
			whole := restart
			switch p.Method {
			case rank.AntiTrustRank:
				g = g.Reverse()
			case rank.SpamMass:
				whole, opts.Tolerance = p.Teleport, 1e-11
			}
			scale := 1 / floats.Sum(whole)
			whole, restart = floats.ScaleTo(make([]float64, n), scale, whole), floats.ScaleTo(make([]float64, n), scale, restart)
			jump := whole
			if p.Dangling == rank.Uniform {
				jump = slices.Repeat([]float64{1 / float64(n)}, n)
			}
			res, want := solved(t, p, opts), byLU(t, g, damping, whole, jump)
			if p.Method != rank.SpamMass {
				if d := floats.Distance(res.Scores, want, 1); d > res.ErrorBound+1e-13 || floats.Min(res.Scores) < 0 {
					t.Fatalf("the error is %g under a bound of %g; scores %v", d, res.ErrorBound, res.Scores)
				}
				return
			}
			// Under the Restart rule a jump from a dangling node is a restart too.
			if p.Dangling == rank.Restart {
				jump = make([]float64, n)
			}
			all, trusted := byLU(t, g, damping, whole, jump), byLU(t, g, damping, restart, jump)
			for u, mass := range res.Scores {
				if want[u] > 1e-5 && math.Abs(mass-(1-trusted[u]/all[u])) > 1e-5 || !(mass >= 0 && mass <= 1) {
					t.Fatalf("node %d has spam mass %v, want %v", u, mass, 1-trusted[u]/all[u])
				}
			}
		})
	})
}

func TestFiguresOfThePaper(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		for g, want := range map[*csr.Graph][]float64{
			testgraph.Figure1(): {0.318, 0.332, 0.087, 0.078, 0.061, 0.054, 0.070},
			testgraph.Figure2(): {0.203, 0.209, 0.036, 0.246, 0.036, 0.036, 0.234}, // the paper prints 0.235
		} {
			if got := solved(t, rank.Problem{Graph: g}, opts).Scores; floats.Distance(got, want, math.Inf(1)) > 0.0005 {
				t.Errorf("got %.4f, want %v", got, want)
			}
		}
	})
}

func TestFixedStepsArePlainJacobi(t *testing.T) {
	// Path 0→1→2 at p = 1/2, from 1/3 each: 4/18 7/18 7/18, then these.
	want := []float64{25.0 / 108, 37.0 / 108, 46.0 / 108}
	p, opts := rank.Problem{Graph: testgraph.Path(3), Damping: new(0.5)}, rank.Options{Solver: rank.Power, MaxIterations: 2, FixedSteps: true}
	res, err := rank.Solve(t.Context(), p, opts)
	if err != nil || !floats.EqualApprox(res.Scores, want, 1e-15) || res.Status != krylov.IterationLimit {
		t.Errorf("got %+v, %v; want %v", res, err, want)
	}
	opts.MaxIterations = 300
	if res := solved(t, p, opts); res.Iterations != 300 {
		t.Errorf("stopped after %d of 300 steps", res.Iterations)
	}
}

func TestWalksTogether(t *testing.T) {
	for _, weighted := range []bool{false, true} {
		g := testgraph.Sites(testgraph.Large(60_000), weighted, 2)
		var problems []rank.Problem
		for _, step := range []int{7, g.Nodes() / 60, g.Nodes() / 3} {
			labels := seeds(g.Nodes(), step)
			for method := range rank.SpamMass + 1 {
				problems = append(problems, rank.Problem{Graph: g, Method: method, Labels: labels})
			}
			problems = append(problems, rank.Problem{Graph: g.Reverse(), Method: rank.AntiTrustRank, Labels: labels})
		}
		opts := rank.Options{}
		for i := range problems { // the last five differ from the others in their rules
			if weighted != (i >= 10) {
				problems[i].Dangling = rank.Uniform
			}
		}
		problems = append(problems, rank.Problem{Graph: g, Damping: new(0.5)})
		results, err := rank.SolveAll(t.Context(), problems, opts)
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range problems {
			confirm(t, p, results[i])
		}
		if alone := solved(t, problems[3], opts); !floats.EqualApprox(alone.Scores, results[3].Scores, 1e-6) {
			t.Error("spam mass differs alone and in company")
		}
	}
}

// IDR(s) takes its products from blocks, and adds long rows with more care when the
// tolerance is tight.
func TestIDROnSeveralBlocks(t *testing.T) {
	for weighted, tolerance := range map[bool]float64{false: 1e-9, true: 1e-13} {
		g := testgraph.Sites(40_000, weighted, 5)
		labels := seeds(g.Nodes(), 1000)
		problems := []rank.Problem{
			{Graph: g, Damping: new(0.5)},
			{Graph: g, Damping: new(0.5), Method: rank.TrustRank, Labels: labels},
		}
		results, err := rank.SolveAll(t.Context(), problems, rank.Options{Solver: rank.IDR, Shadow: 2, Tolerance: tolerance})
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range problems {
			confirm(t, p, results[i])
			if results[i].ErrorBound > tolerance {
				t.Errorf("%v ended with the bound %g, above %g", p.Method, results[i].ErrorBound, tolerance)
			}
		}
	}
}

func TestRepeatable(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Sites(max(testgraph.Large(600_000), 50_000), false, 3)}
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		opts.Threads, opts.Tolerance = 2, 1e-3
		first := solved(t, p, opts)
		if !slices.Equal(first.Scores, solved(t, p, opts).Scores) {
			t.Error("two runs differ")
		}
		opts.Threads = 7
		if d := floats.Distance(first.Scores, solved(t, p, opts).Scores, 1); d > 2e-3 {
			t.Errorf("2 and 7 threads are %g apart", d)
		}
	})
}

func TestWarmStartAndResume(t *testing.T) {
	g := testgraph.Sites(40_000, false, 4)
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		cold := solved(t, rank.Problem{Graph: g}, opts)
		if warm := solved(t, rank.Problem{Graph: g, Start: cold.Scores}, opts); warm.Iterations > max(2, cold.Iterations/10) {
			t.Errorf("%d iterations from the answer, %d from nothing", warm.Iterations, cold.Iterations)
		}
		var saved []float64
		killed := errors.New("killed")
		observed := opts
		observed.Observe = func(iteration int, snapshot func() []float64) error {
			if iteration < cold.Iterations*2/3 {
				return nil
			}
			saved = snapshot()
			return killed
		}
		if _, err := rank.SolveAll(t.Context(), []rank.Problem{{Graph: g}, {Graph: g}}, observed); err == nil || errors.Is(err, killed) {
			t.Errorf("an observer of two problems gave %v", err)
		}
		_, err := rank.Solve(t.Context(), rank.Problem{Graph: g}, observed)
		if !errors.Is(err, killed) {
			t.Fatalf("got %v, want the observer's error", err)
		}
		if rest := solved(t, rank.Problem{Graph: g, Start: saved}, opts); rest.Iterations > cold.Iterations*2/3 {
			t.Errorf("%d iterations to resume, %d from nothing", rest.Iterations, cold.Iterations)
		}
	})
}

func TestCheckSeesAWrongAnswer(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Figure1()}
	scores := solved(t, p, rank.Options{}).Scores
	scores[0], scores[5] = scores[0]-0.01, scores[5]+0.01
	if err := rank.Check(t.Context(), p, rank.Result{Scores: scores, ErrorBound: 0.0199}); err == nil {
		t.Error("an error of 0.02 passed under a smaller bound")
	}
}

func TestFixedStepsNeedThePowerSolver(t *testing.T) {
	for _, solver := range []rank.Solver{rank.Auto, rank.IDR} {
		if _, err := rank.Solve(t.Context(), rank.Problem{Graph: testgraph.Path(3)}, rank.Options{Solver: solver, FixedSteps: true}); err == nil {
			t.Errorf("%v accepted them", solver)
		}
	}
}
