package pseudoflow

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// solveFamily requires a gap that is tiny beside the supplies, by both routes.
func solveFamily(t *testing.T, p ParametricProblem, threads int) ParametricResult {
	t.Helper()
	r, err := SolveParametric(t.Context(), p, Options{Flow: true, Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	size := 0.0
	for u := range p.Graph.Nodes() {
		constant, slope := p.Supply(uint32(u))
		size += math.Abs(constant) + slope
		if r.Smallest[u] > r.Largest[u] {
			t.Fatalf("node %d: smallest %v is above largest %v", u, r.Smallest[u], r.Largest[u])
		}
	}
	if gap, _, err := recomputeGap(t.Context(), p, r); err != nil || !(max(gap, r.Gap) <= 1e-13*size) {
		t.Fatalf("gap %g, checked as %g with error %v", r.Gap, gap, err)
	}
	if err := CheckParametric(t.Context(), p, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestBreakpointsMatchBruteForce(t *testing.T) { byEachMethod(t, testBreakpointsMatchBruteForce) }

func testBreakpointsMatchBruteForce(t *testing.T) {
	for seed := range seeds(1200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		n := 1 + rng.IntN(8)
		g := randomGraph(t, rng, n, rng.IntN(3*n), n, weights(rng, seed))
		p := labelled(rng, g, 0.6, float64(1+rng.IntN(12))/3)
		if seed%2 == 1 { // constant supplies, and breakpoints outside the range
			constant, slope := make([]float64, n), make([]float64, n)
			for u := range n {
				constant[u], slope[u] = float64(rng.IntN(2)*(rng.IntN(13)-6)), float64(rng.IntN(3))
			}
			p = linear(g, constant, slope)
			p.From, p.To = -1, 2
		}
		r := solveFamily(t, p, 1)
		levels := []float64{p.From + 1e-7, p.To - 1e-7}
		for _, x := range r.Smallest {
			levels = append(levels, max(x, p.From+2e-7)-1e-7, min(x, p.To-2e-7)+1e-7)
		}
		for _, level := range levels {
			_, smallest, largest := bruteForce(at(p, level))
			for u := range n {
				if smallest[u] != (r.Smallest[u] > level) || largest[u] != (r.Largest[u] > level) {
					t.Fatalf("seed %d at %v: breakpoints %v and %v, but sides %v and %v", seed, level, r.Smallest, r.Largest, smallest, largest)
				}
			}
		}
	}
}

// These are large enough for shared batches, rounds, relabellings and waves.
func TestLargerFamiliesAreOptimalOnAnyThreads(t *testing.T) {
	cases := uint64(2)
	if testgraph.Full() {
		cases = 9
	}
	for seed := range cases {
		rng := rand.New(rand.NewPCG(seed, 7))
		n := 1 << 15
		degree := 2 + rng.IntN(4)
		if seed%9 == 1 {
			degree = 12 // short paths
		}
		g := randomGraph(t, rng, n, degree*n, []int{n, 2, 30}[seed/3%3], weights(rng, seed))
		p := labelled(rng, g, []float64{1, 0.2, 0.002}[rng.IntN(3)], []float64{0.01, 1, 30}[rng.IntN(3)])
		r := solveFamily(t, p, 1)
		if !reflect.DeepEqual(r, solveFamily(t, p, 5)) {
			t.Fatalf("seed %d: the result depends on the threads", seed)
		}
		level := 0.3 + 0.4*rng.Float64()
		cut := solveAndCheck(t, at(p, level))
		for u := range n {
			if cut.Smallest[u] != (r.Smallest[u] > level) || cut.Largest[u] != (r.Largest[u] > level) {
				t.Fatalf("seed %d: node %d is on another side of the single cut at %v", seed, u, level)
			}
		}
	}
}

func TestOnlyOneExtreme(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 8))
	p := labelled(rng, randomGraph(t, rng, 300, 600, 300, nil), 0.2, 5)
	both := solveFamily(t, p, 0)
	smallest, err1 := SolveParametric(t.Context(), p, Options{Only: Smallest})
	largest, err2 := SolveParametric(t.Context(), p, Options{Only: Largest})
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	got := [][]float64{smallest.Smallest, smallest.Largest, largest.Smallest, largest.Largest}
	if !reflect.DeepEqual(got, [][]float64{both.Smallest, nil, nil, both.Largest}) || reflect.DeepEqual(both.Smallest, both.Largest) {
		t.Error("asking for one extreme changed it")
	}
}

func TestUnrepresentableWeightsAreRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 10))
	g := randomGraph(t, rng, 20, 60, 20, func() float64 { return []float64{1e-30, 1}[rng.IntN(2)] })
	if _, err := SolveParametric(t.Context(), labelled(rng, g, 1, 1), Options{}); err == nil || !strings.Contains(err.Error(), "1e-30") {
		t.Errorf("got the error %v", err)
	}
}

func TestCancelledFromProgress(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 11))
	p := labelled(rng, randomGraph(t, rng, 1000, 3000, 1000, nil), 1, 4)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := SolveParametric(ctx, p, Options{Threads: 3, Progress: func(string, int64, int64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}

// With gentle slopes a two-way path settles at the mean, and all flow must travel far.
func TestLongPathPoolsAtTheMean(t *testing.T) {
	const n = 100_000
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n - 1) {
			b.Add(u, u+1)
			b.Add(u+1, u)
		}
	})
	p := labelled(rand.New(rand.NewPCG(5, 12)), g, 1, 1e-4)
	mean := floats.Sum(at(p, 0).Supply) / (n * 1e-4)
	if r := solveFamily(t, p, 0); math.Abs(floats.Min(r.Smallest)-mean) > 1e-12 || math.Abs(floats.Max(r.Largest)-mean) > 1e-12 {
		t.Errorf("breakpoints from %v to %v, want %v", floats.Min(r.Smallest), floats.Max(r.Largest), mean)
	}
}
