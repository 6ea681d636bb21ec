package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// scoredGroup is a group that has no Suspicion yet.
type scoredGroup struct {
	Group
	Score  float64
	Closed bool
}

// measureInPlace splits the labelled sets into their strong components, and measures those. It is for
// a process that works alone.
func (f *flow) measureInPlace(ctx context.Context, labels []uint32, usual *profile) ([]scoredGroup, error) {
	index := mem.Make[uint32](len(labels))
	alone, err := f.splitChosen(ctx, labels, index)
	if err != nil {
		return nil, err
	}
	// A long ring may have been chosen in pieces, none of which has a cycle. So the
	// nodes that are left alone are split once more, as one set.
	par.Blocks(f.threads, len(alone), func(lo, hi int) {
		for _, u := range alone[lo:hi] {
			labels[u] = alone[0]
		}
	})
	if err := f.split(ctx, alone, labels, index); err != nil {
		return nil, err
	}
	return f.measure(ctx, labels, usual)
}

// measure returns a group for each labelled set that is closed or scores at least leastScore, in any
// order. It renumbers the labels.
func (f *flow) measure(ctx context.Context, labels []uint32, usual *profile) ([]scoredGroup, error) {
	sets, err := louvain.Collect(ctx, labels, len(labels), f.threads)
	if err != nil {
		return nil, err
	}
	m := newMembers(f, labels)
	workers := make([]struct {
		found   []scoredGroup
		queue   []uint32
		domains tally.Table
		_       [64]byte // keeps the workers' data in separate cache lines
	}, par.Workers(f.threads))
	err = sets.Each(ctx, f.threads, func(worker int, set uint32) {
		w, nodes := &workers[worker], sets.List(set)
		closed := f.isClosed(nodes[0])
		if !closed && (len(nodes) < 2 || len(nodes) > f.largest) {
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
		g := scoredGroup{Group: Group{Nodes: nodes, Kept: sent.kept(), Usual: usual.at(len(nodes)), Target: nodes[0]}, Closed: closed}
		if sent.inside > 0 {
			g.Score = groupScore(sent.inside/(sent.inside+sent.leaked), g.Usual, f.sites(nodes, &w.domains))
		}
		g.Gain = 1 / (1 - f.damping()*g.Kept)
		for _, u := range nodes {
			if m.profit(u) > m.profit(g.Target) {
				g.Target = u
			}
		}
		if g.Score >= leastScore || closed {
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
	return found, nil
}

// suspectGroups sets the Suspicion of the groups found in a graph of so many nodes, and returns those
// that are suspicious or closed.
func suspectGroups(found []scoredGroup, nodes int) []Group {
	scores := scale{nodes: float64(nodes)}
	for _, g := range found {
		scores.add(g.Score, len(g.Nodes))
	}
	groups, threshold := make([]Group, 0, len(found)), scores.threshold()
	for _, g := range found {
		g.Suspicion = suspicion(g.Score, threshold)
		if g.Suspicion >= leastSuspicion || g.Closed {
			groups = append(groups, g.Group)
		}
	}
	return groups
}

// isClosed reports whether a labelled node is in one of the closed subsets. They are the only
// sets whose nodes the search left out.
func (f *flow) isClosed(u uint32) bool { return f.nodes[u].rank == 0 }
