package pseudoflow

import "context"

// group is a set of a forest's nodes that no link or tree arc joins to any other.
type group struct {
	members, spare []uint32
	level          float64 // its flow is for the supplies at this level
	interval
}

// solve cuts a group at the level where it balances, and finishes or divides it.
func (w *worker) solve(ctx context.Context, g group) error {
	t, size := w.totals(g)
	level, balanced := w.balance(t)
	var remainder int64
	if len(g.members) > 1 {
		remainder = w.resupply(g, t, level, balanced)
	}
	g.level = level
	hasExcess, hasDeficit := w.parkStrongRoots(g)
	gap := uint32(0)
	if hasExcess && hasDeficit {
		var err error
		gap, err = w.cut(ctx, g, size)
		if err != nil {
			return err
		}
		hasExcess, hasDeficit = w.parkStrongRoots(g)
	}
	switch {
	case t.hasSlope() && hasExcess && hasDeficit:
		w.forest.nodes[t.steepest].excess -= remainder // the next sweep takes it to the root
		return w.divide(ctx, g, gap)
	case t.hasSlope():
		w.finish(g, interval{g.clamp(level), g.clamp(level)}, 0)
	case hasExcess && hasDeficit:
		w.finish(g, g.interval, gap)
	case hasExcess:
		w.finish(g, interval{g.high, g.high}, 0)
	default:
		w.finish(g, interval{g.low, g.low}, 0)
	}
	return nil
}

// totals also returns the work of one pass over the group.
func (w *worker) totals(g group) (t totals, size int64) {
	for _, u := range g.members {
		n, s := &w.forest.nodes[u], w.supplies[u]
		size += nodeWork + int64(n.count)
		if s.slope == 0 {
			t.excess.add(n.excess)
			continue
		}
		t.excess.add(n.excess - w.supplyAt(s.constant, s.slope, g.level))
		t.addSloped(u, s.constant, s.slope)
	}
	return t, size
}

// resupply changes the supplies to those at a new level, keeping the trees, and resets
// the labels. In a balanced group the steepest node takes up the rounding, which is
// returned, so that the excesses sum to exactly zero.
func (w *worker) resupply(g group, t totals, level float64, balanced bool) (remainder int64) {
	total := t.excess
	roots := g.spare[:0] // sweeps make new roots, so the old ones are listed first
	for _, u := range g.members {
		n := &w.forest.nodes[u]
		w.label[u], n.cursor = 0, 0
		if s := w.supplies[u]; s.slope != 0 {
			supply := w.supplyAt(s.constant, s.slope, level)
			n.excess += supply - w.supplyAt(s.constant, s.slope, g.level)
			total.add(supply)
		}
		if n.isRoot() && n.child != none {
			roots = append(roots, u)
		}
	}
	if balanced {
		remainder = -int64(total.low)
		w.forest.nodes[t.steepest].excess += remainder
	}
	if t.hasSlope() {
		for _, root := range roots {
			w.sweep(root)
		}
	}
	return remainder
}

// parkStrongRoots lists the nodes with excess for the next phase of a cut.
func (w *worker) parkStrongRoots(g group) (hasExcess, hasDeficit bool) {
	w.parked = w.parked[:0]
	for _, u := range g.members {
		if excess := w.forest.nodes[u].excess; excess > 0 {
			w.parked = append(w.parked, u)
		} else if excess < 0 {
			hasDeficit = true
		}
	}
	return len(w.parked) > 0, hasDeficit
}

// finish stores the levels and the flow of a group. The nodes whose label is gap or more
// get the higher level.
func (w *worker) finish(g group, levels interval, gap uint32) {
	for _, i := range g.members {
		n, u := &w.forest.nodes[i], w.original[i]
		w.levels[u] = levels.low
		if w.label[i] >= gap {
			w.levels[u] = levels.high
		}
		if w.supplies[i].slope == 0 {
			w.excess[u] = n.excess
		}
		for _, l := range w.row(n) {
			w.storeLink(i, l)
		}
		if !n.isRoot() {
			w.storeTreeArc(i)
		}
	}
	w.finished += int64(len(g.members))
}
