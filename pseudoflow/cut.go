package pseudoflow

import (
	"context"
	"slices"
)

const (
	// A cut spends firstPatience passes' worth of work on rounds before its first wave.
	firstPatience = 16
	// In a large group with short paths it lifts after 1/firstLift of a pass, and then at
	// doubling intervals of up to one. A lift may cost liftPasses.
	firstLift, liftPasses = 4, 3
	// In any other large group it relabels after every relabelPasses, if its labels run
	// to between shallow and deep. With fewer the gap is only a few rounds away, and
	// with more the paths are so long that only a wave helps.
	relabelPasses = 3
	shallow, deep = 10, 256
	// While it relabels it is so many times more patient, as a wave leaves deep trees.
	relabelPatience = 4
	// leastWork is work too small to be worth interrupting.
	leastWork = 1 << 12
	// pollWork is the work between two looks at the context.
	pollWork = 1 << 20
)

// cut pushes excess to deficits within a group whose labels and cursors are 0 and
// whose strong roots are parked, until no more can get there. It returns the gap:
// the nodes with that label or more hold all the excess and no deficit, and no
// step leaves them.
func (w *worker) cut(ctx context.Context, g *group, t tally) (gap uint32, err error) {
	w.counts = append(w.counts[:0], len(g.members))
	w.limit = 1
	w.large = len(g.members) >= largeGroup
	patience := int64(firstPatience)
	for waves := int64(1); ; waves++ {
		if gap, done, err := w.untilWave(ctx, g, t.size, patience*t.size+leastWork); done || err != nil {
			return gap, err
		}
		// Recovering the flow of a single cut relies on its deficits staying put.
		before, after, err := w.wave(ctx, *g, t.steepest != none)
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

// untilWave alternates rounds with whichever way of correcting the labels suits the
// group, until the cut is done or the budget is spent. Size is the work of one pass.
func (w *worker) untilWave(ctx context.Context, g *group, size, budget int64) (gap uint32, done bool, err error) {
	w.work = 0
	for interval := size / firstLift; w.large && !g.longPaths && w.work < budget; interval = min(2*interval, size) {
		if gap, done, err := w.rounds(ctx, *g, w.work+interval, w.work+interval); done || err != nil {
			return gap, done, err
		}
		g.longPaths, err = w.lift(ctx, *g, liftPasses*size)
		if err != nil {
			return 0, false, err
		}
	}
	for {
		if gap, done, err := w.rounds(ctx, *g, w.work+relabelPasses*size, budget); done || err != nil {
			return gap, done, err
		}
		if !w.relabelPays() || w.work >= relabelPatience*budget {
			return 0, false, nil
		}
		if err := w.relabel(ctx, *g); err != nil {
			return 0, false, err
		}
	}
}

func (w *worker) relabelPays() bool {
	return w.large && len(w.counts) > shallow && len(w.counts) <= deep
}

// rounds discharges the parked roots until the cut is done, or the work reaches soon
// while a relabelling would pay, or else the budget.
//
// Each round lets labels rise by one more. It goes through the strong roots in
// memory order, and follows each push through while its nodes are in the cache.
func (w *worker) rounds(ctx context.Context, g group, soon, budget int64) (gap uint32, done bool, err error) {
	for len(w.parked) > 0 {
		w.startRound(g)
		w.stop = budget
		if w.relabelPays() {
			w.stop = soon
		}
		poll := int64(0)
		for i, root := range w.round {
			if w.large && i%fetchNodes == 0 {
				w.fetchRows(w.round[i:min(i+fetchNodes, len(w.round))], 0, cutOff)
			}
			for w.active = append(w.active[:0], root); len(w.active) > 0; {
				if w.work >= poll {
					if err := ctx.Err(); err != nil || w.work >= w.stop {
						return 0, false, err
					}
					poll = min(w.stop, w.work+pollWork)
				}
				last := len(w.active) - 1
				root, w.active = w.active[last], w.active[:last]
				w.discharge(root)
			}
		}
		if gap := slices.Index(w.counts[:w.limit], 0); gap >= 0 {
			return uint32(gap), true, nil
		}
		if err := ctx.Err(); err != nil || w.work >= w.stop {
			return 0, false, err
		}
	}
	return cutOff, true, nil
}

// startRound raises the limit and moves the parked roots to w.round, each once.
func (w *worker) startRound(g group) {
	w.limit++
	for len(w.counts) <= int(w.limit) {
		w.counts = append(w.counts, 0)
	}
	if w.large && len(w.parked) >= len(g.members)/crowd {
		w.liftCrowd(g)
	} else {
		slices.Sort(w.parked)
		w.round, w.parked = slices.Compact(w.parked), w.round[:0]
	}
	w.work += int64(len(w.round)+len(w.parked)) + int64(w.limit)
}

// parkStrong parks the strong roots that may still reach a deficit, with the limit
// at the lowest of their labels, and counts them together with the deficits.
func (w *worker) parkStrong(g group) (unbalanced int) {
	roots := w.pick(g, g.spare[:0], func(net *network, u uint32) bool {
		return net.label.of(u) != cutOff && net.nodes[u].isRoot() && net.nodes[u].amount != 0
	})
	w.parked, w.limit = w.parked[:0], unreached
	for _, u := range roots {
		if w.nodes[u].amount > 0 {
			w.parked = append(w.parked, u)
			w.limit = min(w.limit, max(w.label.of(u), 1))
		}
	}
	return len(roots)
}
