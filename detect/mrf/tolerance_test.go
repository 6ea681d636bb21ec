package mrf_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func distance(a, b mrf.Result) float64 {
	return max(floats.Distance(a.Low, b.Low, math.Inf(1)), floats.Distance(a.High, b.High, math.Inf(1)))
}

func TestScoresAreWithinTheTolerance(t *testing.T) {
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 3))
		g := testgraph.Sites(max(testgraph.Large(40_000), 10_000), seed%2 == 0, seed)
		p := mrf.Problem{Graph: g, Labels: randomLabels(rng, g.Nodes(), []float64{0.002, 0.2, 1}[seed%3])}
		p.Lambda = unitLambda(t, g, p.Labels)
		r, err := mrf.Solve(t.Context(), p, mrf.Options{Tolerance: 0.01, Flow: true})
		if err != nil {
			t.Fatal(err)
		}
		if err := mrf.Check(t.Context(), p, r); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if d := distance(r, solve(t, p)); d > 0.01 {
			t.Errorf("seed %d: a score is off by %v", seed, d)
		}
	}
}

// The check gets the exact answer to other labels, with an honest objective and no
// claim about the gap, and sometimes with one score replaced.
func TestCheckPassesNoScoreBeyondTheTolerance(t *testing.T) {
	const tolerance = 0.05
	passed, refused := 0, 0
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 4))
		n := 2 + rng.IntN(7)
		g := randomGraph(rng, n, rng.IntN(3*n), func() float64 { return float64(1+rng.IntN(3)) / 10 })
		p := mrf.Problem{Graph: g, Labels: randomLabels(rng, n, 0.5), Confidence: slices.Repeat([]float64{1}, n), Lambda: 1}
		other := p
		other.Labels = slices.Clone(p.Labels)
		for u := range n {
			other.Labels[u] = min(max(p.Labels[u]+1.5*tolerance*(2*rng.Float64()-1), 0), 1)
		}
		r := solve(t, other)
		if u := rng.IntN(n); seed%3 == 1 {
			r.Low[u] = r.High[u]
		} else if seed%3 == 2 {
			r.High[u] = r.Low[u]
		}
		r.Tolerance, r.Gap = tolerance, 1e30
		r.Objective = max(objective(p, r.Low), objective(p, r.High))
		r.Levels = len(slices.Compact(slices.Sorted(slices.Values(r.Low))))
		if mrf.Check(t.Context(), p, r) != nil {
			refused++
			continue
		}
		passed++
		if d := distance(r, solve(t, p)); d > tolerance+1e-9 {
			t.Fatalf("seed %d: the check passed a score that is off by %v", seed, d)
		}
	}
	if passed < 400 || refused < 400 {
		t.Errorf("%d passed and %d were refused; the test needs many of each", passed, refused)
	}
}

func TestBadTolerancesAreRefused(t *testing.T) {
	for _, tolerance := range []float64{-1, none, math.Inf(1)} {
		if _, err := mrf.Solve(t.Context(), mrf.Problem{Graph: testgraph.Path(2)}, mrf.Options{Tolerance: tolerance}); err == nil {
			t.Errorf("the tolerance %v was accepted", tolerance)
		}
	}
}
