package rank_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func harmonic(t rapid.TB, g *csr.Graph, opts rank.HarmonicOptions) rank.HarmonicResult {
	t.Helper()
	res, err := rank.Harmonic(context.Background(), rank.HarmonicProblem{Graph: g}, opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// harmonicByGonum returns the exact scores, from all shortest paths.
func harmonicByGonum(g *csr.Graph) map[int64]float64 {
	plain := simple.NewDirectedGraph()
	for u := range uint32(g.Nodes()) {
		for _, v := range g.Out().Row(u) {
			if u != v {
				plain.SetEdge(simple.Edge{F: simple.Node(u), T: simple.Node(v)})
			}
		}
	}
	return network.Harmonic(plain, path.DijkstraAllPaths(plain))
}

func TestHarmonicIsNearGonums(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := testgraph.Small(rt)
		got, want := harmonic(rt, g, rank.HarmonicOptions{Registers: 1024, Passes: 2}), harmonicByGonum(g)
		for u, score := range got.Scores {
			if exact := want[int64(u)]; !(math.Abs(score-exact) <= 3*got.RelativeError*exact) {
				rt.Fatalf("node %d has the score %v, want %v", u, score, exact)
			}
		}
		if err := rank.CheckHarmonic(t.Context(), rank.HarmonicProblem{Graph: g}, got); err != nil {
			rt.Fatal(err)
		}
	})
}

// A root that 3,000 nodes reach through one other has all of its error from one large set, which is the worst case.
func TestHarmonicErrsAsItStates(t *testing.T) {
	const leaves, seeds, exact = 3000, 400, 1 + 3000/2.0
	g := testgraph.Build(leaves+2, func(b *csr.Builder) {
		b.Add(1, 0)
		for u := range uint32(leaves) {
			b.Add(u+2, 1)
		}
	})
	var res rank.HarmonicResult
	var ratios []float64
	for seed := range uint64(seeds) {
		res = harmonic(t, g, rank.HarmonicOptions{Registers: 32, Passes: 2, Seed: seed})
		ratios = append(ratios, res.Scores[0]/exact)
	}
	mean, deviation := stat.MeanStdDev(ratios, nil)
	if math.Abs(mean-1) > 3*res.RelativeError/math.Sqrt(seeds) || math.Abs(deviation/res.RelativeError-1) > 0.15 {
		t.Errorf("the estimates are %.3f ± %.3f of the truth, and the stated error is %.3f", mean, deviation, res.RelativeError)
	}
}

// On a long path few sketches change in most rounds, so those visit only successors.
func TestHarmonicOnALongPath(t *testing.T) {
	const n = 3000
	res, exact := harmonic(t, testgraph.Path(n), rank.HarmonicOptions{}), 0.0
	for u, score := range res.Scores {
		if !(math.Abs(score-exact) <= 2*res.RelativeError*exact) {
			t.Fatalf("node %d has the score %v, want %v", u, score, exact)
		}
		exact += 1 / float64(u+1)
	}
	if res.Rounds < n*9/10 || res.Rounds >= n {
		t.Errorf("the balls grew for %d rounds", res.Rounds)
	}
}

func TestHarmonicDependsOnNeitherThreadsNorOrder(t *testing.T) {
	const n = 40_000
	sites := testgraph.Sites(n, false, 1)
	var first []float64
	for threads := 1; threads <= 2; threads++ {
		order, names := rand.New(rand.NewPCG(uint64(threads), 0)).Perm(n), make([]string, n)
		shuffled := testgraph.Build(n, func(b *csr.Builder) {
			for i, u := range order {
				names[u] = strconv.Itoa(i)
				for _, j := range sites.Out().Row(uint32(i)) {
					b.Add(uint32(u), uint32(order[j]))
				}
			}
		})
		g, err := csr.New(t.Context(), shuffled.Out(), csr.TextNames(names), csr.Options{})
		if err != nil {
			t.Fatal(err)
		}
		res := harmonic(t, g, rank.HarmonicOptions{Passes: 2, Threads: threads})
		if err := rank.CheckHarmonic(t.Context(), rank.HarmonicProblem{Graph: g}, res); err != nil {
			t.Error(err)
		}
		scores := make([]float64, n)
		for i, u := range order {
			scores[i] = res.Scores[u]
		}
		if first != nil && !slices.Equal(first, scores) {
			t.Error("the scores differ")
		}
		first = scores
	}
}

func TestHarmonicOfNoNodes(t *testing.T) {
	if res := harmonic(t, testgraph.Of(0), rank.HarmonicOptions{}); len(res.Scores) != 0 || res.Rounds != 0 {
		t.Errorf("got %+v", res)
	}
}
