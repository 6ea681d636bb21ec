package nodeset

import (
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Numbering numbers the members of a set from 0, in their order, so that sorted rows stay
// sorted. It takes half a bit for each node beside the set.
type Numbering struct {
	members Set
	before  []uint32 // the number of members before each word of the set
}

// Numbering numbers the members. The set must not change afterwards.
func (s Set) Numbering(threads int) Numbering {
	before := make([]uint32, len(s))
	for w, word := range s {
		before[w] = uint32(bits.OnesCount64(word))
	}
	par.Prefix(threads, before)
	return Numbering{s, before}
}

// Has reports whether u is a member.
func (n Numbering) Has(u uint32) bool { return n.members.Has(u) }

// Of returns the number of members below u, which is its number if it is one.
func (n Numbering) Of(u uint32) uint32 {
	return n.before[u/64] + uint32(bits.OnesCount64(n.members[u/64]&(1<<(u%64)-1)))
}

// Among is that of the set.
func (n Numbering) Among(list []uint32) uint64 { return n.members.Among(list) }

// Apply replaces each member in a list by its number.
func (n Numbering) Apply(list []uint32, threads int) {
	par.Blocks(threads, len(list), func(lo, hi int) {
		for i, u := range list[lo:hi] {
			list[lo+i] = n.Of(u)
		}
	})
}

// List returns the members in order.
func (n Numbering) List() []uint32 {
	list := make([]uint32, 0, n.members.Count())
	for task := range n.members.Tasks() {
		list = slices.AppendSeq(list, n.members.Part(task))
	}
	return list
}
