package cluster

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// numbering numbers some of a graph's nodes from 0, in their order, so that sorted
// rows stay sorted. It takes a bit and a half for each node of the graph.
type numbering struct {
	members nodeset.Set
	before  []uint32 // the number of members before each word of the set
}

// number returns the numbering of the nodes in [lo, hi) and in a list, which may
// have repeats, out of so many.
func number(nodes int, lo, hi uint32, list []uint32, threads int) numbering {
	members := nodeset.New(nodes + 1) // the end of a range has a number too
	for u := lo; u < hi; u++ {
		members.Add(u)
	}
	par.Blocks(threads, len(list), func(start, end int) {
		for _, u := range list[start:end] {
			if !members.Has(u) {
				atomic.OrUint64(&members[u/64], 1<<(u%64))
			}
		}
	})
	before := make([]uint32, len(members))
	for w, word := range members {
		before[w] = uint32(bits.OnesCount64(word))
	}
	par.Prefix(threads, before)
	return numbering{members, before}
}

// of returns the number of members below u, which is its number if it is one.
func (n numbering) of(u uint32) uint32 {
	return n.before[u/64] + uint32(bits.OnesCount64(n.members[u/64]&(1<<(u%64)-1)))
}

// apply replaces each member in a list by its number.
func (n numbering) apply(list []uint32, threads int) {
	par.Blocks(threads, len(list), func(lo, hi int) {
		for i, u := range list[lo:hi] {
			list[lo+i] = n.of(u)
		}
	})
}

// list returns the members in order.
func (n numbering) list() []uint32 {
	list := make([]uint32, 0, n.members.Count())
	for task := range n.members.Tasks() {
		list = slices.AppendSeq(list, n.members.Part(task))
	}
	return list
}
