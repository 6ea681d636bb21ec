package mrf_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

var none = math.NaN()

func solve(t *testing.T, p mrf.Problem) mrf.Result {
	t.Helper()
	r, err := mrf.Solve(t.Context(), p, mrf.Options{Flow: true})
	if err != nil {
		t.Fatal(err)
	}
	if err := mrf.Check(t.Context(), p, r); err != nil || !r.Optimal {
		t.Fatalf("gap %g on an objective of %g; check: %v", r.Gap, r.Objective, err)
	}
	if want := len(slices.Compact(slices.Sorted(slices.Values(r.Low)))); r.Levels != want {
		t.Fatalf("%d levels, want %d", r.Levels, want)
	}
	return r
}

// objective is the model as the paper writes it.
func objective(p mrf.Problem, x []float64) (sum float64) {
	out := p.Graph.Out()
	for u, c := range p.Labels {
		if !math.IsNaN(c) {
			sum += p.Lambda * p.Confidence[u] * (x[u] - c) * (x[u] - c)
		}
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			sum += out.Weight(i) * max(x[out.Neighbors[i]]-x[u], 0)
		}
	}
	return sum
}

func randomLabels(rng *rand.Rand, n int, share float64) []float64 {
	labels := make([]float64, n)
	for u := range labels {
		labels[u] = []float64{0, 1, rng.Float64()}[rng.IntN(3)]
		if rng.Float64() >= share {
			labels[u] = none
		}
	}
	return labels
}

func randomGraph(rng *rand.Rand, n, arcs int, weight func() float64) *csr.Graph {
	return testgraph.Build(n, func(b *csr.Builder) {
		for range arcs {
			b.AddWeighted(uint32(rng.IntN(n)), uint32(rng.IntN(n)), weight())
		}
	})
}

// The objective is convex and its arcs are submodular, so x is the least minimiser
// exactly if lowering any set of nodes costs something and raising none gains.
func TestLowAndHighAreTheExtremeMinimisers(t *testing.T) {
	const step, noise = 1e-5, 1e-13
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 1 + rng.IntN(8)
		g := randomGraph(rng, n, rng.IntN(3*n), func() float64 { return float64(1+rng.IntN(3)) / 10 })
		p := mrf.Problem{Graph: g, Labels: randomLabels(rng, n, 0.5), Lambda: float64(1+rng.IntN(9)) / 4}
		for range n {
			p.Confidence = append(p.Confidence, float64(rng.IntN(4))/2)
		}
		r := solve(t, p)
		for outward, x := range map[float64][]float64{-step: r.Low, step: r.High} {
			if got := objective(p, x); math.Abs(got-r.Objective) > noise {
				t.Fatalf("seed %d: the objective is %v, reported as %v", seed, got, r.Objective)
			}
			for set := 1; set < 1<<n; set++ {
				for move, leastCost := range map[float64]float64{outward: noise, -outward: -noise} {
					moved := slices.Clone(x)
					for u := range moved {
						moved[u] += move * float64(set>>u&1)
					}
					if cost := objective(p, moved) - r.Objective; slices.Min(moved) >= 0 && slices.Max(moved) <= 1 && cost < leastCost {
						t.Fatalf("seed %d: moving %v to %v costs %g", seed, x, moved, cost)
					}
				}
			}
		}
	}
}

func TestKnownAnswers(t *testing.T) {
	for name, want := range map[string][3]float64{
		"wb-cs-stanford.mtx": {461.923839, 2283.2370, 6369.3634},
		"cnr-2000.graph":     {13301.686348, 45589.1729, 161766.3750},
	} {
		g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "crawls/"+name)}, formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		labels, err := mrf.DegreePriors(t.Context(), g, 0.1, mrf.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := solve(t, mrf.Problem{Graph: g, Labels: labels, Lambda: unitLambda(t, g, labels)})
		low, high := floats.Sum(r.Low), floats.Sum(r.High)
		if math.Abs(r.Objective-want[0]) > 1e-6 || math.Abs(low-want[1]) > 1e-4 || math.Abs(high-want[2]) > 1e-4 {
			t.Errorf("%s: objective and sums %.6f %.4f %.4f, want %v", name, r.Objective, low, high, want)
		}
	}
}

func TestExtremeWeightsAndLambdas(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, weight := range map[string]func() float64{
		"ones":         func() float64 { return 1 },
		"six decimals": func() float64 { return float64(1+rng.IntN(1e6)) / 1e6 },
		"both ends":    func() float64 { return []float64{1e-6, 1, 1e9}[rng.IntN(3)] },
		"wide":         func() float64 { return math.Pow(10, 15*rng.Float64()-6) },
	} {
		t.Run(name, func(t *testing.T) {
			g := randomGraph(rng, 2000, 8000, weight)
			for _, labels := range [][]float64{randomLabels(rng, 2000, 1), randomLabels(rng, 2000, 0.1), slices.Repeat([]float64{0.3, none}, 1000)} {
				for _, lambda := range []float64{0, 1e-9, 0.7, 1e9, unitLambda(t, g, labels)} {
					solve(t, mrf.Problem{Graph: g, Labels: labels, Lambda: lambda})
				}
			}
		})
	}
}

