package farm_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

var methods = []farm.Method{farm.Auto, farm.Tarjan, farm.Eigenvector}

// solved returns the farms of g, once the methods have agreed and Check has passed.
func solved(t rapid.TB, g *csr.Graph, methods ...farm.Method) farm.Result {
	t.Helper()
	ctx, p := context.Background(), farm.Problem{Graph: g}
	var first farm.Result
	for i, method := range methods {
		res, err := farm.Solve(ctx, p, farm.Options{Method: method, Threads: 1 + 2*i})
		if i == 0 && err == nil {
			first, err = res, farm.Check(ctx, p, res)
		}
		if err != nil || res.Status != krylov.Converged {
			t.Fatalf("%v: %v after %d iterations at %g, %v", method, res.Status, res.Iterations, res.Residual, err)
		}
		if !reflect.DeepEqual(res.Farms, first.Farms) || res.Irreducible != first.Irreducible {
			t.Fatalf("%v finds %d farms and %v %d, or other ones", method, len(res.Farms), methods[0], len(first.Farms))
		}
	}
	return first
}

func TestFiguresOfThePaper(t *testing.T) {
	one := solved(t, testgraph.Figure1(), methods...)
	if len(one.Farms) != 1 || !slices.Equal(one.Farms[0].Nodes, []uint32{0, 1}) {
		t.Errorf("Fig. 1 has the farms %+v", one.Farms)
	}
	for range one.Eigenvectors() {
		t.Error("one farm gives an eigenvector")
	}
	two := solved(t, testgraph.Figure2(), methods...)
	want := []farm.Farm{
		{Nodes: []uint32{0, 1}, Period: 2, InLinks: 1, Stationary: []float64{0.5, 0.5}},
		{Nodes: []uint32{3, 6}, Period: 2, InLinks: 2, Stationary: []float64{0.5, 0.5}},
	}
	if !reflect.DeepEqual(two.Farms, want) {
		t.Errorf("Fig. 2 has the farms %+v", two.Farms)
	}
	weights := []float64{1, 2, 3, 4, 5, 6, 7}
	two.Demote(weights, 0.5)
	if !slices.Equal(weights, []float64{0.5, 1, 3, 2, 5, 6, 3.5}) || two.Farms[1].Mass(weights) != 5.5 {
		t.Errorf("demoted: %v", weights)
	}
	if got := two.Membership(7); !slices.Equal(got, []int32{0, 0, -1, 1, -1, -1, 1}) {
		t.Errorf("membership: %v", got)
	}
}

// The paper's theorem, on the dense Google matrix A: the farms give eigenvectors
// for the eigenvalue p, and as many as the null space of A − p·I has dimensions.
func TestSecondEigenvectorsOfTheGoogleMatrix(t *testing.T) {
	const p = 0.85
	rapid.Check(t, func(t *rapid.T) {
		// Several graphs side by side, with few dangling nodes, have several farms.
		var parts []*csr.Graph
		for range 3 {
			parts = append(parts, testgraph.Small(t))
		}
		g := testgraph.Build(1, func(b *csr.Builder) {
			base := uint32(0)
			for _, part := range parts {
				for u := range uint32(part.Nodes()) {
					for _, v := range part.Out().Row(u) {
						b.AddWeighted(base+u, base+v, float64(1+(u+v)%3))
					}
					if in := part.In().Row(u); part.Out().Degree(u) == 0 && len(in) > 0 {
						b.Add(base+u, base+in[0])
					}
				}
				base += uint32(part.Nodes())
			}
		})
		n, out, res := g.Nodes(), g.Out(), solved(t, g, methods...)
		shifted := mat.NewDense(n, n, nil)
		for u := range uint32(n) {
			column := slices.Repeat([]float64{(1 - p) / float64(n)}, n)
			if out.Degree(u) == 0 {
				floats.AddConst(p/float64(n), column)
			}
			for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
				column[out.Neighbors[arc]] += p * out.Weight(arc) / out.Strength(u)
			}
			column[u] -= p
			shifted.SetCol(int(u), column)
		}
		found := 0
		for _, e := range res.Eigenvectors() {
			x := mat.NewVecDense(n, nil)
			for i, u := range e.Nodes {
				x.SetVec(int(u), e.Values[i])
			}
			size := x.Norm(1)
			x.MulVec(shifted, x)
			if x.Norm(1) > p*e.Residual+1e-14 || math.Abs(size-2) > 1e-14 {
				t.Fatalf("a vector of norm %v has the residual %g, reported as %g", size, x.Norm(1), e.Residual)
			}
			found++
		}
		var svd mat.SVD
		if !svd.Factorize(shifted, mat.SVDNone) || n-svd.Rank(1e-12) != found {
			t.Fatalf("%d eigenvectors for a null space of %d dimensions", found, n-svd.Rank(1e-12))
		}
	})
}

func TestMethodsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { solved(t, testgraph.Small(t), methods...) })
	for _, weighted := range []bool{false, true} {
		if res := solved(t, testgraph.Sites(40_000, weighted, 1), methods...); len(res.Farms) < 50 {
			t.Errorf("only %d farms", len(res.Farms))
		}
	}
}

// Among many isolated nodes, the trapped ones are few enough to be searched in a copy.
func TestFewTrappedNodes(t *testing.T) {
	const spacing = 40
	for _, weighted := range []bool{false, true} {
		sites := testgraph.Sites(5000, weighted, 3)
		out := sites.Out()
		// Groups of four nodes stay next to each other.
		spread := func(u uint32) uint32 { return u/4*4*spacing + u%4 }
		g := testgraph.Build(spacing*sites.Nodes(), func(b *csr.Builder) {
			for u := range uint32(sites.Nodes()) {
				for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
					b.AddWeighted(spread(u), spread(out.Neighbors[arc]), out.Weight(arc))
				}
			}
		})
		if got, want := solved(t, g, farm.Auto, farm.Tarjan), solved(t, sites, farm.Tarjan); len(got.Farms) != len(want.Farms) || len(got.Farms) == 0 {
			t.Errorf("%d farms, want %d", len(got.Farms), len(want.Farms))
		}
	}
}

// entered returns the farm that fill makes of the nodes below n, with a link in.
func entered(n uint32, fill func(b *csr.Builder, u uint32)) *csr.Graph {
	return testgraph.Build(0, func(b *csr.Builder) {
		for u := range n {
			fill(b, u)
		}
		b.Add(n, 0)
	})
}

func TestPeriod57(t *testing.T) {
	// Layer 0 is one node and each of the other 56 is width nodes, fully linked to
	// the next. Every layer holds 1/57.
	for _, width := range []uint32{1, 3} {
		layer := func(u uint32) uint32 { return (u + width - 1) / width }
		n := 1 + 56*width
		f := solved(t, entered(n, func(b *csr.Builder, u uint32) {
			for v := range n {
				if layer(v) == (layer(u)+1)%57 {
					b.Add(u, v)
				}
			}
		}), methods...).Farms[0]
		want := slices.Repeat([]float64{1.0 / 57 / float64(width)}, int(n))
		want[0] = 1.0 / 57
		if f.Period != 57 || floats.Distance(f.Stationary, want, 1) > 1e-10 {
			t.Errorf("width %d: period %d, stationary %v", width, f.Period, f.Stationary)
		}
	}
}

// A chain of pages with "next" and "previous" links mixes too slowly for any
// Krylov method alone. Detailed balance gives its distribution.
func TestChainsOfPages(t *testing.T) {
	for _, c := range []struct {
		pages uint32
		next  float64
	}{{20_000, 1.0001}, {3000, 2}, {64, 1e9}, {64, 1e-9}, {500, 1e9}, {500, 1e-9}, {3000, 0.5}} {
		g := entered(c.pages, func(b *csr.Builder, u uint32) {
			if u > 0 {
				b.Add(u, u-1)
				b.AddWeighted(u-1, u, c.next)
			}
		})
		want := make([]float64, c.pages) // logarithms at first
		for u := uint32(1); u < c.pages; u++ {
			want[u] = want[u-1] + math.Log(c.next/g.Out().Strength(u-1)*g.Out().Strength(u))
		}
		total := floats.LogSumExp(want)
		for u := range want {
			want[u] = math.Exp(want[u] - total)
		}
		if d := floats.Distance(solved(t, g, methods...).Farms[0].Stationary, want, 1); !(d < 1e-5) {
			t.Errorf("%+v: the distribution is off by %g", c, d)
		}
	}
}

