package cut

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// findLeaders unites the members that an arc joins, in pieces.Leader, and zeroes their
// places. Two arcs of each node are enough to find most of the largest piece, whose other
// arcs then need not be read (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph
// Connectivity Computation via Subgraph Sampling").
func (dv *divider) findLeaders(ctx context.Context, members nodeset.Set) {
	sets := disjointSets(dv.pieces.Leader)
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			sets[u], dv.pieces.Place[u] = u, 0
		}
	})
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			for d := range dv.Rows {
				for _, v := range dv.Rows[d].Row(u) {
					if !dv.IsGhost(v) && members.Has(v) {
						sets.union(u, v)
						break
					}
				}
			}
		}
	})
	if ctx.Err() != nil {
		return
	}
	largest := dv.commonLeader(members)
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			own := sets.find(u)
			if own == sets.find(largest) {
				continue
			}
			for d := range dv.Rows {
				for _, v := range dv.Rows[d].Row(u) {
					if !dv.IsGhost(v) && members.Has(v) && atomic.LoadUint32(&sets[v]) != own {
						own = sets.union(own, v)
					}
				}
			}
		}
	})
}

// commonLeader returns the most frequent leader in a sample of the members.
func (dv *divider) commonLeader(members nodeset.Set) uint32 {
	var sample []uint32
	for block := range dv.Blocks() {
		for u := range dv.InBlock(members, block) {
			sample = append(sample, disjointSets(dv.pieces.Leader).find(u))
			break
		}
	}
	return mostFrequent(sample)
}

// disjointSets is a lock-free union-find. Each node points to a smaller one or to
// itself, so the leader of a set is its least node whatever the order of unions.
type disjointSets []uint32

func (d disjointSets) find(u uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&d[u])
		above := atomic.LoadUint32(&d[parent])
		if above == parent {
			return parent
		}
		atomic.CompareAndSwapUint32(&d[u], parent, above)
		u = above
	}
}

// flatten points u at its leader, once all unions are done.
func (d disjointSets) flatten(u uint32) uint32 {
	leader := d.find(u)
	if atomic.LoadUint32(&d[u]) != leader {
		atomic.StoreUint32(&d[u], leader)
	}
	return leader
}

func (d disjointSets) union(u, v uint32) uint32 {
	for {
		u, v = d.find(u), d.find(v)
		u, v = min(u, v), max(u, v)
		if u == v || atomic.CompareAndSwapUint32(&d[v], v, u) {
			return u
		}
	}
}
