package signal

// largestTie is the greatest share of the graph that a domain or a closed farm may hold and still tie
// its labels together. A larger one is the crawl itself, or the giant component of an undirected graph.
const largestTie = 0.2

// UnusualSuspicion is that from which a leaky farm or a dense block is unusual for its graph.
const UnusualSuspicion = 0.5

// Ties returns a number for each label of All, which it shares with the labels that give it away: those
// of its list entry, its domain, its closed farm, and its unusual leaky farm or dense block.
// The number is the index of one of them.
func (in *Inputs) Ties() []uint32 {
	labels, structures := in.Labels.All, &in.Methods.Structures
	parents := make([]uint32, len(labels))
	for i := range parents {
		parents[i] = uint32(i)
	}
	root := func(i uint32) uint32 {
		for parents[i] != i {
			parents[i] = parents[parents[i]]
			i = parents[i]
		}
		return i
	}
	tie := func(partOf func(i int) (part uint32, ties bool)) {
		firsts := map[uint32]uint32{}
		for i := range labels {
			part, ties := partOf(i)
			if first, seen := firsts[part]; ties && seen {
				parents[root(uint32(i))] = root(first)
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
	if structures.GroupOf != nil {
		tie(func(i int) (uint32, bool) {
			group, _ := structures.Suspicion(labels[i].Node)
			return uint32(structures.GroupOf[labels[i].Node]), group >= UnusualSuspicion
		})
		tie(func(i int) (uint32, bool) {
			_, block := structures.Suspicion(labels[i].Node)
			return uint32(structures.BlockOf[labels[i].Node]), block >= UnusualSuspicion
		})
	}
	for i := range parents {
		parents[i] = root(uint32(i))
	}
	return parents
}
