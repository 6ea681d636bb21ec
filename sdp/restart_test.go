package sdp_test

import (
	"math/rand/v2"
	"testing"

	"github.com/linkwinnow/linkwinnow/sdp"
)

// assignment returns a relaxation of a random quadratic assignment problem of order n,
// after Zhao, Karisch, Rendl and Wolkowicz, "Semidefinite Programming Relaxations for
// the Quadratic Assignment Problem". Y stands for (1, p)(1, p)ᵀ, where p lists the
// elements of a permutation matrix. No feasible Y is positive definite.
func assignment(rng *rand.Rand, n int) sdp.Problem {
	p := sdp.Problem{Blocks: []sdp.Block{{Size: n*n + 1}}}
	add := func(matrix, row, col int, value float64) {
		p.Entries = append(p.Entries, sdp.Entry{Matrix: matrix, Row: row, Col: col, Value: value})
	}
	constraint := func(cost float64) int {
		p.Cost = append(p.Cost, cost)
		return len(p.Cost)
	}
	var flow, distance []float64
	for range n * n {
		flow = append(flow, float64(rng.IntN(10)))
		distance = append(distance, float64(rng.IntN(10)))
	}
	pair := func(i, j int) int { return min(i, j)*n + max(i, j) }

	add(constraint(1), 0, 0, 1)
	total := constraint(float64(n * n))
	for u := range n * n {
		boolean := constraint(0)
		add(boolean, 0, u+1, 1)
		add(boolean, u+1, u+1, -2)
		add(total, u+1, u+1, 1)
		for v := u + 1; v < n*n; v++ {
			add(total, u+1, v+1, 1)
			if u/n == v/n || u%n == v%n {
				add(constraint(0), u+1, v+1, 1)
			} else {
				add(0, u+1, v+1, -2*flow[pair(u/n, v/n)]*distance[pair(u%n, v%n)])
			}
		}
	}
	for i := range n {
		rowSum, colSum := constraint(1), constraint(1)
		for j := range n {
			add(rowSum, i*n+j+1, i*n+j+1, 1)
			add(colSum, j*n+i+1, j*n+i+1, 1)
		}
	}
	return p
}

func TestProblemsWithoutADualInteriorAreSolved(t *testing.T) {
	seeds := uint64(8)
	if testing.Short() {
		seeds = 1 // each takes long on an emulated processor
	}
	for seed := range seeds {
		r := solve(t, assignment(rand.New(rand.NewPCG(seed, 2)), 7), sdp.Options{Threads: 1})
		if r.Status != sdp.Solved {
			t.Errorf("seed %d: %v with errors %.1e", seed, r.Status, r.Errors)
		}
	}
}

// The infimum of x₁ subject to x₁x₂ ≥ 1 is 0, and no x attains it.
func TestAnUnattainedOptimumIsApproached(t *testing.T) {
	r := solve(t, parse(t, "2;1;2;1 0;0 1 1 2 -1;1 1 1 1 1;2 1 2 2 1"), sdp.Options{Tolerance: 1e-6})
	if r.Status != sdp.Solved || !near(r.Objective, 0, 3e-6) {
		t.Errorf("%v with objective %v", r.Status, r.Objective)
	}
}
