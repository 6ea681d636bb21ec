package pseudoflow

import (
	"context"
	"sync/atomic"
)

const (
	// A group has long paths if a lift leaves more than 1 in so many members to rise further.
	longShare = 16
	// supported, as a node's leader, means that its label is exact.
	supported = none
)

// lift makes the labels exact from 0 up to the limit, one label after another, and
// stops early at a gap or when its budget is spent. No flow moves.
//
// Unlike relabel it needs no incoming steps, and reads the rows in memory order on
// all idle threads. But it reads a row again for each label that its node rises, so it
// pays only where paths are short. It reports whether they have proved long.
func (w *worker) lift(ctx context.Context, g group, budget int64) (longPaths bool, err error) {
	level := uint32(0)
	for ; level <= w.limit && int(level) < len(w.counts) && budget > 0 && ctx.Err() == nil; level++ {
		budget -= w.liftLevel(g, level)
		if w.counts[level] == 0 {
			w.counts = w.counts[:level]
			w.eachBlock(ctx, g.members, func(block []uint32) { w.cutOffAbove(block, level) })
			break
		}
	}
	beyond := 0
	for _, count := range w.counts[level:] {
		beyond += count
	}
	w.eachBlock(ctx, g.members, w.sortChildren)
	w.parkStrong(g)
	return beyond > len(g.members)/longShare, ctx.Err()
}

// liftLevel raises the nodes whose label is level but should be more, given that all
// lower labels are exact.
func (w *worker) liftLevel(g group, level uint32) (work int64) {
	if len(w.counts) == int(level)+1 {
		w.counts = append(w.counts, 0)
	}
	for _, part := range inBlocks(w, g.members, func(block []uint32) int64 { return w.support(block, level) }) {
		work += part
	}
	for _, l := range inBlocks(w, g.members, func(block []uint32) lifted { return w.raiseUnsupported(block, level) }) {
		w.counts[level] -= l.raised + l.stranded
		w.counts[level+1] += l.raised
	}
	return work + int64(len(g.members)/4)
}

// support marks the nodes that rightly have the given label: the deficits, those with
// a step or a parent lower down, and the parents of those. It changes no label.
func (net *network) support(block []uint32, level uint32) (work int64) {
	if level > 0 {
		net.fetchRows(block, level, level)
	}
	for _, u := range block {
		if net.label.of(u) != level {
			continue
		}
		n := &net.nodes[u]
		work += nodeWork
		if level == 0 {
			if n.isRoot() && n.amount < 0 {
				net.leader[u] = supported
			}
			continue
		}
		from := n.cursor
		lowest := net.seek(n, level)
		work += int64(n.cursor - from)
		switch {
		case lowest == cutOff && n.isRoot() && n.child == none:
			n.cursor = stranded
		case lowest < level || !n.isRoot() && net.label.of(n.up.to()) < level:
			net.supportUpwards(u, level)
		}
	}
	return work
}

func (net *network) supportUpwards(u, level uint32) {
	for net.label.of(u) == level && atomic.LoadUint32(&net.leader[u]) != supported {
		atomic.StoreUint32(&net.leader[u], supported)
		if net.nodes[u].isRoot() {
			return
		}
		u = net.nodes[u].up.to()
	}
}

// raiseUnsupported acts on the marks of support, and removes them.
func (net *network) raiseUnsupported(block []uint32, level uint32) (l lifted) {
	for _, u := range block {
		if net.label.of(u) != level {
			continue
		}
		switch n := &net.nodes[u]; {
		case net.leader[u] == supported:
			net.leader[u] = u
		case n.cursor == stranded:
			n.cursor = 0
			net.label.set(u, cutOff)
			l.stranded++
		default:
			n.cursor = 0
			net.label.set(u, level+1)
			l.raised++
		}
	}
	return l
}

func (net *network) cutOffAbove(block []uint32, gap uint32) {
	for _, u := range block {
		if net.label.of(u) > gap {
			net.label.set(u, cutOff)
		}
	}
}
