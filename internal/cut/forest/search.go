package forest

import (
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
)

const (
	// lookahead is how many trees without excess or deficit must lead to lower labels, one
	// after the other, before excess enters the first. Without it a small excess wanders
	// through such trees and joins them into a deep one, which every later push has to walk.
	lookahead = 2
	// nodeWork is the cost of visiting a forest's node, in scanned links.
	nodeWork = 4
)

// searcher is the state of one cut in a forest.
type searcher struct {
	*forest
	limit  uint32   // no label is raised past it in this phase
	counts []int    // how many nodes have each label
	phase  []uint32 // the strong roots that this phase started with
	active []uint32 // strong roots to discharge before the next of those
	parked []uint32 // strong roots that wait for the next phase
	work   int64    // about the number of links scanned
	budget int64    // the work at which the search breaks off, even within a tree
}

// probe is a tree that looks for a link to a lower label, and the node that it has got to.
type probe struct{ root, at uint32 }

// discharge raises the labels of a strong tree until it can push, and pushes
// once; or until it reaches the limit, or the budget is spent.
func (s *searcher) discharge(root uint32) {
	if !s.nodes[root].isStrongRoot() {
		return // it moved on as part of an earlier path
	}
	var path [lookahead + 1]probe
	path[0] = probe{root, root}
	depth := 0
	for {
		if depth == 0 && s.label[root] >= s.limit {
			if s.label[root] != cutOff {
				s.parked = append(s.parked, root)
			}
			return
		}
		if s.work >= s.budget {
			s.activate(root)
			return
		}
		p := &path[depth]
		p.at = s.advance(p.root, p.at)
		if p.at == network.None {
			p.at, depth = p.root, max(depth-1, 0)
			continue
		}
		n := &s.nodes[p.at]
		next := s.rootOf(s.links[n.first+int64(n.cursor)].To())
		if s.nodes[next].excess != 0 || depth == lookahead {
			break
		}
		depth++
		path[depth] = probe{next, next}
	}
	s.merge(root, path[0].at)
	// Each push may split the next tree, so its way down is looked up again.
	for _, p := range path[1 : depth+1] {
		if !s.nodes[p.root].isStrongRoot() {
			return
		}
		at := s.advance(p.root, p.root)
		if at == network.None {
			return
		}
		s.merge(p.root, at)
	}
}

// advance walks the top layer of a tree, starting at u, to a node whose cursor is on a
// link to a lower label. It raises the label of each node that it leaves behind, and
// returns none when that includes the root or the budget is spent.
func (s *searcher) advance(root, u uint32) uint32 {
	label := s.label
	top := label[root]
	for {
		n := &s.nodes[u]
		lowest := top
		if top > 0 || n.child == network.None {
			lowest = s.scan(n, top)
			if lowest < top {
				return u
			}
		}
		if n.child != network.None && label[n.child] == top {
			u = n.child
			continue
		}
		s.work += nodeWork
		s.counts[top]--
		n.cursor = 0
		if u != root {
			label[u] = top + 1
			s.counts[top+1]++
			u = n.up.To()
			s.nodes[u].child = n.next
			if s.work >= s.budget {
				return network.None
			}
			continue
		}
		switch {
		case n.child != network.None:
			label[u] = top + 1
		case lowest == cutOff:
			label[u] = cutOff
			return network.None
		default:
			label[u] = min(lowest+1, s.limit)
		}
		s.counts[label[u]]++
		return network.None
	}
}

// scan moves a node's cursor to its next link to a label below its own. It returns
// that label or, if there is none, a lower bound on the labels in the row.
func (s *searcher) scan(n *node, own uint32) uint32 {
	label, rest := s.label, s.row(n)[n.cursor:]
	lowest := uint32(cutOff)
	if n.cursor > 0 {
		lowest = own
	}
	enough := max(own, 1) // no label is below 0, so a 0 also ends the scan
	for i, l := range rest {
		found := label[l.To()]
		if found < enough {
			n.cursor += uint32(i)
			s.work += int64(i)
			return found
		}
		lowest = min(lowest, found)
	}
	n.cursor = n.count
	s.work += int64(len(rest))
	return lowest
}

func (s *searcher) rootOf(u uint32) uint32 {
	for !s.nodes[u].isRoot() {
		u = s.nodes[u].up.To()
		s.work += nodeWork
	}
	return u
}

// merge pushes the excess of a root down the heads of the rings to u, along the
// link at u's cursor, and up the tree at its end. Trees split where arcs fill.
func (s *searcher) merge(root, u uint32) {
	for child := s.nodes[root].child; root != u; {
		c := &s.nodes[child]
		down, capacity, below := c.up.Back(child), s.capacityUp(child), c.child
		s.detach(child)
		s.pushAlong(root, down, capacity-c.room, capacity)
		s.activate(root)
		s.work += nodeWork
		root, child = child, below
	}
	across, capacity := s.takeLink(&s.nodes[u], s.nodes[u].cursor)
	v := across.To()
	wasStrong := s.nodes[v].excess > 0
	s.pushAlong(u, across, capacity, capacity)
	for !s.nodes[v].isRoot() {
		parent := s.nodes[v].up.To()
		wasStrong = s.nodes[parent].excess > 0
		s.pushUp(v)
		s.activate(v)
		s.work += nodeWork
		v = parent
	}
	if !wasStrong {
		s.activate(v)
	}
	s.activate(u)
	s.work += nodeWork
}

func (s *searcher) activate(u uint32) {
	if s.nodes[u].isStrongRoot() {
		s.active = append(s.active, u)
	}
}
