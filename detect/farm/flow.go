package farm

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// arcsEachWay is how many arcs out of a node, and how many into it, the community
// search looks at.
const arcsEachWay = 4

// flow is the PageRank flow of a graph, as FindGroups searches it.
type flow struct {
	SearchProblem
	shard   *shard.Shard
	threads int
	largest int        // the most nodes in a group
	closed  [][]uint32 // the closed subsets, which are groups without a search
	nodes   []flowNode
	// perWeight is the flow out of each node along an arc of weight 1, or nil if the
	// graph has no weights. Their range is beyond that of float32.
	perWeight []float64
}

// flowNode is zero for a node that the search leaves out: one that is in a closed
// subset, or lacks links in or out.
type flowNode struct {
	rank   float32 // the PageRank, scaled to a mean of 1
	perArc float32 // the flow along each arc out, if the graph has no weights
}

// eachRange covers the nodes with calls of do on ranges of about equal numbers of arcs.
func eachRange(ctx context.Context, arcs csr.Adjacency, threads int, do func(lo, hi uint32)) error {
	bounds := par.Rows(arcs.Offsets)
	return par.Run(ctx, threads, len(bounds)-1, func(_, task int) { do(bounds[task], bounds[task+1]) })
}

// gatherArcs is the most neighbours whose values are gathered at a time.
const gatherArcs = mem.PartLength

// gather copies the values of some nodes into a buffer. In a loop without other
// work the processor waits for many cache misses at once.
func gather[T uint32 | flowNode](buffer, values []T, nodes []uint32) []T {
	buffer = buffer[:len(nodes)]
	for i, u := range nodes {
		buffer[i] = values[u]
	}
	return buffer
}

// heaviestArcs returns the graph for the community search. The weight of an edge
// is the flow along an arc, and the volume of a node is its PageRank.
func (f *flow) heaviestArcs(ctx context.Context) (*louvain.Graph, error) {
	volumes, err := f.setNodes(ctx)
	if err == nil {
		err = f.shareNodes(volumes)
	}
	if err != nil {
		return nil, err
	}
	in, out := f.Graph.In(), f.Graph.Out()
	g := louvain.NewGraph(volumes, f.threads, func(u uint32) int {
		if volumes[u] == 0 {
			return 0
		}
		return min(out.Degree(u), arcsEachWay) + min(in.Degree(u), arcsEachWay)
	})
	err = eachRange(ctx, out, f.threads, func(lo, hi uint32) { f.addHeaviest(g, out, false, lo, hi) })
	if err == nil {
		err = eachRange(ctx, in, f.threads, func(lo, hi uint32) { f.addHeaviest(g, in, true, lo, hi) })
	}
	if err != nil {
		return nil, err
	}
	return f.shareEdges(g)
}

// setNodes sets f.nodes and f.perWeight, and returns a copy of the ranks.
func (f *flow) setNodes(ctx context.Context) ([]float32, error) {
	n, in, out := f.Graph.Nodes(), f.Graph.In(), f.Graph.Out()
	toMean := float64(n) / vec.Mass(f.threads, f.PageRank)
	f.nodes = mem.Make[flowNode](n)
	ranks := mem.Make[float32](n)
	if f.Graph.Weighted() {
		f.perWeight = mem.Make[float64](n)
	}
	err := eachRange(ctx, out, f.threads, func(lo, hi uint32) {
		for u := lo; u < hi; u++ {
			if f.hasLinks(out, u) && f.hasLinks(in, u) {
				ranks[u] = roundRank(f.PageRank[u] * toMean)
				f.nodes[u] = flowNode{ranks[u], ranks[u] / float32(out.Degree(u))}
				if f.perWeight != nil {
					f.perWeight[u] = float64(ranks[u]) / out.Strength(u)
				}
			}
		}
	})
	par.Each(f.threads, len(f.closed), func(_, i int) {
		for _, u := range f.closed[i] {
			ranks[u], f.nodes[u] = 0, flowNode{}
		}
	})
	return ranks, err
}

// addHeaviest gives the nodes from lo to hi edges for their heaviest arcs in one
// direction.
func (f *flow) addHeaviest(g *louvain.Graph, arcs csr.Adjacency, inward bool, lo, hi uint32) {
	var best louvain.Best
	var buffer [gatherArcs]flowNode
	domains := f.Domains
	for u := lo; u < hi; u++ {
		self := f.nodes[u]
		if self.rank == 0 || !f.shard.Owns(u) {
			continue
		}
		best.Reset(arcsEachWay)
		for start, end := arcs.Offsets[u], arcs.Offsets[u+1]; start < end; start += gatherArcs {
			neighbors := arcs.Neighbors[start:min(start+gatherArcs, end)]
			mem.Prefetch(f.nodes, neighbors)
			for i, other := range gather(buffer[:], f.nodes, neighbors) {
				v := neighbors[i]
				source, amount := u, self.perArc
				if inward {
					source, amount = v, other.perArc
				}
				if arcs.Weights != nil {
					amount = float32(f.perWeight[source] * arcs.Weights[start+int64(i)])
				}
				if volume := self.rank + other.rank; best.Wants(amount, volume) && other.rank != 0 && !navigation(domains, u, v) {
					best.Add(tally.Entry{Node: v, Sum: amount}, volume)
				}
			}
		}
		g.Append(u, best.Edges())
	}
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
		if !navigation(f.Domains, u, v) {
			return true
		}
	}
	return false
}
