package rank_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// near fails unless a result lies within its bound of a closed form.
func near(t *testing.T, res rank.Result, want func(u int) float64) {
	t.Helper()
	distance := 0.0
	for u, score := range res.Scores {
		distance += math.Abs(score - want(u))
	}
	if !(distance <= res.ErrorBound) {
		t.Errorf("the error is %g under a bound of %g", distance, res.ErrorBound)
	}
}

// Gauss-Seidel's change is not monotone when the order of the nodes is against the walk.
func TestShuffledRingAtHighDamping(t *testing.T) {
	const n, damping = 1000, 0.99
	ring := rand.New(rand.NewPCG(1, 1)).Perm(n)
	g := testgraph.Build(n, func(b *csr.Builder) {
		for i, u := range ring {
			b.Add(uint32(u), uint32(ring[(i+1)%n]))
		}
	})
	seed := make([]float64, n)
	seed[ring[0]] = 1
	near(t, solved(t, rank.Problem{Graph: g, Teleport: seed, Damping: new(damping)}, rank.Options{}), func(u int) float64 {
		return (1 - damping) * math.Pow(damping, float64(slices.Index(ring, u))) / (1 - math.Pow(damping, n))
	})
}

func TestTheBoundHoldsAtAWeightedHub(t *testing.T) {
	const p = option.DefaultDamping
	leaves := testgraph.Large(1_000_000)
	g := testgraph.Build(0, func(b *csr.Builder) {
		for leaf := range uint32(leaves) {
			b.AddWeighted(0, leaf+1, 0.1)
			b.AddWeighted(leaf+1, 0, 0.1)
		}
	})
	hub := (p + (1-p)/float64(leaves+1)) / (1 + p)
	near(t, solved(t, rank.Problem{Graph: g}, rank.Options{Tolerance: 1e-12}), func(u int) float64 {
		if u == 0 {
			return hub
		}
		return (1 - hub) / float64(leaves)
	})
}

func TestGraphsWithoutArcs(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		for _, n := range []int{0, 1, 1000} {
			res := solved(t, rank.Problem{Graph: testgraph.Of(n)}, opts)
			if len(res.Scores) != n {
				t.Errorf("%d scores for %d nodes", len(res.Scores), n)
			}
			near(t, res, func(int) float64 { return 1 / float64(n) })
		}
	})
}

func TestLongPathAndCycle(t *testing.T) {
	const p = option.DefaultDamping
	n := testgraph.Large(5_000_000)
	opts := rank.Options{Tolerance: 1e-12}
	near(t, solved(t, rank.Problem{Graph: testgraph.Cycle(n)}, opts), func(int) float64 { return 1 / float64(n) })
	near(t, solved(t, rank.Problem{Graph: testgraph.Path(n)}, opts), func(u int) float64 {
		return (1 - math.Pow(p, float64(min(u+1, 1000)))) / (float64(n) - p/(1-p))
	})
}

// A tolerance scaled by n would accept the first step here. The hub also tests
// that long sums keep their accuracy.
func TestTwoMillionNodesDoNotConvergeInOneStep(t *testing.T) {
	solveStar(t, testgraph.Large(2_000_000))
	solveStar(t, 200_000) // a good part of the hub's arcs lie within its block
}

func solveStar(t *testing.T, n int) {
	const p = 0.5
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := uint32(1); u < uint32(n); u++ {
			b.Add(u, 0)
			b.Add(0, u)
		}
	})
	hub := (p + (1-p)/float64(n)) / (1 + p)
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		opts.Tolerance = 1e-12
		res := solved(t, rank.Problem{Graph: g, Damping: new(p)}, opts)
		if res.Iterations < 2 && opts.Solver != rank.IDR { // whose first direction is exact here
			t.Errorf("converged in %d iterations", res.Iterations)
		}
		near(t, res, func(u int) float64 {
			if u == 0 {
				return hub
			}
			return (1 - hub) / float64(n-1)
		})
	})
}

func TestTwoArcsAmongManyNodesAreNotUniform(t *testing.T) {
	const p, n = option.DefaultDamping, 2000
	g := testgraph.Of(n, [2]uint32{0, 1}, [2]uint32{1, 2})
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		near(t, solved(t, rank.Problem{Graph: g}, opts), func(u int) float64 {
			return (1 + map[int]float64{1: p, 2: p + p*p}[u]) / (n + 2*p + p*p)
		})
	})
}

func TestUnreachableNodesScoreExactlyZero(t *testing.T) {
	none := math.NaN()
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		p := rank.Problem{Graph: testgraph.Figure1(), Method: rank.TrustRank, Labels: []float64{none, none, none, none, none, 0, none}}
		if got := solved(t, p, opts).Scores; !slices.Equal(got, []float64{0, 0, 0, 0, 0, 1, 0}) {
			t.Errorf("a dangling seed gives %v", got)
		}
		p.Labels[0] = 0
		if got := solved(t, p, opts).Scores; got[1] == 0 || got[2]+got[3]+got[4]+got[6] != 0 {
			t.Errorf("a dangling seed and a farm give %v", got)
		}
	})
}

