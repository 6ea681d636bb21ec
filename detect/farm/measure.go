package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// scoredGroup is a group that has no Suspicion yet.
type scoredGroup struct {
	Group
	Score float64
}

// measure returns those of the sets that are suspicious or closed as groups, in any
// order. Labels gives the set of each node. Only the leader gets them.
func (f *flow) measure(ctx context.Context, sets louvain.Lists, labels []uint32, usual *profile) ([]Group, error) {
	if err := f.takeMembers(ctx, sets, labels); err != nil {
		return nil, err
	}
	m := newMembers(f, labels)
	workers := make([]struct {
		found   []scoredGroup
		queue   []uint32
		domains tally.Table
		_       [64]byte // keeps the workers' data in separate cache lines
	}, par.Workers(f.threads))
	err := sets.Each(ctx, f.threads, func(worker int, set uint32) {
		w, nodes := &workers[worker], sets.List(set)
		if !f.shard.Owns(nodes[0]) || !f.isClosed(nodes) && (len(nodes) < 2 || len(nodes) > f.largest) {
			return
		}
		sent := m.follow(ctx, nodes)
		if sent.leaked > 0 {
			kept := m.peel(ctx, nodes, sent.kept(), &w.queue)
			if len(kept) < 2 {
				return
			}
			if len(kept) < len(nodes) {
				nodes, sent = kept, m.follow(ctx, kept)
			}
		}
		g := scoredGroup{Group: Group{Nodes: nodes, Kept: sent.kept(), Usual: usual.at(len(nodes)), Target: nodes[0]}}
		if sent.inside > 0 {
			g.Score = groupScore(sent.inside/(sent.inside+sent.leaked), g.Usual, f.owners(nodes, &w.domains))
		}
		g.Gain = 1 / (1 - f.damping()*g.Kept)
		for _, u := range nodes {
			if m.profit(u) > m.profit(g.Target) {
				g.Target = u
			}
		}
		if g.Score >= leastScore || f.isClosed(nodes) {
			w.found = append(w.found, g)
		}
	})
	if err != nil {
		return nil, err
	}

	var found []scoredGroup
	for _, w := range workers {
		found = append(found, w.found...)
	}
	found, err = shard.GatherRecords(f.shard, found)
	if err != nil {
		return nil, err
	}
	scores := scale{nodes: float64(len(labels))}
	for _, g := range found {
		scores.add(g.Score, len(g.Nodes))
	}
	groups, threshold := make([]Group, 0, len(found)), scores.threshold()
	for _, g := range found {
		g.Suspicion = suspicion(g.Score, threshold)
		if g.Suspicion >= leastSuspicion || f.isClosed(g.Nodes) {
			groups = append(groups, g.Group)
		}
	}
	return groups, nil
}

// isClosed reports whether a set is one of the closed subsets, which are the only
// sets whose nodes the search left out.
func (f *flow) isClosed(nodes []uint32) bool { return f.nodes[nodes[0]].rank == 0 }