func TestNothingKnownMeansAnythingGoes(t *testing.T) {
	g := testgraph.Figure1()
	for _, p := range []mrf.Problem{
		{Graph: g, Lambda: 1},
		{Graph: g, Lambda: 1, Labels: slices.Repeat([]float64{none}, 7)},
		{Graph: g, Lambda: 0, Labels: make([]float64, 7)},
	} {
		if r := solve(t, p); slices.Max(r.Low) != 0 || slices.Min(r.High) != 1 || r.Objective != 0 {
			t.Errorf("got %v and %v", r.Low, r.High)
		}
	}
	if r := solve(t, mrf.Problem{Graph: testgraph.Of(0)}); len(r.Low) != 0 || r.Levels != 0 {
		t.Errorf("the empty graph gave %+v", r)
	}
}

// A good node at the start and a bad one at the end share one arc's cost.
func TestLongPath(t *testing.T) {
	const n = 200_000
	labels := slices.Repeat([]float64{none}, n)
	labels[0], labels[n-1] = 0, 1
	r := solve(t, mrf.Problem{Graph: testgraph.Path(n), Labels: labels, Lambda: 2})
	if r.Low[n-2] != 0.25 || r.High[1] != 0.75 || r.Objective != 0.75 {
		t.Errorf("low %v, high %v, objective %v", r.Low[n-2], r.High[1], r.Objective)
	}
}

func TestCheckRejectsOtherScores(t *testing.T) {
	p := mrf.Problem{Graph: testgraph.Figure1(), Labels: []float64{1, none, 0, none, 0, 1, 0.5}, Lambda: 3}
	for name, spoil := range map[string]func(*mrf.Result){
		"objective": func(r *mrf.Result) { r.Objective *= 0.99 },
		"high":      func(r *mrf.Result) { r.High[6] += 0.01 },
		"range":     func(r *mrf.Result) { r.Low[1] = 2 },
		"flow":      func(r *mrf.Result) { clear(r.Flow) },
	} {
		r := solve(t, p)
		spoil(&r)
		if mrf.Check(t.Context(), p, r) == nil {
			t.Errorf("a wrong %s passed", name)
		}
	}
}

func TestCheckReadsHighWhenLowCostsNothing(t *testing.T) {
	p := mrf.Problem{Graph: testgraph.Path(2), Labels: []float64{1, none}, Lambda: 1}
	r := solve(t, p)
	clear(r.High)
	if mrf.Check(t.Context(), p, r) == nil {
		t.Error("a wrong high passed")
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	g := testgraph.Path(2)
	for i, p := range []mrf.Problem{
		{},
		{Graph: g, Labels: []float64{1}},
		{Graph: g, Labels: []float64{1, 1.5}},
		{Graph: g, Lambda: -1},
		{Graph: g, Lambda: none},
		{Graph: g, Lambda: 1, Labels: []float64{1, 0}, Confidence: []float64{1, -1}},
		{Graph: g, Lambda: 1e308, Labels: []float64{1, 0}},
		{Graph: g, Lambda: 1e25, Labels: []float64{1, 0}},
	} {
		if _, err := mrf.Solve(t.Context(), p, mrf.Options{}); err == nil {
			t.Errorf("problem %d was accepted", i)
		}
	}
}

func TestDegreePriorsMatchAStableSort(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 2))
		size := 1 + rng.IntN(400)
		if seed == 1 {
			size += 100_000 // ties that span several blocks
		}
		g := testgraph.Sites(size, seed%2 == 0, seed)
		n, percent := g.Nodes(), rng.IntN(51)
		order := make([]uint32, n)
		for u := range order {
			order[u] = uint32(u)
		}
		excess := func(u uint32) float64 { return g.Out().Strength(u) - g.In().Strength(u) }
		slices.SortStableFunc(order, func(u, v uint32) int { return cmp.Compare(excess(v), excess(u)) })
		want := slices.Repeat([]float64{none}, n)
		for i := range n * percent / 100 {
			want[order[i]], want[order[n-1-i]] = 1, 0
		}
		if got, err := mrf.DegreePriors(t.Context(), g, float64(percent)/100, mrf.Options{}); err != nil || !floats.Same(got, want) {
			t.Fatalf("seed %d: got %v with error %v, want %v", seed, got, err, want)
		}
	}
	if _, err := mrf.DegreePriors(t.Context(), testgraph.Path(4), 0.6, mrf.Options{}); err == nil {
		t.Error("a share of 0.6 was accepted")
	}
}

func unitLambda(t *testing.T, g *csr.Graph, labels []float64) float64 {
	t.Helper()
	lambda, err := mrf.NormalizedLambda(t.Context(), g, labels, 1, mrf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return lambda
}
