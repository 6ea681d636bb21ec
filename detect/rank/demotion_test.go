package rank_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// demotedByLU solves y = K·(p·P y + v) by dense elimination, and scales y to the sum 1. Uniform
// jumps are part of P.
func demotedByLU(t rapid.TB, p rank.Problem) []float64 {
	n, out := p.Graph.Nodes(), p.Graph.Out()
	a, b := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	kept := func(u int) float64 {
		if math.IsNaN(p.Demotion[u]) {
			return 1
		}
		return 1 - p.Demotion[u]
	}
	for u := range n {
		if out.Degree(uint32(u)) == 0 && p.Dangling == rank.Uniform {
			a.SetCol(u, slices.Repeat([]float64{1 / float64(n)}, n))
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			a.Set(int(out.Neighbors[arc]), u, out.Weight(arc)/out.Strength(uint32(u)))
		}
		if p.Method == rank.PageRank || p.Labels[u] == 0 {
			b.SetVec(u, kept(u))
		}
	}
	a.Apply(func(v, _ int, step float64) float64 { return -*p.Damping * kept(v) * step }, a)
	a.Add(a, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	var y mat.VecDense
	if err := y.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	y.ScaleVec(1/mat.Sum(&y), &y)
	return y.RawVector().Data
}

func TestDemotionAgainstDenseElimination(t *testing.T) {
	eachSolver(t, func(t *testing.T, opts rank.Options) {
		rapid.Check(t, func(rt *rapid.T) {
			g := testgraph.Small(rt)
			n := g.Nodes()
			p := rank.Problem{
				Graph: g, Method: rank.Method(rapid.IntRange(0, 1).Draw(rt, "method")),
				Damping:  new(rapid.SampledFrom([]float64{0, 0.5, 0.85, 0.99}).Draw(rt, "damping")),
				Dangling: rank.Dangling(rapid.IntRange(0, 1).Draw(rt, "dangling")),
				Labels:   rapid.SliceOfN(rapid.SampledFrom([]float64{math.NaN(), 0}), n, n).Draw(rt, "labels"),
				Demotion: rapid.SliceOfN(rapid.SampledFrom([]float64{math.NaN(), 0, 0.3, 0.999, 1}), n, n).Draw(rt, "demotion"),
			}
			p.Labels[0], p.Demotion[0] = 0, 0.5
			opts.Tolerance = rapid.SampledFrom([]float64{1e-2, 1e-10}).Draw(rt, "tolerance")
			streamed, err := rank.SolveFile(t.Context(), testgraph.Stream(rt, g), p, opts)
			if err != nil {
				rt.Fatal(err)
			}
			confirm(rt, p, streamed)
			want := demotedByLU(rt, p)
			for _, got := range []rank.Result{solved(rt, p, opts), streamed} {
				if distance := floats.Distance(got.Scores, want, 1); !(distance <= got.ErrorBound) {
					rt.Fatalf("the error is %g, and its bound %g", distance, got.ErrorBound)
				}
			}
		})
	})
}

func TestDemotedWalksAreNotMistakenForOthers(t *testing.T) {
	g := testgraph.Cycle(3)
	problems := []rank.Problem{{Graph: g}, {Graph: g, Demotion: []float64{1, 0, 0}}, {Graph: g, Demotion: []float64{0, 0.5, 0}}}
	results, err := rank.SolveAll(t.Context(), problems, rank.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range problems {
		confirm(t, p, results[i])
	}
}

func TestBadDemotionsAreRefused(t *testing.T) {
	labels := []float64{0, math.NaN()}
	for want, p := range map[string]rank.Problem{
		`node "1" has a value out of range`: {Method: rank.TrustRank, Labels: labels, Demotion: []float64{0, -1}},
		`node "0" has a value out of range`: {Demotion: []float64{1.5, 0}},
		"a demotion below 1":                {Demotion: []float64{1, 1}},
		"1 demotions for 2 nodes":           {Demotion: []float64{0}},
		"for PageRank and TrustRank":        {Method: rank.SpamMass, Labels: labels, Demotion: []float64{0, 0}},
	} {
		p.Graph = testgraph.Cycle(2)
		if _, err := rank.Solve(t.Context(), p, rank.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
