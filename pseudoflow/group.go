package pseudoflow

import (
	"context"
	"math"
	"slices"
)

// group is a set of nodes that no step joins to any other. Its breakpoints lie
// in [low, high], and its flow is for the supplies at level.
type group struct {
	members, spare   []uint32
	level, low, high float64
	longPaths        bool // as a lift has found, in this group or in one that it was part of
}

// free is the level of a node that only its neighbours' levels constrain.
var free = math.NaN()

// solve cuts a group at the level where it balances, and settles or divides it.
func (w *worker) solve(ctx context.Context, g group) error {
	t := w.tally(g)
	level, balanced := w.balance(g, t)
	if len(g.members) == 1 {
		g.level = level
		w.settle(ctx, g)
		return nil
	}
	if t.steepest != none {
		w.resupply(ctx, g, t, level, balanced)
	} else {
		w.resupplyBlock(g.members, level, level)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	g.level = level
	if strong, weak := w.poles(g); strong && weak {
		gap, err := w.cut(ctx, &g, t)
		if err != nil {
			return err
		}
		strong, weak = w.poles(g)
		if strong && weak && t.steepest != none {
			if balanced {
				w.carry[t.steepest] = -w.remainder
			}
			return w.divide(ctx, g, gap)
		}
	}
	w.settle(ctx, g)
	return nil
}

// tally is what decides the level of a group.
type tally struct {
	constant, slope double
	inflow          wide   // over the arcs that earlier cuts have fixed
	size            int64  // the work of one pass
	steepest        uint32 // the first node of greatest slope; none if all are 0
	steepness       float64
}

func (w *worker) tally(g group) tally {
	if len(g.members) < largeGroup {
		return w.tallyBlock(g.members, g.level)
	}
	total, level := tally{steepest: none}, g.level
	for _, t := range inBlocks(w, g.members, func(block []uint32) tally { return w.tallyBlock(block, level) }) {
		total.constant.join(t.constant)
		total.slope.join(t.slope)
		total.inflow.join(t.inflow)
		total.size += t.size
		if t.steepness > total.steepness {
			total.steepest, total.steepness = t.steepest, t.steepness
		}
	}
	return total
}

func (w *worker) tallyBlock(block []uint32, level float64) tally {
	t := tally{steepest: none}
	for _, u := range block {
		n := &w.nodes[u]
		t.size += nodeWork + int64(n.count)
		if n.isRoot() {
			t.inflow.add(n.amount)
		}
		constant, slope := w.Supply(u)
		if slope == 0 {
			continue // its supply never changes, and counts as inflow
		}
		t.inflow.add(w.carry[u] - w.supplyAt(constant, slope, level))
		t.constant.add(constant)
		t.slope.add(slope)
		if slope > t.steepness {
			t.steepest, t.steepness = u, slope
		}
	}
	return t
}

// balance returns the level at which the group's supplies and inflow sum to zero,
// or else the nearer end of the problem's range.
func (w *worker) balance(g group, t tally) (level float64, balanced bool) {
	if t.steepest == none {
		return g.level, false
	}
	t.constant.join(t.inflow.double().over(double{head: w.scale.factor}))
	level = t.constant.over(t.slope).value()
	if math.IsNaN(level) { // the quotient overflowed
		level = math.Copysign(math.Inf(1), t.constant.value())
	}
	slack := 0x1p-45 * (w.To - w.From)
	if level < w.From-slack || level > w.To+slack {
		return min(max(level, w.From), w.To), false
	}
	return level, true
}

// resupply changes the supplies to those at a new level, keeping the forest. In a
// balanced group the steepest node takes up the rounding, so that the excesses
// sum to exactly zero and none is left at a node without a supply.
func (w *worker) resupply(ctx context.Context, g group, t tally, level float64, balanced bool) {
	total := t.inflow
	if len(g.members) < largeGroup {
		total.join(w.resupplyBlock(g.members, g.level, level))
	} else {
		from := g.level
		for _, sum := range inBlocks(w, g.members, func(block []uint32) wide { return w.resupplyBlock(block, from, level) }) {
			total.join(sum)
		}
	}
	if balanced {
		w.remainder = -int64(total.low)
		w.carry[t.steepest] += w.remainder
	}
	// Sweeps make new roots, so the old ones are listed first.
	roots := w.pick(g, g.spare[:0], func(net *network, u uint32) bool {
		n := &net.nodes[u]
		return n.isRoot() && (n.child != none || net.carry[u] != 0)
	})
	if len(g.members) < largeGroup {
		w.sweepAll(roots)
	} else {
		w.eachBlock(ctx, roots, w.sweepAll)
	}
}

// resupplyBlock readies nodes for a cut, and returns their new supplies' sum.
func (w *worker) resupplyBlock(block []uint32, from, to float64) (sum wide) {
	for _, u := range block {
		w.label.set(u, 0)
		w.nodes[u].cursor = 0
		if constant, slope := w.Supply(u); slope != 0 {
			supply := w.supplyAt(constant, slope, to)
			w.carry[u] += supply - w.supplyAt(constant, slope, from)
			sum.add(supply)
		}
	}
	return sum
}

func (w *worker) sweepAll(roots []uint32) {
	for _, root := range roots {
		w.sweep(root)
	}
}

// poles parks the strong roots, and reports whether the group has excess and deficit.
func (w *worker) poles(g group) (strong, weak bool) {
	w.parked = w.pick(g, w.parked[:0], func(net *network, u uint32) bool { return net.nodes[u].isRoot() && net.nodes[u].amount > 0 })
	weak = slices.ContainsFunc(g.members, func(u uint32) bool { return w.nodes[u].isRoot() && w.nodes[u].amount < 0 })
	return len(w.parked) > 0, weak
}

// settle records the final levels and flows of a group.
func (w *worker) settle(ctx context.Context, g group) {
	level := min(max(g.level, g.low), g.high)
	if len(g.members) < largeGroup {
		w.settleBlock(g.members, level)
	} else {
		w.eachBlock(ctx, g.members, func(block []uint32) { w.settleBlock(block, level) })
	}
	w.settled += int64(len(g.members))
}

func (w *worker) settleBlock(block []uint32, level float64) {
	for _, u := range block {
		n := &w.nodes[u]
		w.retire(u, w.row(n))
		switch _, slope := w.Supply(u); {
		case slope != 0:
			w.levels[u] = level
		case n.isRoot() && n.amount > 0:
			w.levels[u] = w.To
		case n.isRoot() && n.amount < 0:
			w.levels[u] = w.From
		default:
			w.levels[u] = free
		}
	}
}
