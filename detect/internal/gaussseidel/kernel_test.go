package gaussseidel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func randomVector(n int) []float64 {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = random.Float64()
	}
	return x
}

// randomSolver returns a solver of several blocks whose vectors hold noise.
func randomSolver[T number](tb testing.TB, k kernels[T], weighted bool) *solver[T] {
	l, err := NewLayout(tb.Context(), testgraph.Sites(2*blockNodes+1, weighted, 1), 0.85, 0, nil)
	if err != nil {
		tb.Fatal(err)
	}
	s := newSolver(tb.Context(), l, k, nil, Options{})
	for i, x := range randomVector(len(s.shares) - k.width) {
		s.shares[i] = T(x)
	}
	s.evenJump = lanes{1, 2, 3, 4, 5, 6, 7, 8}
	return s
}

// outcomeOf runs every kernel on each block, and returns all that they computed.
func outcomeOf[T number](t *testing.T, k kernels[T], weighted bool) (outcome []float64) {
	s := randomSolver(t, k, weighted)
	for _, v := range s.states {
		s.gatherInflow(&v)
		s.sweep(&v, &s.workers[0])
		s.relax(v.inflow, v.shares, v.inflow, v.block)
		next := make([]float64, len(v.shares))
		deliver(&v.outer, s.collect, s.width, next, s.shares)
		s.advance(next, v.shares, v.block, &s.workers[0].long)
		last := measure(v.block, s.compare, s.width, next, v.shares)
		outcome = slices.Concat(outcome, v.change[:], v.mass[:], v.lost[:], next, last.change[:], last.mass[:], last.lost[:])
		for _, x := range slices.Concat(v.shares, v.inflow) {
			outcome = append(outcome, float64(x))
		}
	}
	return outcome
}

func TestKernelsMatchTheirGoTwins(t *testing.T) {
	for _, pair := range [][2]kernels[float64]{{narrow, narrowGo}, {wide, wideGo}} {
		for _, weighted := range []bool{false, true} {
			if !floats.EqualApprox(outcomeOf(t, pair[0], weighted), outcomeOf(t, pair[1], weighted), 1e-10) {
				t.Errorf("width %d, weighted %v: the kernels differ", pair[0].width, weighted)
			}
		}
	}
	if !floats.EqualApprox(outcomeOf(t, single, false), outcomeOf(t, singleGo, false), 1e-5) {
		t.Error("the kernels for float32 differ")
	}
}

func BenchmarkKernels(b *testing.B) {
	benchmarkKernels(b, "chosen", narrow)
	benchmarkKernels(b, "go", narrowGo)
	benchmarkKernels(b, "chosen", wide)
	benchmarkKernels(b, "go", wideGo)
	benchmarkKernels(b, "chosen", single)
	benchmarkKernels(b, "go", singleGo)
}

func benchmarkKernels[T number](b *testing.B, kind string, k kernels[T]) {
	s := randomSolver(b, k, false)
	name, v := fmt.Sprintf("width%d/%s/", k.width, kind), &s.states[0]
	b.Run(name+"gather", func(b *testing.B) {
		for b.Loop() {
			s.gatherInflow(v)
		}
	})
	b.Run(name+"sweep", func(b *testing.B) {
		for b.Loop() {
			s.sweep(v, &s.workers[0])
		}
	})
}
