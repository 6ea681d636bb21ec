package forest

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
)

// group is a set of a forest's nodes that no link or tree arc joins to any other.
type group struct {
	members, spare []uint32
	level          float64 // its flow is for the supplies at this level
	family.Interval
}

// solve cuts a group at the level where it balances, and finishes or divides it.
func (w *worker) solve(ctx context.Context, g group) error {
	t, size := w.totals(g)
	level, balanced := w.Balance(t)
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
	case t.HasSlope() && hasExcess && hasDeficit:
		w.nodes[t.Steepest].excess -= remainder // the next sweep takes it to the root
		return w.divide(ctx, g, gap)
	case t.HasSlope():
		w.finish(g, family.Interval{Low: g.Clamp(level), High: g.Clamp(level)}, 0)
	case hasExcess && hasDeficit:
		w.finish(g, g.Interval, gap)
	case hasExcess:
		w.finish(g, family.Interval{Low: g.High, High: g.High}, 0)
	default:
		w.finish(g, family.Interval{Low: g.Low, High: g.Low}, 0)
	}
	return nil
}

// totals also returns the work of one pass over the group.
func (w *worker) totals(g group) (t family.Totals, size int64) {
	for _, u := range g.members {
		n, s := &w.nodes[u], w.supplies[u]
		size += nodeWork + int64(n.count)
		if s.slope == 0 {
			t.Excess.Add(n.excess)
			continue
		}
		t.Excess.Add(n.excess - w.SupplyAt(s.constant, s.slope, g.level))
		t.AddSloped(u, s.constant, s.slope)
	}
	return t, size
}

// resupply changes the supplies to those at a new level, keeping the trees, and resets
// the labels. In a balanced group the steepest node takes up the rounding, which is
// returned, so that the excesses sum to exactly zero.
func (w *worker) resupply(g group, t family.Totals, level float64, balanced bool) (remainder int64) {
	total := t.Excess
	roots := g.spare[:0] // sweeps make new roots, so the old ones are listed first
	for _, u := range g.members {
		n := &w.nodes[u]
		w.label[u], n.cursor = 0, 0
		if s := w.supplies[u]; s.slope != 0 {
			supply := w.SupplyAt(s.constant, s.slope, level)
			n.excess += supply - w.SupplyAt(s.constant, s.slope, g.level)
			total.Add(supply)
		}
		if n.isRoot() && n.child != network.None {
			roots = append(roots, u)
		}
	}
	if balanced {
		remainder = -int64(total.Low)
		w.nodes[t.Steepest].excess += remainder
	}
	if t.HasSlope() {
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
		if excess := w.nodes[u].excess; excess > 0 {
			w.parked = append(w.parked, u)
		} else if excess < 0 {
			hasDeficit = true
		}
	}
	return len(w.parked) > 0, hasDeficit
}

// finish stores the levels and the flow of a group. The nodes whose label is gap or more
// get the higher level.
func (w *worker) finish(g group, levels family.Interval, gap uint32) {
	for _, i := range g.members {
		n, u := &w.nodes[i], w.original[i]
		w.Levels[u] = levels.Low
		if w.label[i] >= gap {
			w.Levels[u] = levels.High
		}
		if w.supplies[i].slope == 0 {
			w.Excess[u] = n.excess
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
