package farm

import (
	"context"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Links are counted in a hash table, unless there is at least one for every nodesPerDenseArc nodes of the
// graph. An array with a count for every node is then no larger than the table may grow, and much faster.
const nodesPerDenseArc = 4

// spend charges the arcs of some nodes to the grower's budget of work. It returns their number, and whether
// the budget covers them. It fails at once if the reader lacks some data, as the block will be grown again.
func (g *grower) spend(arcs *rows, nodes []uint32) (spent int64, ok bool) {
	if g.missed {
		return 0, false
	}
	for _, u := range nodes {
		spent += int64(arcs.Degree(u))
	}
	g.work -= spent
	return spent, g.work >= 0
}

// eachRow visits the rows of some nodes, and reports false if they are too many or the context ends.
func eachRow(ctx context.Context, arcs *rows, nodes []uint32, visit func(u uint32, row []uint32)) bool {
	const rowsPerCheck = 64
	for len(nodes) > 0 {
		run := arcs.nextRun(nodes)
		if len(run) == 0 {
			return false
		}
		for i, u := range run {
			if i%rowsPerCheck == rowsPerCheck-1 && ctx.Err() != nil {
				return false
			}
			visit(u, arcs.Row(u))
		}
		nodes = nodes[len(run):]
	}
	return true
}

// count returns the neighbours of some nodes, in the order in which it meets them. With each it gives the
// number of links to those nodes, leaving out navigation. The list is valid until the next use of the
// grower's scratch space. It reports false if the budget of work runs out, or if the context ends.
func (g *grower) count(ctx context.Context, arcs *rows, nodes []uint32) ([]tally.Entry, bool) {
	spent, ok := g.spend(arcs, nodes)
	if !ok {
		return nil, false
	}
	if spent*nodesPerDenseArc >= int64(g.shard.Nodes) {
		return g.countInArray(ctx, arcs, nodes)
	}
	g.counts.Reset(64)
	ok = eachRow(ctx, arcs, nodes, func(u uint32, row []uint32) {
		for _, v := range row {
			if !navigation(g.rowDomains, u, v) {
				g.counts.Add(v, 1)
			}
		}
	})
	return g.counts.Entries, ok
}

// countInArray is count for many links.
func (g *grower) countInArray(ctx context.Context, arcs *rows, nodes []uint32) ([]tally.Entry, bool) {
	if g.links == nil {
		g.links = mem.Make[uint32](g.shard.Nodes)
	}
	g.met = g.met[:0]
	ok := eachRow(ctx, arcs, nodes, func(u uint32, row []uint32) {
		links, domains := g.links, g.rowDomains
		for part := range mem.Parts(links, slices.Clip(row)) {
			// The new neighbours are marked without a branch, so that many cache misses overlap.
			var fresh uint64
			for i, v := range part {
				if !navigation(domains, u, v) {
					fresh |= (uint64(links[v]) - 1) >> 63 << (i & 63)
					links[v]++
				}
			}
			for ; fresh != 0; fresh &= fresh - 1 {
				g.met = append(g.met, tally.Entry{Node: part[bits.TrailingZeros64(fresh)]})
			}
		}
	})
	for i, e := range g.met {
		g.met[i].Sum, g.links[e.Node] = float32(g.links[e.Node]), 0
	}
	return g.met, ok
}

// arriving counts the links into some nodes, leaving out navigation: those from g.members, and all of them.
// It reports false as count does.
func (g *grower) arriving(ctx context.Context, nodes []uint32) (inside, all int64, ok bool) {
	if _, ok := g.spend(&g.in, nodes); !ok {
		return 0, 0, false
	}
	ok = eachRow(ctx, &g.in, nodes, func(v uint32, row []uint32) {
		var links, fromMembers int64
		for _, u := range row {
			if !navigation(g.rowDomains, u, v) {
				links++
				if g.members.Has(u) {
					fromMembers++
				}
			}
		}
		inside, all = inside+fromMembers, all+links
	})
	return inside, all, ok
}
