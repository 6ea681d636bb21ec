package pseudoflow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	gonumflow "gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
)

func solveAndCheck(t *testing.T, p Problem) Result {
	t.Helper()
	r, err := Solve(t.Context(), p, Options{Flow: true})
	if err != nil {
		t.Fatal(err)
	}
	if err := Check(t.Context(), p, r); err != nil {
		t.Fatal(err)
	}
	if r.LowerBound > r.Value || r.LowerBound < r.Value*(1-1e-12) {
		t.Fatalf("the bound %v does not fit the value %v", r.LowerBound, r.Value)
	}
	return r
}

func TestCutsMatchBruteForce(t *testing.T) { byEachMethod(t, testCutsMatchBruteForce) }

func testCutsMatchBruteForce(t *testing.T) {
	for seed := range seeds(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(9)
		p := Problem{Graph: randomGraph(t, rng, n, rng.IntN(4*n), n, weights(rng, seed)), Supply: make([]float64, n)}
		for u := range p.Supply {
			p.Supply[u] = float64(rng.IntN(2)*(rng.IntN(13)-6)) / []float64{1, 2, 10}[seed%3]
		}
		r := solveAndCheck(t, p)
		value, smallest, largest := bruteForce(p)
		if math.Abs(r.Value-value) > 1e-12 || !slices.Equal(r.Smallest, smallest) || !slices.Equal(r.Largest, largest) {
			t.Fatalf("seed %d: got %v %v %v, want %v %v %v", seed, r.Value, r.Smallest, r.Largest, value, smallest, largest)
		}
	}
}

func TestCutsMatchDinic(t *testing.T) { byEachMethod(t, testCutsMatchDinic) }

func testCutsMatchDinic(t *testing.T) {
	for seed := range seeds(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n := 50 + rng.IntN(250)
		p := Problem{Graph: randomGraph(t, rng, n, 4*n, 2+rng.IntN(1<<rng.IntN(7)), weights(rng, seed%2)), Supply: make([]float64, n)}
		oracle := simple.NewWeightedDirectedGraph(0, 0)
		source, sink := simple.Node(n), simple.Node(n+1)
		for u := range n + 2 {
			oracle.AddNode(simple.Node(u))
		}
		arc := func(from, to simple.Node, c float64) {
			if from != to && c > 0 {
				oracle.SetWeightedEdge(simple.WeightedEdge{F: from, T: to, W: c})
			}
		}
		out := p.Graph.Out()
		for u := range n {
			p.Supply[u] = float64(rng.IntN(2)*(rng.IntN(33)-16)) / 8
			arc(source, simple.Node(u), p.Supply[u])
			arc(simple.Node(u), sink, -p.Supply[u])
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				arc(simple.Node(u), simple.Node(out.Neighbors[i]), out.Weight(i))
			}
		}
		if got, want := solveAndCheck(t, p).Value, gonumflow.MaxFlowDinic(oracle, source, sink, 1e-12); got != want {
			t.Fatalf("seed %d: the cut is %v, Dinic's flow %v", seed, got, want)
		}
	}
}

func TestBoundHoldsWhenArcsAreTooLight(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	g := randomGraph(t, rng, 8, 30, 8, func() float64 { return []float64{1e-300, 1}[rng.IntN(2)] })
	p := Problem{Graph: g, Supply: []float64{9, 0, 0, 0, 0, 0, 0, -9}}
	r, err := Solve(t.Context(), p, Options{})
	if want, _, _ := bruteForce(p); err != nil || r.LowerBound > want || math.Abs(r.Value-want) > 1e-12 {
		t.Errorf("got %v with bound %v and error %v, want %v", r.Value, r.LowerBound, err, want)
	}
}

func TestCheckRejectsWrongAnswers(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	p := Problem{Graph: randomGraph(t, rng, 6, 20, 6, nil), Supply: []float64{9, 0, 0, 0, 0, -9}}
	for name, spoil := range map[string]func(*Result){
		"value":        func(r *Result) { r.Value++ },
		"side":         func(r *Result) { r.Smallest[0] = false },
		"capacity":     func(r *Result) { r.Flow[0] = 2 },
		"conservation": func(r *Result) { r.Flow[len(r.Flow)/2] = 0.5 },
		"no flow":      func(r *Result) { r.Flow = nil },
		"no cut":       func(r *Result) { r.Smallest, r.Largest = nil, nil },
	} {
		r := solveAndCheck(t, p)
		spoil(&r)
		if Check(t.Context(), p, r) == nil {
			t.Errorf("a wrong %s passed", name)
		}
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	g := randomGraph(t, rand.New(rand.NewPCG(5, 5)), 2, 4, 2, nil)
	for _, p := range []Problem{{}, {Graph: g}, {g, []float64{1, math.NaN()}}, {g, []float64{math.Inf(-1), 1}}, {g, []float64{1e308, 1e308}}} {
		if _, err := Solve(t.Context(), p, Options{}); err == nil {
			t.Errorf("the supplies %v were accepted", p.Supply)
		}
	}
}
