package scc_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/scc"
)

// solved returns the components of p, once every method has agreed with Check.
func solved(t rapid.TB, p scc.Problem) scc.Result {
	t.Helper()
	ctx := context.Background()
	want, err := scc.Solve(ctx, p, scc.Options{Method: scc.Tarjan})
	if err == nil {
		err = scc.Check(ctx, p, want)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, threads := range []int{1, 8} {
		got, err := scc.Solve(ctx, p, scc.Options{Threads: threads})
		if err != nil || got.Count != want.Count || !slices.Equal(got.Component, want.Component) {
			t.Fatalf("%d threads find %d components and Tarjan %d, or other ones; error %v", threads, got.Count, want.Count, err)
		}
	}
	return want
}

func TestAgainstGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := scc.Problem{Graph: testgraph.Small(t)}
		n := p.Graph.Nodes()
		if rapid.Bool().Draw(t, "subset") {
			p.Within = rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "within")
		}
		included := func(u uint32) bool { return p.Within == nil || p.Within[u] }
		oracle := simple.NewDirectedGraph()
		for u := range uint32(n) {
			if included(u) && oracle.Node(int64(u)) == nil {
				oracle.AddNode(simple.Node(u))
			}
			for _, v := range p.Graph.Out().Row(u) {
				if u != v && included(u) && included(v) {
					oracle.SetEdge(simple.Edge{F: simple.Node(u), T: simple.Node(v)})
				}
			}
		}
		res, want := solved(t, p), topo.TarjanSCC(oracle)
		if res.Count != len(want) {
			t.Fatalf("%d components, want %d", res.Count, len(want))
		}
		for _, members := range want {
			c := res.Component[members[0].ID()]
			for _, u := range members {
				if res.Component[u.ID()] != c || int(res.Sizes()[c]) != len(members) {
					t.Fatalf("the component of node %d is not %v", u.ID(), members)
				}
			}
		}
	})
}

// A node's period divides every k for which it has a closed walk of k arcs.
func TestClosedAndPeriodsByBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := testgraph.Small(t)
		n, res := g.Nodes(), solved(t, scc.Problem{Graph: g})
		adjacency, leaks := mat.NewDense(n, n, nil), make([]bool, res.Count)
		var leaders, wantClosed []uint32
		for u := range uint32(n) {
			if int(res.Component[u]) == len(leaders) {
				leaders = append(leaders, u)
			}
			for _, v := range g.Out().Row(u) {
				adjacency.Set(int(u), int(v), 1)
				leaks[res.Component[u]] = leaks[res.Component[u]] || res.Component[u] != res.Component[v]
			}
		}
		wantPeriods, walks := make([]int, res.Count), mat.DenseCopyOf(adjacency)
		for k := 1; k <= n; k++ {
			for u, c := range res.Component {
				for b := k; walks.At(u, u) > 0 && b != 0; {
					wantPeriods[c], b = b, wantPeriods[c]%b
				}
			}
			walks.Mul(walks, adjacency)
		}
		for c, leaking := range leaks {
			if !leaking {
				wantClosed = append(wantClosed, uint32(c))
			}
		}
		if got, err := scc.Closed(t.Context(), g, res, scc.Options{}); err != nil || !slices.Equal(got, wantClosed) {
			t.Fatalf("closed: %v, %v; want %v", got, err, wantClosed)
		}
		if got, err := scc.Periods(t.Context(), g, res, leaders, scc.Options{}); err != nil || !slices.Equal(got, wantPeriods) {
			t.Fatalf("periods: %v, %v; want %v", got, err, wantPeriods)
		}
	})
}

func TestManyTasks(t *testing.T) {
	g := testgraph.Sites(150_000, false, 1)
	for _, g := range []*csr.Graph{g, g.Reverse()} {
		if sizes := solved(t, scc.Problem{Graph: g}).Sizes(); slices.Max(sizes) < 10_000 {
			t.Errorf("the largest component has only %d nodes, so the searches went untested", slices.Max(sizes))
		}
	}
}

func TestDegenerateGraphs(t *testing.T) {
	long := testgraph.Large(5_000_000)
	for _, c := range []struct {
		name                       string
		graph                      *csr.Graph
		components, closed, period int
	}{
		{"empty", testgraph.Of(0), 0, 0, 0},
		{"one node", testgraph.Of(1), 1, 1, 0},
		{"a self-loop", testgraph.Cycle(1), 1, 1, 1},
		{"only dangling nodes", testgraph.Of(70), 70, 70, 0},
		{"path", testgraph.Path(long), long, 1, 0},
		{"cycle", testgraph.Cycle(long), 1, 1, long},
	} {
		res := solved(t, scc.Problem{Graph: c.graph})
		closed, err := scc.Closed(t.Context(), c.graph, res, scc.Options{})
		if err != nil || res.Count != c.components || len(closed) != c.closed {
			t.Errorf("%s: %d components, %d closed, %v", c.name, res.Count, len(closed), err)
		}
		if res.Count > 0 {
			if periods, err := scc.Periods(t.Context(), c.graph, res, []uint32{0}, scc.Options{}); err != nil || periods[0] != c.period {
				t.Errorf("%s: period %v, %v", c.name, periods, err)
			}
		}
	}
}

func TestCheckRejects(t *testing.T) {
	p := scc.Problem{Graph: testgraph.Of(4, [][2]uint32{{0, 1}, {1, 0}, {1, 2}, {3, 2}}...)}
	for name, r := range map[string]scc.Result{
		"split":        {Component: []uint32{0, 1, 2, 3}, Count: 4},
		"merged":       {Component: []uint32{0, 0, 0, 1}, Count: 2},
		"merged back":  {Component: []uint32{0, 0, 1, 1}, Count: 2},
		"out of order": {Component: []uint32{1, 1, 0, 2}, Count: 3},
		"left out":     {Component: []uint32{0, 0, 1, scc.None}, Count: 2},
		"miscounted":   {Component: []uint32{0, 0, 1, 2}, Count: 4},
		"out of range": {Component: []uint32{0, 0, 1, 7}, Count: 3},
		"short":        {Component: []uint32{0, 0, 1}, Count: 2},
	} {
		if scc.Check(t.Context(), p, r) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestBadInputAndCancellation(t *testing.T) {
	g := testgraph.Figure2()
	for _, p := range []scc.Problem{{}, {Graph: g, Within: []bool{true}}} {
		if _, err := scc.Solve(t.Context(), p, scc.Options{}); err == nil {
			t.Errorf("%+v: no error", p)
		}
	}
	for _, nodes := range [][]uint32{{0, 1}, {7}} {
		if _, err := scc.Periods(t.Context(), g, solved(t, scc.Problem{Graph: g}), nodes, scc.Options{}); err == nil {
			t.Errorf("periods of %v: no error", nodes)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range []scc.Method{scc.Parallel, scc.Tarjan} {
		if _, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: got %v", method, err)
		}
	}
}

// Each cycle runs through all the tasks, so searches meet and must give up.
func TestSearchesThatMeet(t *testing.T) {
	const n, cycles = 200_000, 5
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n) {
			b.Add(u, (u+cycles)%n)
			if u%cycles > 0 && u%1000 < cycles {
				b.Add(u, u-1)
			}
		}
	})
	if res := solved(t, scc.Problem{Graph: g}); res.Count != cycles {
		t.Errorf("%d components, want %d", res.Count, cycles)
	}
}
