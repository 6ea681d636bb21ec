package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// label is one that takes a side. The others count as none, as no fold would hide them.
type label struct {
	node              uint32
	value, confidence float64
}

// class returns 1 for bad and -1 for good.
func (l label) class() int { return cmp.Compare(l.value, 0.5) }

// labelling holds the labels as lists, since most nodes usually have none. It is a copy, so
// the caller may reuse its slices.
type labelling struct {
	// labels has those of the whole graph, in node order. good and bad list their nodes.
	labels    []label
	good, bad []uint32
	// spared is Result.Spared.
	spared []uint32
	// prior is the mean label.
	prior float64
	// uneven says whether any confidence differs from 1.
	uneven bool

	// local has the labels of the shard's nodes, by their local numbers and in that order.
	// labelled gives such a node's place in it.
	local    []label
	labelled nodeset.Numbering
}

// takeLabels lists the labels that the leader was given.
func (s *scanner) takeLabels(given Problem) error {
	takesSide := func(u uint32) bool {
		return (given.Labels[u] < 0.5 || given.Labels[u] > 0.5) && given.confidence(u) > 0
	}
	s.spared = par.Select(s.Threads, len(given.Labels), func(u uint32) bool { return given.Labels[u] < 0.5 && !takesSide(u) })
	var labels []label
	for _, u := range par.Select(s.Threads, len(given.Labels), takesSide) {
		labels = append(labels, label{u, given.Labels[u], given.confidence(u)})
	}
	var err error
	s.labels, err = shard.Broadcast(s.shard, labels)
	for _, l := range s.labels {
		s.uneven = s.uneven || l.confidence != 1
		if l.class() < 0 {
			s.good = append(s.good, l.node)
		} else {
			s.bad = append(s.bad, l.node)
		}
	}
	if all := s.tallyOf(slices.Concat(s.good, s.bad)); all.weight() > 0 {
		s.prior = all.spam / all.weight()
	}
	return err
}

// localizeLabels finds the labels of the shard's nodes, once it has its ghosts.
func (s *scanner) localizeLabels() {
	s.local = s.labels
	if !s.shard.Alone() {
		s.local = nil
		for _, l := range s.labels {
			if u, present := s.shard.Local(l.node); present {
				s.local = append(s.local, label{u, l.value, l.confidence})
			}
		}
		slices.SortFunc(s.local, func(a, b label) int { return cmp.Compare(a.node, b.node) })
	}
	nodes := nodeset.New(s.shard.Len() + 1) // the end of the own nodes has a place too
	for _, l := range s.local {
		nodes.Add(l.node)
	}
	s.labelled = nodes.Numbering(s.Threads)
}

// ownLabels returns the local labels without those of ghosts.
func (s *scanner) ownLabels() []label { return s.local[:s.labelled.Of(uint32(s.shard.Own))] }

// labelOf returns the label of a labelled node of the whole graph.
func (s *labelling) labelOf(node uint32) label {
	place, _ := slices.BinarySearchFunc(s.labels, node, func(l label, node uint32) int { return cmp.Compare(l.node, node) })
	return s.labels[place]
}

// class returns 1 for a local node that is labelled bad, -1 for a good one, and otherwise 0.
func (s *labelling) class(u uint32) int {
	if !s.labelled.Has(u) {
		return 0
	}
	return s.local[s.labelled.Of(u)].class()
}

// tallyOf adds up the labels of some labelled nodes of the whole graph.
func (s *labelling) tallyOf(nodes []uint32) (t tally) {
	for _, u := range nodes {
		t.add(s.labelOf(u))
	}
	return t
}

// shownVectors returns the labels that are shown and their confidences, with an entry for
// each own node. The second is nil if all are 1.
func (e *evidence) shownVectors() (values, confidences []float64) {
	values = par.Filled(e.Threads, e.shard.Own, math.NaN())
	if e.uneven {
		confidences = mem.Make[float64](e.shard.Own)
	}
	for _, l := range e.ownLabels() {
		if !e.shown.Has(l.node) {
			continue
		}
		values[l.node] = l.value
		if e.uneven {
			confidences[l.node] = l.confidence
		}
	}
	return values, confidences
}
