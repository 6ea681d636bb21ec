package pseudoflow

import (
	"context"
	"sync/atomic"
)

// relabel raises every label as far as the rules allow, by a breadth-first search
// back from the deficits in which a parent is no further than its child. Nodes
// that the search misses are cut off. No flow moves, and all idle threads help.
func (w *worker) relabel(ctx context.Context, g group) error {
	w.eachBlock(ctx, g.members, w.unlabel)
	w.eachBlock(ctx, g.members, func(block []uint32) {
		w.fetchRows(block, 0, unreached)
		w.enterSteps(block)
	})
	s := backSearch{network: w.network, frontier: frontier{order: g.spare}}
	w.eachBlock(ctx, g.members, s.copyLabels)
	w.eachBlock(ctx, g.members, s.start)
	w.counts = w.counts[:0]
	for level := s.next(); len(level) > 0 && ctx.Err() == nil; level = s.next() {
		w.counts = append(w.counts, len(level))
		s.distance = uint32(len(w.counts))
		w.eachBlock(ctx, level, s.expand)
	}
	w.eachBlock(ctx, g.members, s.finish)
	w.eachBlock(ctx, g.members, w.sortChildren)
	w.parkStrong(g)
	return ctx.Err()
}

// unlabel makes every live node unreached, with no incoming steps listed.
func (net *network) unlabel(block []uint32) {
	for _, u := range block {
		if net.label.of(u) != cutOff {
			net.label.set(u, unreached)
			net.nodes[u].cursor = net.nodes[u].count
		}
	}
}

// enterSteps lists steps at the nodes that they lead to. They fit the unused space
// after the row, and the cursor marks where they end.
func (net *network) enterSteps(block []uint32) {
	var b arcBatch
	for _, u := range block {
		if net.label.of(u) == cutOff {
			continue
		}
		for _, s := range net.row(&net.nodes[u]) {
			if net.label.of(s.to()) != cutOff {
				if b.add(u, s.to()) {
					net.enter(&b)
				}
			}
		}
	}
	net.enter(&b)
}

// enter lists a batch of steps, and empties it.
func (net *network) enter(b *arcBatch) {
	var places [batchArcs]int64
	for i, v := range b.to[:b.count] {
		places[i] = net.nodes[v].first
	}
	for i, v := range b.to[:b.count] {
		places[i] += int64(atomic.AddUint32(&net.nodes[v].cursor, 1)) - 1
	}
	for i, u := range b.from[:b.count] {
		net.steps[places[i]] = step(u)
	}
	b.count = 0
}

// incoming returns what enterSteps has listed.
func (net *network) incoming(n *node) []step {
	return net.steps[n.first+int64(n.count) : n.first+int64(n.cursor)]
}

// closeSearch cuts off the nodes that are still unreached.
func (net *network) closeSearch(block []uint32) {
	for _, u := range block {
		net.nodes[u].cursor = 0
		if net.label.of(u) == unreached {
			net.label.set(u, cutOff)
		}
	}
}

// sortChildren puts first in each ring the children that share their parent's label.
func (net *network) sortChildren(block []uint32) {
	for _, u := range block {
		head := net.nodes[u].child
		if head == none || net.label.of(u) == cutOff {
			continue
		}
		last := net.nodes[head].prev
		for c := net.nodes[head].next; c != last && head != last; {
			next := net.nodes[c].next
			if net.label.of(c) == net.label.of(u) {
				net.moveToFront(u, c)
			}
			c = next
		}
		if net.label.of(last) == net.label.of(u) {
			net.nodes[u].child = last // it is next to the front already
		}
	}
}

func (net *network) moveToFront(parent, u uint32) {
	n, head := &net.nodes[u], net.nodes[parent].child
	net.nodes[n.prev].next, net.nodes[n.next].prev = n.next, n.prev
	n.next, n.prev = head, net.nodes[head].prev
	net.nodes[n.prev].next, net.nodes[head].prev = u, u
	net.nodes[parent].child = u
}

// backSearch is the search of relabel. The labels do not depend on the order in
// which goroutines find the nodes. It works on their long form, which can be swapped
// atomically.
type backSearch struct {
	*network
	distance uint32 // the label of the nodes that are found next
	frontier
}

func (s *backSearch) copyLabels(block []uint32) {
	for _, u := range block {
		s.label.long[u] = s.label.of(u)
	}
}

func (s *backSearch) finish(block []uint32) {
	for _, u := range block {
		s.label.set(u, s.label.long[u])
	}
	s.closeSearch(block)
}

func (s *backSearch) start(block []uint32) {
	var f finds
	for _, u := range block {
		if n := &s.nodes[u]; n.isRoot() && n.amount < 0 {
			s.find(&f, u)
		}
	}
	s.flush(&f)
}

func (s *backSearch) expand(block []uint32) {
	var f finds
	for _, u := range block {
		for _, from := range s.incoming(&s.nodes[u]) {
			if atomic.LoadUint32(&s.label.long[from]) == unreached {
				s.find(&f, uint32(from))
			}
		}
		s.eachChild(u, func(c uint32) { s.find(&f, c) })
	}
	s.flush(&f)
}

// find labels u and its ancestors, as far as they are unreached.
func (s *backSearch) find(f *finds, u uint32) {
	for atomic.CompareAndSwapUint32(&s.label.long[u], unreached, s.distance) {
		s.add(f, u)
		if s.nodes[u].isRoot() {
			return
		}
		u = s.nodes[u].up.to()
	}
}
