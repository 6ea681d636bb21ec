package pseudoflow

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// shareOf returns one process's share of a problem, by the plainest means.
func shareOf(p ParametricProblem, g *group.Group, bounds []uint32) cut.Problem {
	lo, hi := bounds[g.Index()], bounds[g.Index()+1]
	var ghosts []uint32
	for u := lo; u < hi; u++ {
		ghosts = append(append(ghosts, p.Graph.Out().Row(u)...), p.Graph.In().Row(u)...)
	}
	ghosts = slices.DeleteFunc(ghosts, func(v uint32) bool { return lo <= v && v < hi })
	ghosts = slices.Compact(slices.Sorted(slices.Values(ghosts)))
	localRows := func(all csr.Adjacency) nodeset.Rows {
		rows := nodeset.Rows{Offsets: []int64{0}}
		for u := lo; u < hi; u++ {
			for _, wantGhosts := range []bool{false, true} {
				for arc := all.Offsets[u]; arc < all.Offsets[u+1]; arc++ {
					v := all.Neighbors[arc] - lo
					i, isGhost := slices.BinarySearch(ghosts, all.Neighbors[arc])
					if isGhost != wantGhosts {
						continue
					}
					if isGhost {
						v = hi - lo + uint32(i)
					}
					rows.Neighbors = append(rows.Neighbors, v)
					if all.Weights != nil {
						rows.Weights = append(rows.Weights, all.Weights[arc])
					}
				}
			}
			rows.Offsets = append(rows.Offsets, int64(len(rows.Neighbors)))
		}
		return rows
	}
	return cut.Problem{
		Share: &peers.Share{
			Group: g, Bounds: bounds, Ghosts: ghosts,
			ShareBytes: sharer[uint8](g, ghosts), ShareIntegers: sharer[uint32](g, ghosts), ShareReals: sharer[float64](g, ghosts),
		},
		Out: localRows(p.Graph.Out()), In: localRows(p.Graph.In()),
		Supply: func(u uint32) (constant, slope float64) { return p.Supply(lo + u) }, From: p.From, To: p.To,
	}
}

// sharer sends all values to all processes.
func sharer[T group.Word](g *group.Group, ghosts []uint32) func([]T) error {
	return func(values []T) error {
		own := len(values) - len(ghosts)
		all, _, err := group.Post(g, slices.Repeat([][]T{values[:own]}, g.Size()))
		for i := 0; i < len(ghosts) && err == nil; i++ {
			values[own+i] = all[ghosts[i]]
		}
		return err
	}
}

// randomBounds gives some processes few nodes or none.
func randomBounds(rng *rand.Rand, nodes, processes int) []uint32 {
	bounds := []uint32{0, uint32(nodes)}
	for range processes - 1 {
		bounds = append(bounds, uint32(min(rng.IntN(nodes+nodes/4+1), nodes)))
	}
	slices.Sort(bounds)
	return bounds
}

// solveInParts joins the breakpoints of all processes, which must agree on the sums.
func solveInParts(t *testing.T, p ParametricProblem, bounds []uint32, opts cut.Options) (whole ParametricResult) {
	t.Helper()
	parts := make([]cut.Result, len(bounds)-1)
	errs := mpitest.Simulate(len(parts), func(pipe mpitest.Pipe) (err error) {
		g := group.New(pipe)
		parts[g.Index()], err = cut.Solve(t.Context(), shareOf(p, g, bounds), opts)
		return g.Finish(err)
	})
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	whole.ArcCost, whole.Gap = parts[0].ArcCost, parts[0].Gap
	for q, part := range parts {
		own := bounds[q+1] - bounds[q]
		whole.Smallest, whole.Largest = append(whole.Smallest, part.Smallest[:own]...), append(whole.Largest, part.Largest[:own]...)
		if part.ArcCost != whole.ArcCost || part.Gap != whole.Gap {
			t.Fatalf("process %d has other sums than process 0", q)
		}
	}
	return whole
}

// objectiveOf returns the two sums of the objective of a ParametricProblem.
func objectiveOf(p ParametricProblem, x []float64) (nodes, arcs float64) {
	out := p.Graph.Out()
	for u := range uint32(len(x)) {
		constant, slope := p.Supply(u)
		nodes += slope*x[u]*x[u]/2 - constant*x[u]
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			arcs += out.Weight(arc) * max(x[u]-x[out.Neighbors[arc]], 0)
		}
	}
	return nodes, arcs
}

