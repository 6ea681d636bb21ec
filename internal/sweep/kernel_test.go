package sweep

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/testgraph"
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
	size := (l.slots + 1) * k.width
	return &solver{
		Layout: l, kernels: k, shares: randomVector(size), inflow: randomVector(size + 1), restarts: randomVector(size + 2),
		jump: lanes{1, 2, 3, 4}, floor: lanes{5, 6, 7, 8},
	}
}

func TestKernelsMatchTheirGoTwins(t *testing.T) {
	for _, pair := range [][2]kernels{{narrow, narrowGo}, {wide, wideGo}} {
		for _, weighted := range []bool{false, true} {
			var outcomes [2][]float64
			for i, k := range pair {
				s := randomSolver(t, k, weighted)
				for _, b := range s.blocks {
					var found tally
					s.collect(&b)
					s.settle(&b, &found)
					inflow := s.rowsOf(&b, s.inflow)
					jacobi := s.relax(inflow, s.rowsOf(&b, s.shares), inflow, s.innerRows(&b))
					outcomes[i] = slices.Concat(outcomes[i], found.change[:], found.mass[:], found.spilt[:], jacobi[:])
				}
				outcomes[i] = slices.Concat(outcomes[i], s.shares, s.inflow)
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
		name, block := fmt.Sprintf("width%d/%s/", k.width, [2]string{"chosen", "go"}[i%2]), &s.blocks[0]
		b.Run(name+"collect", func(b *testing.B) {
			for b.Loop() {
				s.collect(block)
			}
		})
		b.Run(name+"settle", func(b *testing.B) {
			for b.Loop() {
				s.settle(block, new(tally))
			}
		})
	}
}
