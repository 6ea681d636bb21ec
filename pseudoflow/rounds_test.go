package pseudoflow

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// useRounds makes rounds cut every group of a few nodes, or none, until the test ends.
func useRounds(t *testing.T, use bool) {
	limitPasses(t, math.Inf(1))
	before := cut.LargeArcs
	t.Cleanup(func() { cut.LargeArcs = before })
	cut.LargeArcs = 1 << 30
	if use {
		cut.LargeArcs = 1
	}
}

// limitPasses makes rounds give up an exact cut after so many passes, until the test ends.
func limitPasses(t *testing.T, passes float64) {
	before := cut.ExactPasses
	t.Cleanup(func() { cut.ExactPasses = before })
	cut.ExactPasses = passes
}

// seeds returns how many of some random cases to try.
func seeds(all uint64) uint64 {
	if testgraph.Full() {
		return all
	}
	return all/8 + 1
}

func byEachMethod(t *testing.T, test func(t *testing.T)) {
	for name, use := range map[string]bool{"forests": false, "rounds": true} {
		t.Run(name, func(t *testing.T) {
			useRounds(t, use)
			test(t)
		})
	}
	t.Run("rounds that give up", func(t *testing.T) {
		useRounds(t, true)
		limitPasses(t, 1)
		test(t)
	})
}

func furthest(a, b ParametricResult) float64 {
	return max(floats.Distance(a.Smallest, b.Smallest, math.Inf(1)), floats.Distance(a.Largest, b.Largest, math.Inf(1)))
}

// randomFamily has several blocks, and by turns short and long paths.
func randomFamily(t *testing.T, seed uint64, n int) ParametricProblem {
	rng := rand.New(rand.NewPCG(seed, 15))
	g := randomGraph(t, rng, n, (1+rng.IntN(8))*n, []int{n, n, 60}[rng.IntN(3)], weights(rng, seed))
	return labelled(rng, g, []float64{1, 0.2, 0.01}[rng.IntN(3)], []float64{0.01, 1, 30, 3000}[rng.IntN(4)])
}

func TestRoundsAgreeWithForests(t *testing.T) {
	for seed := range seeds(60) {
		p := randomFamily(t, seed, 1000)
		useRounds(t, false)
		want := solveFamily(t, p, 1)
		useRounds(t, true)
		if d := furthest(solveFamily(t, p, 1), want); d > 1e-12 {
			t.Fatalf("seed %d: a breakpoint is off by %v", seed, d)
		}
		for _, tolerance := range []float64{2, 0.1, 0.01, 1e-5, 1e-300} {
			r, err := SolveParametric(t.Context(), p, Options{Tolerance: tolerance, Flow: true})
			if err == nil {
				err = CheckParametric(t.Context(), p, r)
			}
			if err != nil || furthest(r, want) > tolerance+1e-12 {
				t.Fatalf("seed %d: off by %v at the tolerance %v, with error %v", seed, furthest(r, want), tolerance, err)
			}
		}
	}
}

// Forests take over the flow of a cut that rounds have given up, or of a group that was slow.
func TestForestsTakeOverAtAnyMoment(t *testing.T) {
	for seed := range seeds(60) {
		p := randomFamily(t, seed, 1000)
		useRounds(t, false)
		want := solveFamily(t, p, 1)
		useRounds(t, true)
		for _, passes := range []float64{0, 2, 8, 32} {
			limitPasses(t, passes)
			if d := furthest(solveFamily(t, p, 1), want); d > 1e-12 {
				t.Fatalf("seed %d: a breakpoint is off by %v with a limit of %v passes", seed, d, passes)
			}
		}
	}
}

// The searches for nodes that no flow can cross stop short on so long a path.
func TestFlowCrossesAPathLongerThanASearch(t *testing.T) {
	const n = 20_000
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n - 1) {
			b.Add(u, u+1)
		}
	})
	supply := make([]float64, n)
	supply[0], supply[n-1] = 0.5, -2
	r, err := Solve(t.Context(), Problem{Graph: g, Supply: supply}, Options{})
	if err != nil || r.Value != 0.5 || r.LowerBound != 0.5 {
		t.Fatalf("the cut is %v and its bound %v, with error %v; want 0.5", r.Value, r.LowerBound, err)
	}
}

// Constant supplies can leave excess and deficits at the ends of the range.
func TestToleranceWithConstantSupplies(t *testing.T) {
	useRounds(t, true)
	for seed := range seeds(600) {
		rng := rand.New(rand.NewPCG(seed, 16))
		n := 2 + rng.IntN(40)
		constant, slope := make([]float64, n), make([]float64, n)
		for u := range n {
			constant[u], slope[u] = float64(rng.IntN(2)*(rng.IntN(13)-6)), float64(rng.IntN(3))
		}
		p := linear(randomGraph(t, rng, n, rng.IntN(3*n), n, weights(rng, seed)), constant, slope)
		p.From, p.To = -1, 2
		r, err := SolveParametric(t.Context(), p, Options{Tolerance: 0.2, Flow: true})
		if err == nil {
			err = CheckParametric(t.Context(), p, r)
		}
		if d := furthest(r, solveFamily(t, p, 1)); err != nil || d > 0.2 {
			t.Fatalf("seed %d: off by %v, with error %v", seed, d, err)
		}
	}
}

func TestRoundsDoNotDependOnThreads(t *testing.T) {
	useRounds(t, true)
	for seed := range uint64(4) {
		limitPasses(t, []float64{math.Inf(1), 8}[seed/2])
		p := randomFamily(t, seed, 12_000)
		opts := Options{Tolerance: 0.01 * float64(seed%2), Flow: true, Threads: 1}
		one, err1 := SolveParametric(t.Context(), p, opts)
		opts.Threads = 7
		many, err2 := SolveParametric(t.Context(), p, opts)
		if err := errors.Join(err1, err2); err != nil || !reflect.DeepEqual(one, many) {
			t.Fatalf("seed %d: the result depends on the threads, or has the error %v", seed, err)
		}
	}
}

// countdown is a context that is cancelled at a given look.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   *int
}

func (c countdown) Err() error {
	*c.left--
	if *c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestCancelledAtAnyMoment(t *testing.T) {
	useRounds(t, true)
	p := randomFamily(t, 3, 1000)
	want := solveFamily(t, p, 1)
	for looks := 0; ; looks += 1 + looks/16 {
		ctx, cancel := context.WithCancel(t.Context())
		left := looks
		r, err := SolveParametric(countdown{ctx, cancel, &left}, p, Options{Flow: true, Threads: 1})
		cancel()
		if err == nil && reflect.DeepEqual(r, want) {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d looks: another result, or the error %v", looks, err)
		}
	}
}
