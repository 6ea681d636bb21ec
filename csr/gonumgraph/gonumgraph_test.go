package gonumgraph_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/gonumgraph"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// denseOf returns the adjacency matrix, read straight from the rows.
func denseOf(g *csr.Graph) *mat.Dense {
	a, out := mat.NewDense(g.Nodes(), g.Nodes(), nil), g.Out()
	for u := range g.Nodes() {
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			a.Set(u, int(out.Neighbors[arc]), out.Weight(arc))
		}
	}
	return a
}

// simpleOf returns gonum's own graph with the same arcs, but for self-loops.
func simpleOf(g *csr.Graph) *simple.WeightedDirectedGraph {
	own, a := simple.NewWeightedDirectedGraph(0, math.Inf(1)), denseOf(g)
	for u := range g.Nodes() {
		own.AddNode(simple.Node(u))
	}
	for u := range g.Nodes() {
		for v, w := range a.RawRowView(u) {
			if w > 0 && u != v {
				own.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: w})
			}
		}
	}
	return own
}

func TestGonumsAlgorithmsSeeTheSameGraph(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := testgraph.Small(rt)
		view, own := gonumgraph.Directed(g), simpleOf(g)
		if got, want := len(topo.TarjanSCC(view)), len(topo.TarjanSCC(own)); got != want {
			rt.Fatalf("%d components, want %d", got, want)
		}
		got, want := path.DijkstraFrom(view.Node(0), view), path.DijkstraFrom(own.Node(0), own)
		for v := range int64(g.Nodes()) {
			if got.WeightTo(v) != want.WeightTo(v) {
				rt.Fatalf("node %d is at distance %v, want %v", v, got.WeightTo(v), want.WeightTo(v))
			}
			for _, u := range graph.NodesOf(view.To(v)) {
				if u.ID() != v && !own.HasEdgeFromTo(u.ID(), v) {
					rt.Fatalf("node %d does not link to %d", u.ID(), v)
				}
			}
		}
		copied, err := gonumgraph.Copy(t.Context(), own, csr.Options{})
		if err != nil {
			rt.Fatal(err)
		}
		loopless := denseOf(g)
		for u := range g.Nodes() {
			loopless.Set(u, u, 0)
		}
		if !mat.Equal(denseOf(copied), loopless) {
			rt.Fatal("the copy differs")
		}
	})
}

func TestAbsentNodesAndEdgesAreNil(t *testing.T) {
	view := gonumgraph.Directed(testgraph.Path(2))
	if view.Node(2) != nil || view.Node(-1) != nil || view.Edge(1, 0) != nil || view.Edge(1<<32, 1) != nil || view.From(5).Len() != 0 {
		t.Error("the view has more than the graph")
	}
}

func TestMatrixMatchesADenseOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := testgraph.Small(t)
		view, want := gonumgraph.Matrix(g), denseOf(g)
		byRows, byCols := mat.NewDense(g.Nodes(), g.Nodes(), nil), mat.NewDense(g.Nodes(), g.Nodes(), nil)
		view.(mat.NonZeroDoer).DoNonZero(byRows.Set)
		for j := range g.Nodes() {
			view.(mat.ColNonZeroDoer).DoColNonZero(j, byCols.Set)
		}
		if !mat.Equal(view, want) || !mat.Equal(view.T(), want.T()) || !mat.Equal(byRows, want) || !mat.Equal(byCols, want) {
			t.Fatal("the matrices differ")
		}
	})
	if err := mat.Maybe(func() { gonumgraph.Matrix(testgraph.Path(2)).At(0, 2) }); err == nil {
		t.Error("a column past the last was read")
	}
}

func TestOperatorMultipliesEveryKindOfMatrix(t *testing.T) {
	const n = 7
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(count int) []float64 {
		values := make([]float64, count)
		for i := range values {
			values[i] = rng.NormFloat64()
		}
		return values
	}
	for _, a := range []mat.Matrix{
		gonumgraph.Matrix(testgraph.Figure1()),
		mat.NewDense(n, n, random(n*n)),
		mat.NewSymDense(n, random(n*n)),
		mat.NewTriDense(n, mat.Upper, random(n*n)),
		mat.NewBandDense(n, n, 1, 2, random(4*n)),
		mat.NewSymBandDense(n, 2, random(3*n)),
		mat.NewDiagDense(n, random(n)),
	} {
		for _, a := range []mat.Matrix{a, a.T()} {
			x, got := random(n), random(n)
			var want mat.VecDense
			want.MulVec(mat.DenseCopyOf(a), mat.NewVecDense(n, x))
			err := gonumgraph.Operator(a, csr.Options{})(t.Context(), got, x)
			if err != nil || !floats.EqualApprox(got, want.RawVector().Data, 1e-14) {
				t.Errorf("%T: got %v, %v", a, got, err)
			}
		}
	}
}

func TestLanczosFindsGonumsEigenvalue(t *testing.T) {
	const n = 60
	rng := rand.New(rand.NewPCG(2, 2))
	g := testgraph.Build(n, func(b *csr.Builder) {
		for range 3 * n {
			u, v, w := rng.Uint32N(n), rng.Uint32N(n), rng.Float64()
			b.AddWeighted(u, v, w)
			b.AddWeighted(v, u, w)
		}
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, denseOf(g).RawMatrix().Data), false) {
		t.Fatal("gonum found no eigenvalues")
	}
	p := krylov.EigenProblem{A: gonumgraph.Operator(gonumgraph.Matrix(g), csr.Options{}), Size: n}
	r, err := krylov.SolveEigen(t.Context(), p, krylov.LanczosOptions{})
	if want := slices.Min(eigen.Values(nil)); err != nil || math.Abs(r.Value-want) > 1e-9 {
		t.Errorf("got %v, %v; want %v", r.Value, err, want)
	}
}

func TestOperatorRefusesWhatDoesNotFit(t *testing.T) {
	dst, x := make([]float64, 2), make([]float64, 2)
	for _, a := range []mat.Matrix{nil, mat.NewDense(2, 3, nil), mat.NewDense(3, 3, nil)} {
		if gonumgraph.Operator(a, csr.Options{})(t.Context(), dst, x) == nil {
			t.Errorf("%v was multiplied", a)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := gonumgraph.Operator(mat.NewDense(2, 2, nil), csr.Options{})(ctx, dst, x); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestNoReaderIsLinked(t *testing.T) {
	linked, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(linked), "gonum/mat") {
		t.Fatalf("go list gives %q, %v", linked, err)
	}
	for name := range strings.Lines(string(linked)) {
		if strings.Contains(name, "parquet") || strings.Contains(name, "csr/formats") {
			t.Errorf("the package links %s", name)
		}
	}
}

func TestCopyNamesNodesByIDAndKeepsWeights(t *testing.T) {
	undirected := simple.NewWeightedUndirectedGraph(0, 0)
	undirected.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(9), T: simple.Node(-2), W: 0.5})
	undirected.AddNode(simple.Node(4))
	g, err := gonumgraph.Copy(t.Context(), undirected, csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	names := []string{g.Names().Name(0), g.Names().Name(1), g.Names().Name(2)}
	if got := fmt.Sprint(names, g.Out()); got != "[-2 4 9] {[0 1 1 2] [2 0] [0.5 0.5]}" {
		t.Errorf("got %s", got)
	}
}
