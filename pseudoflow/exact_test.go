package pseudoflow

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func fraction(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// exactCuts finds a maximum flow by shortest augmenting paths, in exact fractions. It
// returns the value and the two extreme source sides.
func exactCuts(p Problem) (value float64, smallest, largest []bool) {
	n, out := p.Graph.Nodes(), p.Graph.Out()
	source, sink := n, n+1
	residual := make([][]big.Rat, n+2)
	for u := range residual {
		residual[u] = make([]big.Rat, n+2)
	}
	for u := range n {
		residual[source][u].SetFloat64(max(p.Supply[u], 0))
		residual[u][sink].SetFloat64(max(-p.Supply[u], 0))
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			residual[u][out.Neighbors[i]].SetFloat64(out.Weight(i))
		}
	}
	search := func(start int, open func(u, v int) bool) (parent []int) {
		parent = slices.Repeat([]int{-1}, n+2)
		parent[start] = start
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for v := range parent {
				if parent[v] < 0 && open(queue[0], v) {
					parent[v], queue = queue[0], append(queue, v)
				}
			}
		}
		return parent
	}
	forward := func(u, v int) bool { return residual[u][v].Sign() > 0 }
	var total big.Rat
	for parent := search(source, forward); parent[sink] >= 0; parent = search(source, forward) {
		least := fraction(math.MaxFloat64)
		for v := sink; v != source; v = parent[v] {
			if residual[parent[v]][v].Cmp(least) < 0 {
				least.Set(&residual[parent[v]][v])
			}
		}
		for v := sink; v != source; v = parent[v] {
			residual[parent[v]][v].Sub(&residual[parent[v]][v], least)
			residual[v][parent[v]].Add(&residual[v][parent[v]], least)
		}
		total.Add(&total, least)
	}
	reached, reaching := search(source, forward), search(sink, func(u, v int) bool { return forward(v, u) })
	for u := range n {
		smallest, largest = append(smallest, reached[u] >= 0), append(largest, reaching[u] < 0)
	}
	value, _ = total.Float64()
	return value, smallest, largest
}

// wideNumbers draws from 1e-12 to 1e9: by turns afresh, or from a few values that tie often.
func wideNumbers(rng *rand.Rand, turn uint64) func() float64 {
	fresh := func() float64 { return math.Pow(10, 21*rng.Float64()-12) }
	if turn%2 == 0 {
		return fresh
	}
	few := []float64{fresh(), fresh(), math.Pi * 1e-12, 2 * math.Pi * 1e-12, math.E * 1e8}
	return func() float64 { return few[rng.IntN(len(few))] }
}

func wideProblem(t *testing.T, rng *rand.Rand, turn uint64) Problem {
	t.Helper()
	n, draw := 2+rng.IntN(20), wideNumbers(rng, turn)
	p := Problem{Graph: randomGraph(t, rng, n, rng.IntN(4*n), n, draw), Supply: make([]float64, n)}
	for u := range p.Supply {
		p.Supply[u] = float64(rng.IntN(3)-1) * draw()
	}
	return p
}

func TestACutIsRefinedOnlyAsItsToleranceNeeds(t *testing.T) {
	unrefined := 0
	for seed := range uint64(500) {
		p := wideProblem(t, rand.New(rand.NewPCG(seed, 13)), seed)
		value, smallest, _ := exactCuts(p)
		for _, tolerance := range []float64{1e-3, 1e-13} {
			r, err := Solve(t.Context(), p, Options{Tolerance: tolerance})
			if err != nil || math.Abs(r.Value-value) > tolerance+1e-15*value {
				t.Fatalf("seed %d: got %v and error %v, want %v within %v", seed, r.Value, err, value, tolerance)
			}
			if !slices.Equal(r.Smallest, smallest) {
				unrefined++
			}
		}
	}
	if unrefined == 0 {
		t.Error("every cut was refined")
	}
}

func TestWideRangesMatchExactFractions(t *testing.T) {
	byEachMethod(t, func(t *testing.T) {
		for seed := range seeds(500) {
			rng := rand.New(rand.NewPCG(seed, 13))
			p := wideProblem(t, rng, seed)
			r := solveAndCheck(t, p)
			value, smallest, largest := exactCuts(p)
			if math.Abs(r.Value-value) > 1e-15*value || !slices.Equal(r.Smallest, smallest) || !slices.Equal(r.Largest, largest) {
				t.Fatalf("seed %d: got %v %v %v, want %v %v %v", seed, r.Value, r.Smallest, r.Largest, value, smallest, largest)
			}
		}
	})
}

// Files mix short decimals with other numbers, and sum the arcs at their terminals.
func TestWideRangesInFiles(t *testing.T) {
	for seed := range seeds(1000) {
		rng := rand.New(rand.NewPCG(seed, 14))
		n, wide := 2+rng.IntN(16), wideNumbers(rng, 0)
		draw := func() float64 {
			if rng.IntN(3) < int(seed%4) {
				return float64(1+rng.IntN(9)) * math.Pow10(rng.IntN(21)-12)
			}
			return wide()
		}
		p := Problem{Graph: randomGraph(t, rng, n, rng.IntN(3*n), n, draw), Supply: make([]float64, n)}
		p.Supply[0], p.Supply[n-1] = 1e30, -1e30
		var text strings.Builder
		fmt.Fprintf(&text, "p max %d %d\nn 1 s\nn %[1]d t\n", n, p.Graph.Arcs())
		out := p.Graph.Out()
		for u := range n {
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				fmt.Fprintln(&text, "a", u+1, out.Neighbors[i]+1, out.Weight(i))
			}
		}
		if want, _, _ := exactCuts(p); math.Abs(maxFlowOf(t, text.String())-want) > 1e-14*want {
			t.Fatalf("got %v, want %v for\n%s", maxFlowOf(t, text.String()), want, &text)
		}
	}
}
