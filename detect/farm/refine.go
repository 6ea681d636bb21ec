package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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
// neighbours of the nodes that moved. It returns the labels of the shard's own nodes.
func (f *flow) refine(ctx context.Context, g *louvain.Graph, own []choice) ([]uint32, error) {
	choices, visit := shard.NewLookup(g.Neighbors(f.threads), own), nodeset.All(len(own))
	for range maxRefinements {
		choices.Refresh()
		moves := make([][]move, visit.Tasks())
		err := par.Run(ctx, f.threads, len(moves), func(_, task int) {
			for u := range visit.Part(task) {
				if closest := closestCommunity(g, choices, u); closest != own[u] {
					moves[task] = append(moves[task], move{u, closest})
				}
			}
		})
		if err == nil {
			err = f.makeMoves(g, moves, own, visit)
		}
		if err != nil {
			return nil, err
		}
	}
	labels := mem.Make[uint32](len(own))
	par.Blocks(f.threads, len(own), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			labels[u] = own[u].label
		}
	})
	return shard.Move(g.Nodes, f.shard, labels)
}

// move is an own node and the community that it joins.
type move struct {
	node uint32
	to   choice
}

// makeMoves changes the choices, and sets visit to the own neighbours of the nodes that any process moves.
func (f *flow) makeMoves(g *louvain.Graph, moves [][]move, own []choice, visit nodeset.Set) error {
	clear(visit)
	elsewhere := make([][]uint32, len(moves))
	par.Each(f.threads, len(moves), func(_, task int) {
		for _, m := range moves[task] {
			own[m.node] = m.to
			for _, edge := range g.Edges(m.node) {
				if g.Nodes.Owns(edge.Node) {
					visit.Claim(edge.Node - g.Nodes.First())
				} else {
					elsewhere[task] = append(elsewhere[task], edge.Node)
				}
			}
		}
	})
	arrived, err := shard.Send(g.Nodes, slices.Concat(elsewhere...), g.Nodes.Owner)
	if err != nil {
		return err
	}
	for _, u := range arrived {
		visit.Add(u - g.Nodes.First())
	}
	return nil
}

// closestCommunity returns the choice that an own node should have.
func closestCommunity(g *louvain.Graph, choices *shard.Lookup[choice], u uint32) choice {
	edges, current := g.Edges(u), choices.Own[u]
	if !slices.ContainsFunc(edges, func(e tally.Entry) bool { return choices.At(e.Node).label != current.label }) {
		return current
	}
	best, most := current, float32(0)
	for i, edge := range edges {
		c := *choices.At(edge.Node)
		if c.label == louvain.None {
			continue
		}
		var sum float32 // complete at the first edge with this label
		for _, other := range edges[i:] {
			if choices.At(other.Node).label == c.label {
				sum += other.Sum
			}
		}
		if sum < joinShare*g.Volume[u] && c != current {
			continue
		}
		if pull := sum * c.score; pull > most || pull == most && c == current {
			best, most = c, pull
		}
	}
	return best
}
