package forest

import (
	"context"
)

// relabel raises every label as far as the rules allow, by a breadth-first search back
// from the deficits in which a parent is no further than its child. Nodes that the search
// misses are cut off. No flow moves, and no tree changes.
func (s *searcher) relabel(ctx context.Context, g group) error {
	s.unlabel(g)
	if err := s.eachLive(ctx, g.members, s.listAsIncoming); err != nil {
		return err
	}
	order := g.spare[:0]
	// find labels u and its ancestors, as far as they are unreached.
	find := func(u, label uint32) {
		for s.label[u] == unreached {
			s.label[u] = label
			order = append(order, u)
			if s.nodes[u].isRoot() {
				return
			}
			u = s.nodes[u].up.To()
		}
	}
	for _, u := range g.members {
		if s.nodes[u].excess < 0 {
			find(u, 0)
		}
	}
	var children []uint32
	for done := 0; done < len(order); done++ { //nolint:intrange // order grows in the loop
		if done%pollNodes == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := order[done]
		for _, l := range s.incomingLinks(u) {
			find(l.To(), s.label[u]+1)
		}
		children = s.appendChildren(children[:0], u)
		for _, child := range children {
			find(child, s.label[u]+1)
			if s.label[child] == s.label[u] {
				s.moveToFront(u, child)
			}
		}
	}
	s.closeSearch(g, order)
	s.parkLiveRoots(g)
	return nil
}

// moveToFront makes u the head of its parent's ring.
func (f *forest) moveToFront(parent, u uint32) {
	n, head := &f.nodes[u], f.nodes[parent].child
	if head == u {
		return
	}
	f.nodes[n.prev].next, f.nodes[n.next].prev = n.next, n.prev
	n.next, n.prev = head, f.nodes[head].prev
	f.nodes[n.prev].next, f.nodes[head].prev = u, u
	f.nodes[parent].child = u
}

// closeSearch cuts off the nodes that a search has not reached, and counts the labels of
// the others, which are in ascending order.
func (s *searcher) closeSearch(g group, order []uint32) {
	for _, u := range g.members {
		if s.label[u] == unreached {
			s.label[u] = cutOff
		}
	}
	s.counts = s.counts[:0]
	for _, u := range order {
		if int(s.label[u]) == len(s.counts) {
			s.counts = append(s.counts, 0)
		}
		s.counts[s.label[u]]++
	}
}
