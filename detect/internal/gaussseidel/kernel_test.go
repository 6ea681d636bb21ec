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
func randomSolver(tb testing.TB, k kernels, weighted bool) *solver {
	l, err := NewLayout(tb.Context(), testgraph.Sites(2*blockNodes+1, weighted, 1), 0.85, 0, nil)
	if err != nil {
		tb.Fatal(err)
	}
	s := newSolver(tb.Context(), l, k, nil, Options{})
	copy(s.shares, randomVector(len(s.shares)-k.width))
	s.evenJump = lanes{1, 2, 3, 4}
	return s
}

func TestKernelsMatchTheirGoTwins(t *testing.T) {
	for _, pair := range [][2]kernels{{narrow, narrowGo}, {wide, wideGo}} {
		for _, weighted := range []bool{false, true} {
			var outcomes [2][]float64
			for i, k := range pair {
				s := randomSolver(t, k, weighted)
				for _, v := range s.states {
					s.gatherInflow(&v, v.inflow)
					s.sweep(&v, &s.workers[0])
					s.relax(v.inflow, v.shares, v.inflow, v.block)
					outcomes[i] = slices.Concat(outcomes[i], v.change[:], v.mass[:], v.lost[:], v.shares, v.inflow)
				}
			}
			if !floats.EqualApprox(outcomes[0], outcomes[1], 1e-10) {
				t.Errorf("width %d, weighted %v: the kernels differ", pair[0].width, weighted)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for i, k := range []kernels{narrow, narrowGo, wide, wideGo} {
		s := randomSolver(b, k, false)
		name, v := fmt.Sprintf("width%d/%s/", k.width, [2]string{"chosen", "go"}[i%2]), &s.states[0]
		b.Run(name+"gather", func(b *testing.B) {
			for b.Loop() {
				s.gatherInflow(v, v.inflow)
			}
		})
		b.Run(name+"sweep", func(b *testing.B) {
			for b.Loop() {
				s.sweep(v, &s.workers[0])
			}
		})
	}
}
