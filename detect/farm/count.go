package farm

import (
	"context"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// nodesPerDenseArc decides how links are counted. From one arc for so many nodes of the graph, an
// array with a count for every node is no larger than a hash table may grow, and it is much faster.
const nodesPerDenseArc = 4

// spend takes the arcs of some nodes from the work that is left. It returns their number, and
// whether that much was left. Nothing is left once the reader has missed something, as the block is then grown again.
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
		run := arcs.NextRun(nodes)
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

// count returns the neighbours of some nodes in the order in which they are met, each with its number
// of links to those, except by navigation. They last until the next use of the grower's scratch space.
// It reports false if that is more work than is left, or if the context ends.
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

// arriving counts the links into some nodes, except by navigation, and those of them from g.members.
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
