package cut

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// spreadAcross completes a flood that has stopped at the ghosts. Each process offers the
// levels of its nodes to the owners of the ghosts, and spreads the offers that prevail,
// until none does. Meanwhile the level of a ghost is the best that it has been offered.
func (fl *flood) spreadAcross(ctx context.Context) {
	p := fl.Peers
	for u := uint32(0); u < p.Own && (u%par.Block != 0 || ctx.Err() == nil); u++ {
		for d := network.Outward; d <= network.Inward && fl.levels[u] != fl.fallback; d++ {
			rows := &fl.Rows[d]
			for arc := fl.FirstGhost(d, u); arc < rows.Offsets[u+1]; arc++ {
				if rows.Selected(fl.filters[d], fl.BlockOf(u), arc, arc+1) != 0 {
					fl.offer(rows.Neighbors[arc], fl.levels[u])
				}
			}
		}
	}
	var offers []seed
	var stack []uint32
	for p.Post(ctx) {
		offers = offers[:0]
		for _, words := range p.Inbox {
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
				fl.EachArc(u, network.Outward, fl.filters[network.Outward], visit)
				fl.EachArc(u, network.Inward, fl.filters[network.Inward], visit)
			}
		}
	}
	p.DropBuffers()
	p.Try(ctx, func() error { return p.ShareReals(fl.levels) })
}

// offer gives a node a level, if that prevails, and tells whether an own node has changed.
func (fl *flood) offer(v uint32, level float64) bool {
	if !fl.prevails(level, fl.levels[v]) {
		return false
	}
	fl.levels[v] = level
	if v < fl.Peers.Own {
		return true
	}
	q, u := fl.Peers.Address(v)
	fl.Peers.Send(q, uint64(u), math.Float64bits(level))
	return false
}
