package signal

import (
	"github.com/linkwinnow/linkwinnow/internal/unionfind"
)

// largestTie is the greatest share of the graph that a domain or a closed farm may hold and still tie
// its labels together. A larger one is the crawl itself, or the giant component of an undirected graph.
const largestTie = 0.2

// Ties returns a number for each label of All, which it shares with the labels that give it away: those
// of its list entry, its domain, its closed farm, and its unusual leaky farm or dense block.
// The number is the index of one of them.
func (in *Inputs) Ties() []uint32 {
	labels, structures := in.Labels.All, &in.Methods.Structures
	sets := unionfind.New(len(labels))
	tie := func(partOf func(i int) (part uint32, ties bool)) {
		firsts := map[uint32]uint32{}
		for i := range labels {
			part, ties := partOf(i)
			if first, seen := firsts[part]; ties && seen {
				sets.Union(uint32(i), first)
			} else if ties {
				firsts[part] = uint32(i)
			}
		}
	}

	tie(func(i int) (uint32, bool) { return labels[i].Entry, labels[i].Entry != 0 })
	for _, p := range []Partition{in.Domains, structures.farms} {
		if !p.IsEmpty() {
			tie(func(i int) (uint32, bool) {
				part := p.partOfLabel[i]
				return part, part != noPart && float64(p.sizes[part]) <= largestTie*float64(in.shard().Nodes)
			})
		}
	}
	for _, suspects := range []suspectSets{structures.groups, structures.blocks} {
		tie(func(i int) (uint32, bool) { return uint32(suspects.setOfLabel[i]), suspects.isUnusual(i) })
	}
	for i := range sets {
		sets.Flatten(uint32(i))
	}
	return sets
}
