package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// outflow is the flow out of a set of nodes, by where it goes.
type outflow struct {
	inside     float64 // to members, other than by navigation
	navigation float64 // to members of the same domain
	leaked     float64 // to other nodes
}

// scoredGroup is a group that has no Suspicion yet.
type scoredGroup struct {
	Group
	score float64
}

// measure returns those of the sets that are suspicious or closed as groups, in any
// order. Labels gives the set of each node.
func (f *flow) measure(ctx context.Context, sets louvain.Lists, labels []uint32, usual *profile) ([]Group, error) {
	received := mem.Make[float64](len(labels))
	workers := make([]struct {
		found   []scoredGroup
		domains tally.Table
	}, par.Workers(f.threads))
	err := sets.Each(ctx, f.threads, func(worker int, set uint32) {
		w, nodes := &workers[worker], sets.List(set)
		if !f.isClosed(nodes) && (len(nodes) < 2 || len(nodes) > f.largest) {
			return
		}
		sent := f.follow(ctx, nodes, labels, received)
		g := scoredGroup{Group: Group{Nodes: nodes, Kept: 1, Usual: usual.at(len(nodes)), Target: nodes[0]}}
		if sent.leaked > 0 {
			g.Kept = (sent.inside + sent.navigation) / (sent.inside + sent.navigation + sent.leaked)
		}
		if sent.inside > 0 {
			g.score = groupScore(sent.inside/(sent.inside+sent.leaked), g.Usual, f.owners(nodes, &w.domains))
		}
		g.Gain = 1 / (1 - f.damping()*g.Kept)
		for _, u := range nodes {
			if received[u] > received[g.Target] {
				g.Target = u
			}
		}
		if g.score >= leastScore || f.isClosed(nodes) {
			w.found = append(w.found, g)
		}
	})
	if err != nil {
		return nil, err
	}

	scores, count := scale{nodes: float64(len(labels))}, 0
	for _, w := range workers {
		for _, g := range w.found {
			scores.add(g.score, len(g.Nodes))
		}
		count += len(w.found)
	}
	groups, threshold := make([]Group, 0, count), scores.threshold()
	for _, w := range workers {
		for _, g := range w.found {
			g.Suspicion = suspicion(g.score, threshold)
			if g.Suspicion >= leastSuspicion || f.isClosed(g.Nodes) {
				groups = append(groups, g.Group)
			}
		}
	}
	return groups, nil
}

// isClosed reports whether a set is one of the closed subsets, which are the only
// sets whose nodes the search left out.
func (f *flow) isClosed(nodes []uint32) bool { return f.nodes[nodes[0]].rank == 0 }

// follow adds up the flow out of the nodes of one label, and sets what each of them
// receives from the others.
func (f *flow) follow(ctx context.Context, nodes, labels []uint32, received []float64) (sent outflow) {
	out := f.Graph.Out()
	for i, u := range nodes {
		if i%par.Block == par.Block-1 && ctx.Err() != nil {
			break
		}
		perWeight := f.PageRank[u] / out.Strength(u)
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			v, amount := out.Neighbors[arc], perWeight*out.Weight(arc)
			switch {
			case labels[v] != labels[u]:
				sent.leaked += amount
				continue
			case navigation(f.Domains, u, v):
				sent.navigation += amount
			default:
				sent.inside += amount
			}
			if v != u {
				received[v] += amount
			}
		}
	}
	return sent
}
