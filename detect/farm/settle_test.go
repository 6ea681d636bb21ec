package farm

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// requireTarjansFarms fails unless Tarjan's algorithm finds the same farms in g.
func requireTarjansFarms(t rapid.TB, g *csr.Graph, got Result, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	want, _, _, err := findFarms(context.Background(), g, Options{Method: Tarjan})
	if err != nil || !reflect.DeepEqual(got.Farms, want.Farms) {
		t.Fatalf("%d farms after %d iterations, but %d by Tarjan's algorithm, or other ones (%v)", len(got.Farms), got.Iterations, len(want.Farms), err)
	}
}

func TestSweepsMissNoFarmWheneverTheyStop(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := testgraph.Small(t)
		if rapid.Bool().Draw(t, "sites") {
			g = testgraph.Sites(1000, rapid.Bool().Draw(t, "weighted"), rapid.Uint64().Draw(t, "seed"))
		}
		if g.Nodes() == 0 {
			return
		}
		res, _, err := bySweeps(t.Context(), g, Options{MaxIterations: rapid.IntRange(1, 100).Draw(t, "rounds")})
		requireTarjansFarms(t, g, res, err)
	})
}

// All the mass that a ring gets stays in it, evenly spread in the end, and the other
// nodes drain.
func TestSweepsLeaveOnlyTheFarmInTheSupport(t *testing.T) {
	g := testgraph.Of(7, [2]uint32{0, 2}, [2]uint32{2, 1}, [2]uint32{1, 0}, [2]uint32{3, 0}, [2]uint32{3, 4}, [2]uint32{4, 3}, [2]uint32{4, 5}, [2]uint32{6, 5})
	support, res, err := settle(t.Context(), g, Options{})
	got := slices.Collect(support.InWords(0, len(support)))
	if err != nil || !res.Settled || res.Residual > 1e-3 || !slices.Equal(got, []uint32{0, 1, 2}) {
		t.Errorf("the support is %v: %+v, %v", got, res, err)
	}
}

func TestASlowLeakDoesNotBringInTheWholeGraph(t *testing.T) {
	// 0 and 1 leak to the dangling node 2, and to the farm of 3 and 4. 5 and 6 are another.
	g := testgraph.Of(7, [2]uint32{0, 1}, [2]uint32{1, 0}, [2]uint32{1, 2}, [2]uint32{1, 3}, [2]uint32{3, 4}, [2]uint32{4, 3}, [2]uint32{5, 6}, [2]uint32{6, 5})
	support := nodeset.New(7)
	support.Add(0)
	support.Add(6)
	marks, err := completeSupport(t.Context(), g.Out(), support)
	if err != nil || !slices.Equal(marks, []bool{5: true, 6: true}) {
		t.Errorf("marked: %v, %v", marks, err)
	}
}

func TestStalledSweepsGiveWayToIDR(t *testing.T) {
	// A walker needs millions of steps to reach the end of this chain.
	const n = 3000
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := uint32(1); u < n; u++ {
			b.Add(u, u-1)
			b.Add(u, min(u+1, n-1))
		}
	})
	if res, _, err := bySweeps(t.Context(), g, Options{}); err != nil || res.Settled || res.Status != krylov.Stalled {
		t.Fatalf("the sweeps give %+v, %v", res, err)
	}
	res, _, err := bySweepsOrIDR(t.Context(), g, Options{})
	if err != nil || res.Settled || res.Status != krylov.Converged || res.Residual > 1e-12 || res.Support != 0 {
		t.Errorf("IDR(s) then gives %+v, %v", res, err)
	}
}

func TestOnlyALargeGraphStopsByItsSupport(t *testing.T) {
	g := testgraph.Sites(testgraph.Large(1_400_000), false, 1)
	res, _, err := byEigenvector(t.Context(), g, Options{})
	requireTarjansFarms(t, g, res, err)
	if large := int64(g.Nodes())+g.Arcs() >= sweptSize; res.Status != krylov.Converged || res.Settled != large {
		t.Errorf("%d nodes: %v, settled: %v", g.Nodes(), res.Status, res.Settled)
	}
}
