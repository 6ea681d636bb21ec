package pseudoflow

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

// randomGraph draws arcs whose ends are at most span apart, so a small span gives
// long paths and a large one an expander.
func randomGraph(t testing.TB, rng *rand.Rand, n, arcs, span int, weight func() float64) *csr.Graph {
	t.Helper()
	b := csr.Builder{Nodes: n, KeepSelfLoops: true, Unweighted: weight == nil}
	for range arcs {
		u := rng.IntN(n)
		v := (u + n*span + rng.IntN(2*span+1) - span) % n
		w := 1.0
		if weight != nil {
			w = weight()
		}
		b.AddWeighted(uint32(u), uint32(v), w)
	}
	g, err := b.Build(t.Context(), csr.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// weights returns, by turns, no weights, small whole ones and tenths. All three tie often.
func weights(rng *rand.Rand, turn uint64) func() float64 {
	if turn%3 == 0 {
		return nil
	}
	return func() float64 { return float64(1+rng.IntN(4)) / []float64{1, 10}[turn%3-1] }
}

// bruteForce tries every source side, and returns the least capacity with the
// intersection and the union of the sides that have it.
func bruteForce(p Problem) (value float64, smallest, largest []bool) {
	n, out := p.Graph.Nodes(), p.Graph.Out()
	value = math.Inf(1)
	var all, some int
	for side := range 1 << n {
		c := 0.0
		for u := range n {
			if side>>u&1 == 0 {
				c += max(p.Supply[u], 0)
				continue
			}
			c += max(-p.Supply[u], 0)
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				c += out.Weight(i) * float64(^side>>out.Neighbors[i]&1)
			}
		}
		if c < value-1e-11 {
			value, all, some = c, side, side
		} else if c < value+1e-11 {
			all, some = all&side, some|side
		}
	}
	for u := range n {
		smallest, largest = append(smallest, all>>u&1 == 1), append(largest, some>>u&1 == 1)
	}
	return value, smallest, largest
}

// at returns one network of a family.
func at(p ParametricProblem, level float64) Problem {
	supply := make([]float64, p.Graph.Nodes())
	for u := range supply {
		constant, slope := p.Supply(uint32(u))
		supply[u] = constant - slope*level
	}
	return Problem{Graph: p.Graph, Supply: supply}
}

func linear(g *csr.Graph, constant, slope []float64) ParametricProblem {
	return ParametricProblem{Graph: g, To: 1, Supply: func(u uint32) (float64, float64) { return constant[u], slope[u] }}
}

// labelled gives a share of the nodes a supply that changes sign within [0, 1].
func labelled(rng *rand.Rand, g *csr.Graph, share, steepness float64) ParametricProblem {
	constant, slope := make([]float64, g.Nodes()), make([]float64, g.Nodes())
	for u := range slope {
		if rng.Float64() < share {
			slope[u] = steepness
			constant[u] = steepness * []float64{0, 1, rng.Float64()}[rng.IntN(3)]
		}
	}
	return linear(g, constant, slope)
}