// requireNearExact checks the breakpoints, the cost of the arcs, and that the gap is a bound.
func requireNearExact(t *testing.T, seed uint64, p ParametricProblem, r ParametricResult, tolerance float64) {
	t.Helper()
	exact := solveFamily(t, p, 1)
	if d := furthest(r, exact); !(d <= tolerance+1e-12) {
		t.Fatalf("seed %d: off by %v at the tolerance %v", seed, d, tolerance)
	}
	bestNodes, bestArcs := objectiveOf(p, exact.Smallest)
	rounding, greaterArcs := 1e-9*(1+math.Abs(bestNodes)+bestArcs), 0.0
	for _, x := range [][]float64{r.Smallest, r.Largest} {
		nodes, arcs := objectiveOf(p, x)
		greaterArcs = max(greaterArcs, arcs)
		if above := nodes + arcs - bestNodes - bestArcs; !(above <= r.Gap+rounding) {
			t.Fatalf("seed %d: the objective is %v above the minimum, and the gap %v", seed, above, r.Gap)
		}
	}
	if !(math.Abs(greaterArcs-r.ArcCost) <= rounding) {
		t.Fatalf("seed %d: the arcs cost %v, not %v", seed, greaterArcs, r.ArcCost)
	}
	// The scores are exact for supplies shifted by the tolerance, which bounds the gap.
	slopes := 0.0
	for u := range uint32(len(r.Smallest)) {
		_, slope := p.Supply(u)
		slopes += slope
	}
	if limit := slopes * tolerance * (p.To - p.From); !(r.Gap <= limit+rounding) {
		t.Fatalf("seed %d: the gap is %v, above %v", seed, r.Gap, limit)
	}
}

func TestProcessesStayWithinTheTolerance(t *testing.T) {
	byEachMethod(t, func(t *testing.T) {
		for seed := range seeds(25) {
			rng := rand.New(rand.NewPCG(seed, 17))
			p := randomFamily(t, seed, 1000)
			tolerance := []float64{0.3, 0.01, 0.01, 1e-5, 1e-300}[rng.IntN(5)]
			r := solveInParts(t, p, randomBounds(rng, 1000, 2+rng.IntN(4)), cut.Options{Tolerance: tolerance})
			requireNearExact(t, seed, p, r, tolerance)
		}
	})
}

func TestProcessesWithTinyShares(t *testing.T) {
	for seed := range seeds(400) {
		rng := rand.New(rand.NewPCG(seed, 18))
		n := 1 + rng.IntN(30)
		p := labelled(rng, randomGraph(t, rng, n, rng.IntN(3*n), n, weights(rng, seed)), rng.Float64(), float64(1+rng.IntN(12))/3)
		requireNearExact(t, seed, p, solveInParts(t, p, randomBounds(rng, n, 2+rng.IntN(4)), cut.Options{Tolerance: 0.05}), 0.05)
	}
}

// Rounds give up on a long path, which is then gathered.
func TestProcessesShareALongPath(t *testing.T) {
	const n = 3000
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n - 1) {
			b.Add(u, u+1)
			b.Add(u+1, u)
		}
	})
	rng := rand.New(rand.NewPCG(1, 19))
	p := labelled(rng, g, 0.003, 0.1)
	requireNearExact(t, 1, p, solveInParts(t, p, []uint32{0, 700, 2000, n}, cut.Options{Tolerance: 0.001}), 0.001)
}

func TestProcessesDoNotDependOnThreads(t *testing.T) {
	p, bounds := randomFamily(t, 2, 20_000), []uint32{0, 9000, 20_000}
	one := solveInParts(t, p, bounds, cut.Options{Tolerance: 0.01, Threads: 1})
	many := solveInParts(t, p, bounds, cut.Options{Tolerance: 0.01, Threads: 5})
	if furthest(one, many) != 0 || one.Gap != many.Gap {
		t.Error("the result depends on the threads")
	}
}

func TestAFailureEndsEveryProcess(t *testing.T) {
	p, bounds := randomFamily(t, 3, 1000), []uint32{0, 300, 600, 1000}
	for looks := int64(0); ; looks += 1 + looks/8 {
		errs := mpitest.Simulate(3, func(pipe mpitest.Pipe) error {
			g := group.New(pipe)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var seen atomic.Int64
			share := shareOf(p, g, bounds)
			supply := share.Supply
			share.Supply = func(u uint32) (constant, slope float64) {
				if g.Index() == 1 && seen.Add(1) > looks {
					cancel()
				}
				return supply(u)
			}
			_, err := cut.Solve(ctx, share, cut.Options{Tolerance: 0.01})
			return g.Finish(err)
		})
		if errors.Join(errs...) == nil {
			return
		}
		for q, err := range errs {
			if err == nil || !strings.Contains(err.Error(), context.Canceled.Error()) {
				t.Fatalf("after %d supplies, process %d has the error %v", looks, q, err)
			}
		}
	}
}
