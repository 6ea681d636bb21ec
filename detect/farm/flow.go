package farm

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// arcsEachWay is how many arcs out of a node, and how many into it, the community
// search looks at.
var arcsEachWay = int(4)

// flow is the PageRank flow of a graph, as FindGroups searches it.
type flow struct {
	SearchProblem
	threads int
	largest int        // the most nodes in a group
	closed  [][]uint32 // the closed subsets, which are groups without a search
	nodes   []flowNode
}

// flowNode is zero for a node that the search leaves out: one that is in a closed
// subset, or lacks arcs in or out.
type flowNode struct {
	rank float32 // the PageRank, scaled to a mean of 1
	unit float32 // the flow along an arc that has all of the node's weight, or without weights along any
}

// eachRow calls do for every node, in parallel tasks of about equal numbers of arcs.
func eachRow(ctx context.Context, arcs csr.Adjacency, threads int, do func(lo, hi uint32)) error {
	bounds := par.Rows(arcs.Offsets)
	return par.Run(ctx, threads, len(bounds)-1, func(_, task int) { do(bounds[task], bounds[task+1]) })
}

// heaviestArcs returns the graph for the community search. The weight of an edge
// is the flow along an arc, and the volume of a node is its PageRank.
func (f *flow) heaviestArcs(ctx context.Context) (*louvain.Graph, error) {
	n, in, out := f.Graph.Nodes(), f.Graph.In(), f.Graph.Out()
	scale := float64(n) / vec.Mass(f.threads, f.PageRank)
	f.nodes = mem.Make[flowNode](n)
	volumes := mem.Make[float32](n)
	var units []float64 // with weights, whose range is beyond float32
	if f.Graph.Weighted() {
		units = mem.Make[float64](n)
	}
	err := eachRow(ctx, out, f.threads, func(lo, hi uint32) {
		for u := lo; u < hi; u++ {
			if f.PageRank[u] > 0 && f.hasLinks(out, u) && f.hasLinks(in, u) {
				volumes[u] = roundRank(f.PageRank[u] * scale)
				f.nodes[u] = flowNode{volumes[u], volumes[u] / float32(out.Degree(u))}
				if units != nil {
					units[u] = float64(volumes[u]) / out.Strength(u)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	par.Each(f.threads, len(f.closed), func(_, i int) {
		for _, u := range f.closed[i] {
			volumes[u], f.nodes[u] = 0, flowNode{}
		}
	})
	g := louvain.NewGraph(volumes, f.threads, func(u uint32) int {
		if volumes[u] == 0 {
			return 0
		}
		return min(out.Degree(u), arcsEachWay) + min(in.Degree(u), arcsEachWay)
	})
	for _, arcs := range []csr.Adjacency{out, in} {
		inward := &arcs.Offsets[0] != &out.Offsets[0]
		err := eachRow(ctx, arcs, f.threads, func(lo, hi uint32) {
			var best louvain.Best
			for u := lo; u < hi; u++ {
				self := f.nodes[u]
				if self.rank == 0 {
					continue
				}
				best.Reset(arcsEachWay)
				for i, v := range arcs.Row(u) {
					other := f.nodes[v]
					if other.rank == 0 || f.navigation(u, v) {
						continue
					}
					source, weight := u, self.unit
					if inward {
						source, weight = v, other.unit
					}
					if units != nil {
						weight = float32(units[source] * arcs.Weights[arcs.Offsets[u]+int64(i)])
					}
					best.Offer(tally.Entry{Node: v, Sum: weight}, self.rank+other.rank)
				}
				g.Append(u, best.Edges())
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return g, nil
}

// roundRank keeps 9 significant bits, so that the errors of a PageRank solver
// seldom change the search.
func roundRank(x float64) float32 {
	const dropped = 1<<15 - 1
	return math.Float32frombits((math.Float32bits(float32(x)) + dropped/2) &^ dropped)
}

// hasLinks reports whether the row of u has an arc that is not navigation.
func (f *flow) hasLinks(arcs csr.Adjacency, u uint32) bool {
	for _, v := range arcs.Row(u) {
		if !f.navigation(u, v) {
			return true
		}
	}
	return false
}

// flowUnit makes flows whole numbers, whose sums do not depend on order.
const flowUnit = 1 << 24

// keptShares returns, for each level and community, the share of its flow that it
// keeps. Navigation does not count. One pass over the arcs serves all levels: an
// arc is inside every community from the first that contains both its ends.
func (f *flow) keptShares(ctx context.Context, h *louvain.Hierarchy) ([][]float32, error) {
	levels, out := h.Levels, f.Graph.Out()
	top := len(levels) - 1
	type sums struct{ inside, total int64 }
	flows := make([][]sums, len(levels))
	for i, level := range levels {
		flows[i] = mem.Make[sums](len(level.Size))
	}
	const taskNodes = 1 << 11
	err := par.Run(ctx, f.threads, (len(h.Order)+taskNodes-1)/taskNodes, func(_, task int) {
		// open is the chain of communities around the node at hand, with the flow not
		// yet added to flows.
		open := make([]struct {
			id, start, size uint32
			inside, total   float64
		}, len(levels)+1)
		lo, hi := uint32(task*taskNodes), uint32(min(len(h.Order), (task+1)*taskNodes))
		for at := lo; at < hi; at++ {
			u := h.Order[at]
			for i, id := 0, u; i <= top && open[i].size == 0; i++ {
				id = levels[i].Parent[id]
				open[i].id, open[i].start, open[i].size = id, levels[i].Start[id], levels[i].Size[id]
			}
			unit := float64(f.nodes[u].rank) / out.Strength(u)
			for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
				v := out.Neighbors[arc]
				if f.navigation(u, v) {
					continue
				}
				amount, position := unit*out.Weight(arc), h.Position[v]
				open[0].total += amount
				if position-open[top].start < open[top].size {
					i := 0
					for position-open[i].start >= open[i].size {
						i++
					}
					open[i].inside += amount
				}
			}
			for i := 0; i <= top && (at+1 == hi || at+1 == open[i].start+open[i].size); i++ {
				c := &open[i]
				atomic.AddInt64(&flows[i][c.id].inside, int64(c.inside*flowUnit))
				atomic.AddInt64(&flows[i][c.id].total, int64(c.total*flowUnit))
				open[i+1].inside += c.inside
				open[i+1].total += c.total
				c.size, c.inside, c.total = 0, 0, 0
			}
		}
	})
	kept := make([][]float32, len(levels))
	for i := range levels {
		kept[i] = mem.Make[float32](len(flows[i]))
		par.Blocks(f.threads, len(kept[i]), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				kept[i][c] = float32(flows[i][c].inside) / float32(max(flows[i][c].total, 1))
			}
		})
	}
	return kept, err
}
