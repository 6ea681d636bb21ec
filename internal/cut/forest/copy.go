package forest

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Loading a piece moves its flow from the network to a forest, and leaves its arcs empty in
// the network. Each arc's flow is stored back as soon as it is final.

// pollNodes is the number of nodes between two looks at the context.
const pollNodes = 1 << 14

// load copies a piece into the worker's forest, with the supplies of the level From.
func (w *worker) load(ctx context.Context, piece []uint32) error {
	f, weighted := w.forest, w.Weighted()
	links := 0
	for _, u := range piece {
		links += w.Degree(u)
	}
	if len(piece) > cap(f.nodes) || links > cap(f.links) {
		if err := mem.Check("the minimum cut", forestBytes(len(piece), links, weighted)); err != nil {
			return err
		}
	}
	f.resize(len(piece), links, weighted)
	f.original, f.unit = piece, w.Unit
	first := int64(0)
	for i, u := range piece {
		f.nodes[i] = node{first: first, up: network.NoLink, child: network.None}
		first += int64(w.Degree(u))
	}
	if len(piece) <= pollNodes {
		w.loadNodes(0, len(piece))
		return nil
	}
	return par.Run(ctx, w.helpers(), (len(piece)+pollNodes-1)/pollNodes, func(_, task int) {
		w.loadNodes(task*pollNodes, min(len(piece), (task+1)*pollNodes))
	})
}

func (w *worker) loadNodes(lo, hi int) {
	f := w.forest
	for i := uint32(lo); i < uint32(hi); i++ {
		u := f.original[i]
		f.members[i], f.supplies[i] = i, linearSupply{}
		excess := w.Excess[u] + w.loadRow(i, network.Outward) - w.loadRow(i, network.Inward)
		if w.Sloped.Has(u) {
			constant, slope := w.Supply(u)
			f.supplies[i] = linearSupply{constant, slope}
			excess += w.SupplyAt(constant, slope, w.From)
		}
		f.nodes[i].excess = excess
	}
}

// loadRow copies the arcs of a node that stay within the piece. The forest starts without
// tree arcs, so each flow is rounded to empty or full. It returns by how much that has
// lowered the flows.
func (w *worker) loadRow(i uint32, d network.Direction) (lowered int64) {
	f, r := w.forest, &w.Rows[d]
	u := f.original[i]
	block := w.BlockOf(u)
	// An empty outward arc is a link, and an empty inward arc needs nothing done.
	for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = network.NextWord(at) {
		carrying := r.Selected(network.WithFlow, block, at, end)
		for m := carrying | r.Selected(network.ResidualFrom[d], block, at, end); m != 0; m = m.Rest() {
			arc := at + m.First()
			v := r.Neighbors[arc]
			j := w.pieces.Place[v]
			if int(j) >= len(f.original) || f.original[j] != v || v == u {
				continue
			}
			capacity, isFull := w.Capacity(d, arc), false
			if carrying&m&-m != 0 {
				flow := w.TakeFlow(d, block, arc, capacity)
				lowered += flow
				isFull = flow > capacity/2 && !w.startsEmpty
				if isFull {
					lowered -= capacity
				}
			}
			if isFull == (d == network.Inward) {
				f.addLink(i, network.NewLink(j, d), capacity)
			}
		}
	}
	return lowered
}

// storeLink stores the flow on the arc behind a link in the row of i.
func (w *worker) storeLink(i uint32, l network.Link) {
	if l.Direction() == network.Inward {
		w.store(w.original[l.To()], w.original[i], network.Full, 0)
	}
}

// storeTreeArc stores the flow on the arc between i and its parent.
func (w *worker) storeTreeArc(i uint32) {
	n := &w.nodes[i]
	own, parent := w.original[i], w.original[n.up.To()]
	if n.up.Direction() == network.Inward {
		w.store(parent, own, network.Partial, n.room)
	} else {
		w.store(own, parent, network.Partial, w.capacityUp(i)-n.room)
	}
}

// store gives an empty arc a state and, if that is partial, a flow.
func (w *worker) store(from, to uint32, state network.ArcState, flow int64) {
	w.PutFlow(network.Outward, from, to, state, flow)
	if !w.SkipsInward {
		w.PutFlow(network.Inward, to, from, state, flow)
	}
}
