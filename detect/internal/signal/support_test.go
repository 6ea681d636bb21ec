package signal

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

const supportTestNodes = 600

// copiedWeb returns a graph in which nodes link within their site of 20, each site as densely as
// it likes, and at random to the earlier nodes. Its i-th node has the name i and the number order[i].
func copiedWeb(t *testing.T, order []int) *csr.Graph {
	rng, names := rand.New(rand.NewPCG(1, 0)), make([]string, len(order))
	g := testgraph.Build(len(order), func(b *csr.Builder) {
		for i, u := range order {
			names[u] = strconv.Itoa(i)
			site := i / 20
			for j := range order {
				within := j/20 == site && rng.IntN(10) <= site%10
				if j != i && (within || rng.IntN(20+j) == 0 && rng.IntN(2) == 0 || rng.IntN(2000) == 0) {
					b.Add(uint32(u), uint32(order[j]))
				}
			}
		}
	})
	g, err := csr.New(t.Context(), g.Out(), csr.TextNames(names), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// runMethods runs them for each list of hidden nodes, the last of which must be empty.
func runMethods(t *testing.T, g *csr.Graph, labels []Label, hidden ...[]uint32) (in *Inputs, sets []*Shown) {
	in = &Inputs{Backend: backend.New(shard.Whole(g), backend.Settings{Damping: 0.85, LambdaNorm: 1})}
	var err error
	in.Labels, err = NewLabels(in.shard(), labels, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, nodes := range hidden {
		sets = append(sets, in.Labels.Hide(nodes))
	}
	in.Methods, err = FindStructures(t.Context(), in)
	if err == nil {
		err = errors.Join(in.Methods.MeasureSupport(t.Context(), in), in.Methods.SpreadLabels(t.Context(), in, sets, false))
	}
	if err != nil {
		t.Fatal(err)
	}
	return in, sets
}

// powerMethod returns the scores of a walk that restarts at the nodes that pass a test.
func powerMethod(g *csr.Graph, restartsAt func(u int) bool) []float64 {
	x := make([]float64, g.Nodes())
	for range 200 {
		next := make([]float64, len(x))
		for u := range x {
			if restartsAt(u) {
				next[u]++
			}
			for _, v := range g.Out().Row(uint32(u)) {
				next[v] += 0.85 * x[u] / float64(g.Out().Degree(uint32(u)))
			}
		}
		x = next
	}
	sum := stat.Mean(x, nil) * float64(len(x))
	for u := range x {
		x[u] /= sum
	}
	return x
}

// exactSupport computes the signals from their definitions, as a row stores them.
func exactSupport(g *csr.Graph) (signals [supportSignals][]float64) {
	n, linkers := uint32(g.Nodes()), g.In().Row
	rank := powerMethod(g, func(int) bool { return true })
	least := slices.Sorted(slices.Values(rank))[n-1-n/nodesPerTopNode]
	trust := powerMethod(g, func(u int) bool { return rank[u] >= least })
	likeness := make([]float64, n)
	for u := range n {
		for v := range u {
			shared := countCommon(linkers(u), linkers(v))
			alike := float64(shared) / float64(len(linkers(u))+len(linkers(v))-shared+imaginedLinkers)
			likeness[u], likeness[v] = max(likeness[u], alike), max(likeness[v], alike)
		}
	}
	for u := range n {
		var values [supportSignals]float64
		count, supporters := float64(len(linkers(u))), slices.Clone(linkers(u))
		for _, v := range linkers(u) {
			values[distrust] -= math.Log(trust[v]/rank[v]+leastTrust) / count
			values[twins] += likeness[v] / count
			supporters = append(supporters, linkers(v)...)
		}
		slices.Sort(supporters)
		values[fewSupporters] = math.Log((count + 1) / float64(len(slices.Compact(supporters))+1))
		for signal, value := range values {
			signals[signal] = append(signals[signal], value)
		}
	}
	return signals
}

func TestSupportIsNearItsDefinition(t *testing.T) {
	g := copiedWeb(t, rand.New(rand.NewPCG(2, 0)).Perm(supportTestNodes))
	in, _ := runMethods(t, g, nil, nil)
	// The distrust is only rounded. The others have the error of a sketch.
	meanErrors := [supportSignals]float64{distrust: 0.02, twins: 0.05, fewSupporters: 0.18}
	for signal, want := range exactSupport(g) {
		var got []float64
		var meanError float64
		for u := range want {
			got = append(got, in.Methods.support.get(uint32(u), signal))
			meanError += math.Abs(got[u]-want[u]) / supportTestNodes
		}
		if correlation := stat.Correlation(got, want, nil); meanError > meanErrors[signal] || !(correlation > 0.95) {
			t.Errorf("%s has a mean error of %.3f and a correlation of %.3f", supportFamily.Signals[signal].Name, meanError, correlation)
		}
	}
}

func TestSupportDoesNotDependOnTheNodesNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	first, second := rng.Perm(supportTestNodes), rng.Perm(supportTestNodes)
	a, _ := runMethods(t, copiedWeb(t, first), nil, nil)
	b, _ := runMethods(t, copiedWeb(t, second), nil, nil)
	for i := range first {
		x, y := a.Methods.support[first[i]], b.Methods.support[second[i]]
		// The error of a walk can tip the rounding of the distrust.
		if x[twins] != y[twins] || x[fewSupporters] != y[fewSupporters] || max(x[distrust], y[distrust])-min(x[distrust], y[distrust]) > 1 {
			t.Fatalf("node %d has the codes %v and %v", i, x, y)
		}
	}
}
