package pseudoflow

import (
	"context"
	"slices"
)

// firstPatience is how many passes' worth of work a cut spends on local
// relabelling before it tries a wave.
var firstPatience int64 = 16
var stepMode = 1

// pollWork is the work between two looks at the context.
const pollWork = 1 << 20

// cut pushes excess to deficits within a group whose labels and cursors are 0,
// until no more can get there. It returns the gap: the nodes with that label or
// more hold all the excess and no deficit, and no step leaves them.
//
// Each round lets labels rise by one more. Rounds go through the strong roots in
// memory order, and follow each push through while its nodes are in the cache.
func (w *worker) cut(ctx context.Context, g group, t tally) (gap uint32, err error) {
	w.counts = append(w.counts[:0], len(g.members))
	w.limit = 1
	patience := firstPatience
	for waves := int64(1); ; waves++ {
		gap, done, err := w.rounds(ctx, g, patience*t.size+pollWork>>8)
		if done || err != nil {
			return gap, err
		}
		// Recovering the flow of a single cut relies on its deficits staying put.
		before, after, err := w.wave(ctx, g, t.steepest != none)
		if err != nil {
			return 0, err
		}
		// Waves win where paths are long, rounds where arcs are narrow.
		if 4*after <= 3*before {
			patience = max(patience/2, waves/4, 1)
		} else {
			patience *= 2
		}
	}
}

// rounds discharges the parked roots until the cut is done or the budget spent.
func (w *worker) rounds(ctx context.Context, g group, budget int64) (gap uint32, done bool, err error) {
	w.work = 0
	poll := min(budget, pollWork)
	for len(w.parked) > 0 {
		if len(g.members) >= largeGroup {
			w.scanAhead(g)
		}
		switch stepMode {
		case 0:
			w.limit *= 2
		case -1:
			w.limit += 1 + w.limit/4
		default:
			w.limit += uint32(stepMode)
		}
		for len(w.counts) <= int(w.limit) {
			w.counts = append(w.counts, 0)
		}
		w.round, w.parked = w.parked, w.round[:0]
		w.work += int64(len(w.round)) + int64(w.limit)
		for _, root := range w.round {
			for w.active = append(w.active[:0], root); len(w.active) > 0; {
				if w.work >= poll {
					if err := ctx.Err(); err != nil || w.work >= budget {
						return 0, false, err
					}
					poll = min(budget, w.work+pollWork)
				}
				last := len(w.active) - 1
				root, w.active = w.active[last], w.active[:last]
				w.discharge(root)
			}
		}
		if gap := slices.Index(w.counts[:w.limit], 0); gap >= 0 {
			return uint32(gap), true, nil
		}
		w.sortParked(g)
	}
	return cutOff, true, nil
}

// sortParked puts the parked roots in memory order, each once.
func (w *worker) sortParked(g group) {
	if len(w.parked) < len(g.members)/64 {
		slices.Sort(w.parked)
		w.parked = slices.Compact(w.parked)
		return
	}
	const mark = 1 << 31
	for _, u := range w.parked {
		w.leader[u] |= mark
	}
	w.parked = w.parked[:0]
	for _, u := range g.members {
		if w.leader[u]&mark != 0 {
			w.leader[u] &^= mark
			w.parked = append(w.parked, u)
		}
	}
}

// scanAhead lets idle threads move the cursors of the nodes that the next round
// starts from. Most of them will have no way down, and finding that out is most
// of a round's work. It moves no flow.
func (w *worker) scanAhead(g group) {
	if w.counts[min(int(w.limit), len(w.counts)-1)] < len(g.members)/64 || int(w.limit) >= len(w.counts) {
		return
	}
	level := w.limit
	for _, work := range inBlocks(w, g.members, func(block []uint32) (work int64) {
		for _, u := range block {
			if w.label[u] != level {
				continue
			}
			n := &w.nodes[u]
			from := n.cursor
			w.seek(n, level)
			work += int64(n.cursor - from)
		}
		return work
	}) {
		w.work += work
	}
}
