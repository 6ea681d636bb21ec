package pseudoflow

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Loading a piece moves its flow from the network to a forest, and leaves its arcs empty in
// the network. Each arc's flow is stored back as soon as it is final.

// pollNodes is the number of nodes between two looks at the context.
const pollNodes = 1 << 14

// load copies a piece into the worker's forest, with the supplies of the level From.
func (w *worker) load(ctx context.Context, piece []uint32) error {
	f, weighted := w.forest, w.rows[outward].capacity != nil
	links := 0
	for _, u := range piece {
		links += w.degree(u)
	}
	if len(piece) > cap(f.nodes) || links > cap(f.links) {
		if err := mem.Check("the minimum cut", forestBytes(len(piece), links, weighted)); err != nil {
			return err
		}
	}
	f.resize(len(piece), links, weighted)
	f.original, f.unit = piece, w.network.unit
	first := int64(0)
	for i, u := range piece {
		f.nodes[i] = node{first: first, up: noLink, child: none}
		first += int64(w.degree(u))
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
		excess := w.excess[u] + w.loadRow(i, outward) - w.loadRow(i, inward)
		if w.sloped.Has(u) {
			constant, slope := w.Supply(u)
			f.supplies[i] = linearSupply{constant, slope}
			excess += w.supplyAt(constant, slope, w.From)
		}
		f.nodes[i].excess = excess
	}
}

// loadRow copies the arcs of a node that stay within the piece. The forest starts without
// tree arcs, so each flow is rounded to empty or full. It returns by how much that has
// lowered the flows.
func (w *worker) loadRow(i uint32, d direction) (lowered int64) {
	f, r := w.forest, &w.rows[d]
	u := f.original[i]
	block := w.blockOf(u)
	// An empty outward arc is a link, and an empty inward arc needs nothing done.
	for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = nextWord(at) {
		carrying := r.selected(withFlow, block, at, end)
		for m := carrying | r.selected(residualFrom[d], block, at, end); m != 0; m = m.rest() {
			arc := at + m.first()
			v := r.Neighbors[arc]
			j := w.pieces.place[v]
			if int(j) >= len(f.original) || f.original[j] != v || v == u {
				continue
			}
			capacity, isFull := w.capacity(d, arc), false
			if carrying&m&-m != 0 {
				flow := w.takeFlow(d, block, arc, capacity)
				lowered += flow
				isFull = flow > capacity/2 && !w.startsEmpty
				if isFull {
					lowered -= capacity
				}
			}
			if isFull == (d == inward) {
				f.addLink(i, newLink(j, d), capacity)
			}
		}
	}
	return lowered
}

// takeFlow empties one end of an arc that has flow, and returns the flow.
func (w *worker) takeFlow(d direction, block int, arc, capacity int64) int64 {
	r := &w.rows[d]
	if r.state(block, arc) == full {
		r.changeState(block, arc, full, empty)
		return capacity
	}
	w.pools[block].mu.Lock()
	defer w.pools[block].mu.Unlock()
	flow := *w.partialFlow(d, block, arc)
	w.removePartial(d, block, arc)
	r.changeState(block, arc, partial, empty)
	return flow
}

// storeLink stores the flow on the arc behind a link in the row of i.
func (w *worker) storeLink(i uint32, l link) {
	if l.direction() == inward {
		w.store(w.original[l.to()], w.original[i], full, 0)
	}
}

// storeTreeArc stores the flow on the arc between i and its parent.
func (w *worker) storeTreeArc(i uint32) {
	n := &w.forest.nodes[i]
	own, parent := w.original[i], w.original[n.up.to()]
	if n.up.direction() == inward {
		w.store(parent, own, partial, n.room)
	} else {
		w.store(own, parent, partial, w.capacityUp(i)-n.room)
	}
}

// store gives an empty arc a state and, if that is partial, a flow.
func (w *worker) store(from, to uint32, state arcState, flow int64) {
	w.storeEnd(outward, from, to, state, flow)
	if !w.skipsInward {
		w.storeEnd(inward, to, from, state, flow)
	}
}

func (w *worker) storeEnd(d direction, u, v uint32, state arcState, flow int64) {
	r, block := &w.rows[d], w.blockOf(u)
	arc := position(r.Adjacency, u, v)
	if state == partial {
		w.pools[block].mu.Lock()
		defer w.pools[block].mu.Unlock()
		w.insertPartial(d, block, arc, flow)
	}
	r.changeState(block, arc, empty, state)
	r.used.AddShared(u)
}
