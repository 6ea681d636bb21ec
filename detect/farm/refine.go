package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

const (
	// maxRefinements limits the passes of refine.
	maxRefinements = 8
	// joinShare is the flow, in and out together and relative to its PageRank, that a
	// node must exchange with a community to join it. It can be low, because a node
	// that only links to a farm is not in its strong component.
	joinShare = 0.3
)

// refine moves nodes into the chosen community with which they exchange the most
// flow. The hierarchy misplaces a few nodes of most farms, and one missing node
// would break a ring. After the first pass it visits the neighbours of moved nodes.
func (f *flow) refine(ctx context.Context, g *louvain.Graph, labels []uint32) error {
	type move struct{ node, label uint32 }
	visit := nodeset.All(len(labels))
	for range maxRefinements {
		moves := make([][]move, visit.Tasks())
		err := par.Run(ctx, f.threads, len(moves), func(_, task int) {
			for u := range visit.Part(task) {
				if label := closestCommunity(g, labels, u); label != labels[u] {
					moves[task] = append(moves[task], move{u, label})
				}
			}
		})
		if err != nil {
			return err
		}
		clear(visit)
		par.Each(f.threads, len(moves), func(_, task int) {
			for _, m := range moves[task] {
				labels[m.node] = m.label
				for _, edge := range g.Edges(m.node) {
					visit.Claim(edge.Node)
				}
			}
		})
	}
	return nil
}

// closestCommunity returns the label that u should have.
func closestCommunity(g *louvain.Graph, labels []uint32, u uint32) uint32 {
	edges := g.Edges(u)
	if !slices.ContainsFunc(edges, func(e tally.Entry) bool { return labels[e.Node] != labels[u] }) {
		return labels[u]
	}
	best, most := labels[u], joinShare*g.Volume[u]
	for i, edge := range edges {
		label := labels[edge.Node]
		if label == louvain.None {
			continue
		}
		var sum float32 // complete at the first edge with this label
		for _, other := range edges[i:] {
			if labels[other.Node] == label {
				sum += other.Sum
			}
		}
		if sum > most || sum == most && label == labels[u] {
			best, most = label, sum
		}
	}
	return best
}

// strongComponents splits the labelled sets into their strong components, adds the
// closed subsets, and renumbers the labels to match the lists that it returns.
func (f *flow) strongComponents(ctx context.Context, labels []uint32) (louvain.Lists, error) {
	out := f.Graph.Out()
	nodes := par.Select(f.threads, len(labels), func(u uint32) bool { return labels[u] != louvain.None })
	index := mem.Make[uint32](len(labels))
	inner := csr.Adjacency{Offsets: mem.Make[int64](len(nodes) + 1)}
	par.Blocks(f.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			u := nodes[i]
			index[u] = uint32(i)
			for _, v := range out.Row(u) {
				if labels[v] == labels[u] {
					inner.Offsets[i]++
				}
			}
		}
	})
	inner.Neighbors = mem.Make[uint32](int(par.Prefix(f.threads, inner.Offsets)))
	err := eachRange(ctx, inner, f.threads, func(lo, hi uint32) {
		at := inner.Offsets[lo]
		for _, u := range nodes[lo:hi] {
			for _, v := range out.Row(u) {
				if labels[v] == labels[u] {
					inner.Neighbors[at] = index[v]
					at++
				}
			}
		}
	})
	if err != nil {
		return louvain.Lists{}, err
	}
	g, err := csr.New(ctx, inner, nil, csr.Options{Threads: f.threads})
	if err != nil {
		return louvain.Lists{}, err
	}
	components, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Threads: f.threads})
	if err != nil {
		return louvain.Lists{}, err
	}
	par.Blocks(f.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			labels[nodes[i]] = components.Component[i]
		}
	})
	par.Each(f.threads, len(f.closed), func(_, i int) {
		for _, u := range f.closed[i] {
			labels[u] = uint32(components.Count + i)
		}
	})
	return louvain.Collect(ctx, labels, components.Count+len(f.closed), f.threads)
}
