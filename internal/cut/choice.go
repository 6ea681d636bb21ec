package cut

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// This file alone chooses between rounds and forests: leastLargeGroup for the whole network,
// and suitsForests for each group. A group also goes to forests if rounds give up on it.

// LargeArcs is about the least number of arcs in a large group. Only tests change it.
var LargeArcs int64 = 1 << 17

const (
	// largeShare bounds a large group from below: it has at least one in so many of all
	// nodes, since each pass of rounds goes over all blocks.
	largeShare = 32
	// cachedPerLarge times LargeArcs is about the most arcs of a graph with locality whose
	// forests work within the cache.
	cachedPerLarge = 32
	// A deep group is faster in a forest if more than one in exactShare of its nodes are
	// anchors; with fewer, few nodes have anything to push. A tolerance spares rounds most
	// of their cuts, and then it takes one in tolerantShare.
	exactShare    = 50
	tolerantShare = 2
	// gatherShare bounds a group that is gathered in one process: it has less than one in
	// so many of a process's nodes and arcs.
	gatherShare = 32
)

// leastLargeGroup returns the fewest nodes of a group that rounds cut. That is more than all
// nodes if forests should do all the work.
func (s *solver) leastLargeGroup() int {
	n := s.Nodes
	least := max(int(LargeArcs*int64(n)/(s.Arcs()+int64(n)+1)), n/largeShare, 2)
	if s.Peers == nil && (n < least || !s.suitsRounds()) {
		return n + 1
	}
	return least
}

// suitsForests tells whether to leave a group to forests, rather than cut it by rounds.
func (dv *divider) suitsForests(ctx context.Context, g largeGroup, v family.Survey) bool {
	if dv.Peers != nil {
		return dv.isSmall(ctx, g.members)
	}
	share := exactShare
	if dv.Tolerance > 0 {
		share = tolerantShare
	}
	return v.Nodes < dv.largeNodes || g.deep && v.Anchors*share > v.Nodes
}

// isSmall tells whether a group of all processes is small enough to gather.
func (dv *divider) isSmall(ctx context.Context, members nodeset.Set) bool {
	var size atomic.Int64
	dv.EachBlock(ctx, func(block int) {
		part := 0
		for u := range dv.InBlock(members, block) {
			part += network.VisitWork + dv.Degree(u)
		}
		size.Add(int64(part))
	})
	whole := network.VisitWork*int64(dv.Nodes) + dv.Rows[network.Outward].Arcs() + dv.Rows[network.Inward].Arcs()
	return peers.Total(ctx, dv.Peers, size.Load()*gatherShare*int64(dv.Peers.Group.Size())-whole) < 0
}

// suitsRounds is false for graphs like paths, grids and stars: rounds need short paths, and
// arcs that are spread over many blocks. For exact results it is also false where forests
// work within the cache. It looks at little of the graph.
func (s *solver) suitsRounds() bool {
	cached := s.Arcs() < cachedPerLarge*LargeArcs && s.Tolerance == 0 && s.IsLocal()
	return !cached && !s.hasDominantBlock() && !s.growsSlowly()
}

// hasDominantBlock tells whether one block of many has a quarter of all ends of arcs.
func (s *solver) hasDominantBlock() bool {
	const manyBlocks = 32
	out, in := s.Rows[network.Outward].Offsets, s.Rows[network.Inward].Offsets
	for block := range s.Blocks() {
		start, end := s.NodeRange(block)
		if ends := out[end] - out[start] + in[end] - in[start]; 2*ends > out[s.Nodes] {
			return s.Blocks() >= manyBlocks
		}
	}
	return false
}

// growsSlowly tells whether, around most of a few evenly spaced arcs, a search in both
// directions goes on for many steps and yet meets few arcs.
func (s *solver) growsSlowly() bool {
	const samples, steps, fewArcs = 7, 16, 1 << 13
	neighbors := s.Rows[network.Outward].Neighbors
	slow := 0
	for i := range min(samples, len(neighbors)) {
		if s.searchLasts(neighbors[(2*i+1)*len(neighbors)/(2*samples)], steps, fewArcs) {
			slow++
		}
	}
	return 2*slow > samples
}

// searchLasts tells whether a search from a node takes so many steps within so many arcs.
func (s *solver) searchLasts(start uint32, steps, arcs int) bool {
	found := map[uint32]bool{start: true}
	frontier := []uint32{start}
	for range steps {
		var next []uint32
		for _, u := range frontier {
			arcs -= s.Degree(u)
			if arcs < 0 {
				return false
			}
			for d := range s.Rows {
				for _, v := range s.Rows[d].Row(u) {
					if !found[v] {
						found[v] = true
						next = append(next, v)
					}
				}
			}
		}
		frontier = next
	}
	return len(frontier) > 0
}
