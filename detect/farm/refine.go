package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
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
// flow, weighted by its score. The hierarchy misplaces a few nodes of most farms, and
// one missing node would break a ring. After the first pass it visits only the
// neighbours of the nodes that moved.
func (f *flow) refine(ctx context.Context, g *louvain.Graph, labels []uint32, scores []float32) error {
	type move struct{ node, label uint32 }
	visit := nodeset.All(len(labels))
	for range maxRefinements {
		moves := make([][]move, visit.Tasks())
		err := par.Run(ctx, f.threads, len(moves), func(_, task int) {
			for u := range visit.Part(task) {
				if label := closestCommunity(g, labels, scores, u); label != labels[u] {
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
func closestCommunity(g *louvain.Graph, labels []uint32, scores []float32, u uint32) uint32 {
	edges := g.Edges(u)
	if !slices.ContainsFunc(edges, func(e tally.Entry) bool { return labels[e.Node] != labels[u] }) {
		return labels[u]
	}
	best, most := labels[u], float32(0)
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
		if sum < joinShare*g.Volume[u] && label != labels[u] {
			continue
		}
		if pull := sum * scores[label]; pull > most || pull == most && label == labels[u] {
			best, most = label, pull
		}
	}
	return best
}
