package pseudoflow

import (
	"context"
	"math"
	"slices"
)

// spreadAcross completes a flood that has stopped at the ghosts. Each process offers the
// levels of its nodes to the owners of the ghosts, and spreads the offers that prevail,
// until none does. Meanwhile the level of a ghost is the best that it has been offered.
func (fl *flood) spreadAcross(ctx context.Context) {
	p := fl.peers
	for u := uint32(0); u < p.own && (u%pollNodes != 0 || ctx.Err() == nil); u++ {
		for d := outward; d <= inward && fl.levels[u] != fl.fallback; d++ {
			rows := &fl.rows[d]
			for arc := p.firstGhost(rows.Adjacency, u); arc < rows.Offsets[u+1]; arc++ {
				if rows.selected(fl.filters[d], fl.blockOf(u), arc, arc+1) != 0 {
					fl.offer(rows.Neighbors[arc], fl.levels[u])
				}
			}
		}
	}
	var offers []seed
	var stack []uint32
	for p.post(ctx) {
		offers = offers[:0]
		for _, words := range p.inbox {
			for message := range slices.Chunk(words, 2) {
				if u, level := uint32(message[0]), math.Float64frombits(message[1]); fl.prevails(level, fl.levels[u]) {
					offers = append(offers, seed{u, level})
				}
			}
		}
		slices.SortFunc(offers, fl.compareSeeds)
		for _, s := range offers {
			visit := func(_ int64, v uint32) {
				if fl.offer(v, s.level) {
					stack = append(stack, v)
				}
			}
			visit(0, s.node)
			for len(stack) > 0 && ctx.Err() == nil {
				u := stack[len(stack)-1]
				stack = stack[:len(stack)-1]
				fl.eachArc(u, outward, fl.filters[outward], visit)
				fl.eachArc(u, inward, fl.filters[inward], visit)
			}
		}
	}
	p.dropBuffers()
	p.try(ctx, func() error { return p.ShareReals(fl.levels) })
}

// offer gives a node a level, if that prevails, and tells whether an own node has changed.
func (fl *flood) offer(v uint32, level float64) bool {
	if !fl.prevails(level, fl.levels[v]) {
		return false
	}
	fl.levels[v] = level
	if v < fl.peers.own {
		return true
	}
	q, u := fl.peers.address(v)
	fl.peers.send(q, uint64(u), math.Float64bits(level))
	return false
}

// addInflowFromGhosts completes the outflows of a block's nodes.
func (g *gapSum) addInflowFromGhosts(block int) {
	in := &g.rows[inward]
	for u, end := g.nodeRange(block); u < end; u++ {
		for arc := g.peers.firstGhost(in.Adjacency, u); arc < in.Offsets[u+1]; arc++ {
			g.outflow[u] -= g.flow(inward, block, arc)
		}
	}
}
