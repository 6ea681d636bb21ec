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
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// arcsEachWay is how many arcs out of a node, and how many into it, the community
// search looks at.
const arcsEachWay = 4

// flow is the PageRank flow of a shard's graph, as FindGroups searches it. Its slices have an entry
// for each own node and each ghost, except that PageRank may lack the ghosts.
type flow struct {
	SearchProblem
	shard   *shard.Shard
	threads int
	largest int // the most nodes in a group
	// closed are the closed subsets, which are groups without a search. Only the leader has them.
	// Each process has its own nodes among them in closedNodes, labelled with the first of their subset.
	closed      [][]uint32
	closedNodes []labelledNode
	nodes       []flowNode
	// perWeight is the flow out of each node along an arc of weight 1, or nil if the
	// graph has no weights. Their range is beyond that of float32.
	perWeight []float64
}

// labelledNode is a global node and the label of its set.
type labelledNode struct{ node, label uint32 }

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
	if err != nil {
		return nil, err
	}
	in, out := f.shard.In, f.shard.Out
	g := louvain.NewGraph(f.shard, volumes, f.threads, func(u uint32) int {
		if volumes[u] == 0 {
			return 0
		}
		return min(out.Degree(u), arcsEachWay) + min(in.Degree(u), arcsEachWay)
	})
	err = eachRange(ctx, out, f.threads, func(lo, hi uint32) { f.addHeaviest(g, out, false, lo, hi) })
	if err == nil {
		err = eachRange(ctx, in, f.threads, func(lo, hi uint32) { f.addHeaviest(g, in, true, lo, hi) })
	}
	return g, err
}

// setNodes sets f.nodes and f.perWeight, and returns a copy of the own nodes' ranks.
func (f *flow) setNodes(ctx context.Context) ([]float32, error) {
	s := f.shard
	in, out := s.In, s.Out
	mass, _ := group.Total(s.Group, vec.Mass(f.threads, f.PageRank))
	toMean := float64(s.Nodes) / mass
	f.nodes = mem.Make[flowNode](s.Len())
	ranks := mem.Make[float32](s.Own)
	weighted, err := s.Group.Any(f.Graph.Weighted())
	if err != nil {
		return nil, err
	}
	if weighted {
		f.perWeight = mem.Make[float64](s.Len())
	}
	err = eachRange(ctx, out, f.threads, func(lo, hi uint32) {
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
	if err != nil {
		return nil, err
	}
	for _, closed := range f.closedNodes {
		u := closed.node - s.First()
		ranks[u], f.nodes[u] = 0, flowNode{}
	}
	if weighted {
		_ = shard.Share(s, f.perWeight, 1)
	}
	return ranks, shard.Share(s, f.nodes, 1)
}

// setClosed sets f.closed and f.closedNodes from the leader's farms.
func (f *flow) setClosed(farms []Farm) (err error) {
	for _, farm := range farms {
		if f.shard.Group.Leads() && len(farm.Nodes) <= f.largest {
			f.closed = append(f.closed, farm.Nodes)
			for _, u := range farm.Nodes {
				f.closedNodes = append(f.closedNodes, labelledNode{u, farm.Nodes[0]})
			}
		}
	}
	f.closedNodes, err = shard.Send(f.shard, f.closedNodes, func(n labelledNode) int { return f.shard.Owner(n.node) })
	return err
}

// addHeaviest gives the nodes from lo to hi edges for their heaviest arcs in one
// direction.
func (f *flow) addHeaviest(g *louvain.Graph, arcs csr.Adjacency, inward bool, lo, hi uint32) {
	var best louvain.Best
	var buffer [gatherArcs]flowNode
	domains := f.Domains
	for u := lo; u < hi; u++ {
		self := f.nodes[u]
		if self.rank == 0 {
			continue
		}
		best.Reset(arcsEachWay)
		for _, span := range f.shard.Spans(&arcs, u) { // Among equal arcs the first is kept.
			for start, end := span.Start, span.End; start < end; start += gatherArcs {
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
						best.Add(tally.Entry{Node: f.shard.Global(v), Sum: amount}, volume)
					}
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
