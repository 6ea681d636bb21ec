package cut

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/unionfind"
)

// findLeaders unites the members that an arc joins, in pieces.Leader, and zeroes their
// places. Two arcs of each node are enough to find most of the largest piece, whose other
// arcs then need not be read (Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph
// Connectivity Computation via Subgraph Sampling").
func (dv *divider) findLeaders(ctx context.Context, members nodeset.Set) {
	sets := unionfind.Sets(dv.pieces.Leader)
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
						sets.Union(u, v)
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
			own := sets.Find(u)
			if own == sets.Find(largest) {
				continue
			}
			for d := range dv.Rows {
				for _, v := range dv.Rows[d].Row(u) {
					if !dv.IsGhost(v) && members.Has(v) && atomic.LoadUint32(&sets[v]) != own {
						own = sets.Union(own, v)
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
			sample = append(sample, unionfind.Sets(dv.pieces.Leader).Find(u))
			break
		}
	}
	return mostFrequent(sample)
}
