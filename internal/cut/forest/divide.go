package forest

import (
	"context"
)

// divide stores the arcs across a cut, and schedules the connected pieces of both sides.
// The nodes whose label is gap or more are the source side.
func (w *worker) divide(ctx context.Context, g group, gap uint32) error {
	for _, u := range g.members {
		w.leader[u], w.pieceEnd[u] = u, 0
	}
	for i, u := range g.members {
		if i%pollNodes == pollNodes-1 && ctx.Err() != nil {
			return ctx.Err()
		}
		w.connect(u, gap)
	}
	w.sortByPiece(g)
	w.schedule(batch{w.forest, g, gap})
	return nil
}

// connect unites u with its neighbours on the same side of the cut, and removes its links
// to the others.
func (w *worker) connect(u, gap uint32) {
	f := w.forest
	n := &f.nodes[u]
	own := f.find(u)
	if !n.isRoot() {
		own = f.unite(own, n.up.To())
	}
	sinkSide := f.label[u] < gap // links cross the cut only from there
	row := f.row(n)
	for i := len(row) - 1; i >= 0; i-- {
		switch v := row[i].To(); {
		case f.leader[v] == own:
		case sinkSide && f.label[v] >= gap:
			l, _ := f.takeLink(n, uint32(i))
			w.storeLink(u, l)
		default:
			own = f.unite(own, v)
		}
	}
}

// find returns the least node of the set of u, and halves the path to it.
func (f *forest) find(u uint32) uint32 {
	leader := f.leader
	for leader[u] != u {
		leader[u] = leader[leader[u]]
		u = leader[u]
	}
	return u
}

// unite joins the set of v to that of a leader, and returns the leader of both.
func (f *forest) unite(own, v uint32) uint32 {
	other := f.find(v)
	f.leader[max(own, other)] = min(own, other)
	return min(own, other)
}

// sortByPiece is a stable counting sort of the members by their leaders. It works in
// pieceEnd, which is first a piece's size and then its end so far.
func (f *forest) sortByPiece(g group) {
	for _, u := range g.members {
		leader := f.leader[f.leader[u]] // final, as it precedes u
		f.leader[u] = leader
		f.pieceEnd[leader]++
	}
	start := uint32(0)
	for _, u := range g.members {
		end := &f.pieceEnd[f.leader[u]]
		if f.leader[u] == u {
			start, *end = start+*end, start
		}
		g.spare[*end] = u
		*end++
	}
	copy(g.members, g.spare)
}