func TestDegenerateGraphs(t *testing.T) {
	long := testgraph.Large(5_000_000)
	for _, c := range []struct {
		name        string
		graph       *csr.Graph
		farms       int
		irreducible bool
	}{
		{"empty", testgraph.Of(0), 0, false},
		{"one node", testgraph.Of(1), 0, false},
		{"only dangling nodes", testgraph.Of(100), 0, false},
		{"one self-loop", testgraph.Cycle(1), 0, true},
		{"a self-loop and a node", testgraph.Of(2, [2]uint32{0, 0}), 1, false},
		{"path", testgraph.Path(1000), 0, false},
		{"cycle", testgraph.Cycle(1000), 0, true},
		{"long path", testgraph.Path(long), 0, false},
		{"long cycle", testgraph.Cycle(long), 0, true},
	} {
		use := methods
		if c.graph.Nodes() == long {
			use = methods[:2]
		}
		if res := solved(t, c.graph, use...); len(res.Farms) != c.farms || res.Irreducible != c.irreducible {
			t.Errorf("%s: %d farms, irreducible %v", c.name, len(res.Farms), res.Irreducible)
		}
	}
}

// The farm is a star. At its full size it is large enough to be given all the threads.
func TestGiantFarm(t *testing.T) {
	leaves := testgraph.Large(1 << 20)
	f := solved(t, entered(uint32(leaves)+1, func(b *csr.Builder, u uint32) {
		if u > 0 {
			b.Add(u, 0)
			b.Add(0, u)
		}
	}), farm.Auto).Farms[0]
	if f.Period != 2 || math.Abs(f.Stationary[0]-0.5) > 1e-12 || math.Abs(f.Stationary[7]*float64(leaves)-0.5) > 1e-9 {
		t.Errorf("period %d, hub %v, leaf %v", f.Period, f.Stationary[0], f.Stationary[7])
	}
}

func TestAnUnfinishedSolveSaysSoAndInventsNoFarm(t *testing.T) {
	g := testgraph.Sites(20_000, false, 2)
	truth := solved(t, g, farm.Auto)
	for _, limit := range []int{1, 5, 42} {
		res, err := farm.Solve(t.Context(), farm.Problem{Graph: g}, farm.Options{Method: farm.Eigenvector, MaxIterations: limit, Tolerance: 1e-25})
		if err != nil || res.Status == krylov.Converged || res.Iterations > limit || len(res.Farms) == 0 {
			t.Fatalf("limit %d: %v after %d iterations with %d farms, %v", limit, res.Status, res.Iterations, len(res.Farms), err)
		}
		for _, f := range res.Farms {
			if !slices.ContainsFunc(truth.Farms, func(other farm.Farm) bool { return slices.Equal(f.Nodes, other.Nodes) }) {
				t.Errorf("limit %d: %v is no farm", limit, f.Nodes)
			}
		}
	}
}

func TestCheckRejects(t *testing.T) {
	g := testgraph.Figure2()
	for name, spoil := range map[string]func(r *farm.Result){
		"missing":      func(r *farm.Result) { r.Farms = r.Farms[:1] },
		"twice":        func(r *farm.Result) { r.Farms = append(r.Farms, r.Farms[0]) },
		"merged":       func(r *farm.Result) { r.Farms = []farm.Farm{{Nodes: []uint32{0, 1, 3, 6}, Period: 2, InLinks: 3}} },
		"open":         func(r *farm.Result) { r.Farms = append(r.Farms, farm.Farm{Nodes: []uint32{2, 4}, Period: 2}) },
		"dangling":     func(r *farm.Result) { r.Farms = append(r.Farms, farm.Farm{Nodes: []uint32{5}, InLinks: 1}) },
		"period":       func(r *farm.Result) { r.Farms[0].Period = 1 },
		"links":        func(r *farm.Result) { r.Farms[0].InLinks++ },
		"unsteady":     func(r *farm.Result) { r.Farms[0].Stationary = []float64{0.4, 0.6} },
		"unnormalised": func(r *farm.Result) { r.Farms[0].Stationary = []float64{1, 1} },
		"irreducible":  func(r *farm.Result) { *r = farm.Result{Irreducible: true} },
	} {
		res := solved(t, g, farm.Auto)
		spoil(&res)
		if farm.Check(t.Context(), farm.Problem{Graph: g}, res) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestBadInputAndCancellation(t *testing.T) {
	p := farm.Problem{Graph: testgraph.Figure2()}
	if _, err := farm.Solve(t.Context(), farm.Problem{}, farm.Options{}); err == nil {
		t.Error("no graph: no error")
	}
	for _, opts := range []farm.Options{{Method: 9}, {Tolerance: math.NaN()}, {MaxIterations: -1}, {Shadow: 1000}} {
		if _, err := farm.Solve(t.Context(), p, opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range methods {
		if _, err := farm.Solve(ctx, p, farm.Options{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: got %v", method, err)
		}
	}
}
