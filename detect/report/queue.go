package report

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// runnersUp is how many nodes below the threshold follow the suspects in the queue.
const runnersUp = 500

// Leads returns the k unlabelled nodes that most deserve a look. They are in the order of their scores,
// but new suspects come first, and a node that resembles no labelled one follows all other suspects.
// With varied, only the highest of each farm and block is taken.
func (r *Report) Leads(k int, varied bool) []uint32 {
	if varied {
		return r.inOrderOfUrgency(r.highestOfEachStructure(), k)
	}
	return r.inOrderOfUrgency(r.candidates(), k)
}

// urgency is a class of nodes. The lowest is reviewed first.
type urgency uint8

const (
	newSuspect urgency = iota
	suspect
	extrapolatedSuspect
	belowThreshold
)

func (r *Report) urgencyOf(u uint32) urgency {
	switch {
	case r.result.Scores[u] < r.threshold:
		return belowThreshold
	case r.extrapolated(u):
		return extrapolatedSuspect
	case r.Change(u) == NewSuspect:
		return newSuspect
	}
	return suspect
}

// inOrderOfUrgency returns the first k of some nodes.
func (r *Report) inOrderOfUrgency(nodes []uint32, k int) (first []uint32) {
	for class := newSuspect; class <= belowThreshold && len(first) < k; class++ {
		members := par.Select(0, len(nodes), func(i uint32) bool { return r.urgencyOf(nodes[i]) == class })
		for i, place := range members {
			members[i] = nodes[place]
		}
		first = append(first, highest(members, r.result.Scores, k-len(first))...)
	}
	return first
}

// makeQueue returns the nodes to review, in order: one suspect of each farm and block, with those that are
// in none; then the other suspects; then the highest nodes below the threshold.
func (r *Report) makeQueue() []uint32 {
	varied := r.highestOfEachStructure()
	suspects := par.Count(0, len(varied), func(i uint32) bool { return r.urgencyOf(varied[i]) != belowThreshold })
	leads, leading := r.inOrderOfUrgency(varied, suspects+runnersUp), nodeset.New(len(r.result.Scores))
	for _, u := range leads {
		leading.Add(u)
	}
	others := slices.DeleteFunc(slices.Clone(r.unlabelledSuspects), leading.Has)
	return slices.Concat(leads[:suspects], r.inOrderOfUrgency(others, len(others)), leads[suspects:])
}

// highestOfEachStructure returns the candidates with only the highest of each farm and
// block, so that a large one does not fill a list. They are in no order.
func (r *Report) highestOfEachStructure() []uint32 {
	blocks := (len(r.candidates()) + par.Block - 1) / par.Block
	outside, leading := make([][]uint32, blocks), make([][]uint32, blocks)
	par.Blocks(0, len(r.candidates()), func(lo, hi int) {
		outside[lo/par.Block], leading[lo/par.Block] = r.splitByStructure(r.candidates()[lo:hi])
	})
	_, leaders := r.splitByStructure(slices.Concat(leading...))
	return slices.Concat(append(outside, leaders)...)
}

// splitByStructure returns the nodes that are in no farm or block, and the highest node of each farm and block.
func (r *Report) splitByStructure(nodes []uint32) (outside, leaders []uint32) {
	outside = make([]uint32, 0, len(nodes))
	places := map[structureID]int{} // of each structure's leader
	for _, u := range nodes {
		id := r.structureOf(u)
		if id == (structureID{}) {
			outside = append(outside, u)
		} else if place, seen := places[id]; !seen {
			places[id], leaders = len(leaders), append(leaders, u)
		} else if r.leadsBefore(u, leaders[place]) {
			leaders[place] = u
		}
	}
	return outside, leaders
}

// leadsBefore compares two members of one structure. Of equal scores, more PageRank leads.
func (r *Report) leadsBefore(u, v uint32) bool {
	if a, b := r.urgencyOf(u), r.urgencyOf(v); a != b {
		return a < b
	}
	res := &r.result
	return res.Scores[u] > res.Scores[v] || res.Scores[u] == res.Scores[v] && res.PageRank[u] > res.PageRank[v]
}

// Highest returns the k of some nodes that have the highest scores.
func (r *Report) Highest(nodes []uint32, k int) []uint32 { return highest(nodes, r.result.Scores, k) }

// highest returns the k of the nodes with the highest values, highest first.
func highest(nodes []uint32, values []float64, k int) []uint32 {
	if len(nodes) == 0 || k <= 0 {
		return nil
	}
	return table.Table{Len: len(values), Rows: nodes}.Top(k, values, 0).Rows
}