func TestExtremeDamping(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Sites(3000, false, 5)}
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		p.Damping = new(0.0)
		near(t, solved(t, p, opts), func(int) float64 { return 1.0 / 3000 })
		p.Damping = new(0.99)
		solved(t, p, opts)
		p.Damping, opts.MaxIterations = new(math.Nextafter(1, 0)), 50
		if res, err := rank.Solve(t.Context(), p, opts); err != nil || res.Status == krylov.Converged || floats.HasNaN(res.Scores) {
			t.Errorf("just below 1: %v, %v", res.Status, err)
		}
		p.Damping = new(1.0)
		if _, err := rank.Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), "below 1") {
			t.Errorf("damping 1: %v", err)
		}
	})
}

func TestNotConverging(t *testing.T) {
	p := rank.Problem{Graph: testgraph.Sites(20_000, true, 6)}
	truth := solved(t, p, rank.Options{Tolerance: 1e-13}).Scores
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		for limit, want := range map[int]krylov.Status{1: krylov.IterationLimit, 3: krylov.IterationLimit, 5000: krylov.Stalled} {
			opts.MaxIterations, opts.Tolerance = limit, 1e-20
			res, err := rank.Solve(t.Context(), p, opts)
			if err != nil || res.Status != want || res.Iterations > limit {
				t.Fatalf("limit %d: %v after %d iterations, %v", limit, res.Status, res.Iterations, err)
			}
			if err := rank.Check(t.Context(), p, res); err != nil {
				t.Errorf("limit %d: %v", limit, err)
			}
			if d := floats.Distance(res.Scores, truth, 1); !(d <= res.ErrorBound+1e-13) {
				t.Errorf("limit %d: the error is %g under a bound of %g", limit, d, res.ErrorBound)
			}
		}
	})
}

func TestBadInput(t *testing.T) {
	g := testgraph.Cycle(2)
	heavy := testgraph.Build(3, func(b *csr.Builder) {
		b.AddWeighted(0, 1, math.MaxFloat64)
		b.AddWeighted(0, 2, math.MaxFloat64)
	})
	for want, p := range map[string]rank.Problem{
		"no graph":          {},
		"not a method":      {Graph: g, Method: 9},
		"for dangling":      {Graph: g, Dangling: 9},
		"damping is NaN":    {Graph: g, Damping: new(math.NaN())},
		"1 labels for 2":    {Graph: g, Labels: []float64{0}},
		"labelled good":     {Graph: g, Method: rank.TrustRank},
		"labelled bad":      {Graph: g, Method: rank.AntiTrustRank, Labels: []float64{0, 0}},
		`node "1"`:          {Graph: g, Method: rank.TrustRank, Labels: []float64{0, 2}},
		`node "0"`:          {Graph: g, Teleport: []float64{-1, 2}},
		"overflow":          {Graph: g, Teleport: []float64{math.MaxFloat64, math.MaxFloat64}},
		"starting scores":   {Graph: g, Start: []float64{1, math.Inf(1)}},
		"ratio of two":      {Graph: g, Method: rank.SpamMass, Start: []float64{1, 1}},
		"rescale the weigh": {Graph: heavy},
	} {
		if _, err := rank.Solve(t.Context(), p, rank.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for _, opts := range []rank.Options{{Solver: 9}, {Tolerance: -1}, {MaxIterations: -1}} {
		if _, err := rank.Solve(t.Context(), rank.Problem{Graph: g}, opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
}

func TestCancellation(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p := rank.Problem{Graph: testgraph.Figure1()}
		opts.Observe = func(int, func() []float64) error {
			cancel()
			return nil
		}
		if _, err := rank.Solve(ctx, p, opts); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

// A graph takes over the slices that it is given, so several graphs can share some.
func TestGraphsThatShareArraysAreToldApart(t *testing.T) {
	offsets, targets := []int64{0, 2, 3, 5, 6}, []uint32{1, 2, 2, 0, 3, 0}
	labels := []float64{0, 0.5, 1, 0}
	var graphs []*csr.Graph
	for _, out := range []csr.Adjacency{
		{Offsets: offsets, Neighbors: targets},
		{Offsets: offsets, Neighbors: targets, Weights: []float64{9, 1, 2, 1, 5, 3}},
		{Offsets: offsets, Neighbors: targets, Weights: []float64{1, 9, 2, 7, 5, 3}},
		{Offsets: offsets, Neighbors: []uint32{2, 3, 0, 1, 3, 1}},
	} {
		g, err := csr.New(t.Context(), out, nil, csr.Options{})
		if err != nil {
			t.Fatal(err)
		}
		graphs = append(graphs, g, g.Reverse())
	}
	var problems []rank.Problem
	for _, g := range graphs {
		for method := range rank.SpamMass + 1 {
			problems = append(problems, rank.Problem{Graph: g, Method: method, Labels: labels})
		}
	}
	for _, solver := range []rank.Solver{rank.Auto, rank.IDR} {
		results, err := rank.SolveAll(t.Context(), problems, rank.Options{Solver: solver})
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range problems {
			if err := rank.Check(t.Context(), p, results[i]); err != nil {
				t.Errorf("%v, %v of graph %d: %v", solver, p.Method, slices.Index(graphs, p.Graph), err)
			}
		}
	}
}
