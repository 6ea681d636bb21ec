package pseudoflow

// lookahead is how many idle trees in a row must lead downhill before excess
// enters the first. Without it a small excess wanders through idle nodes and
// strings them into one deep tree, which every later push has to walk.
const lookahead = 2

// searcher is the state of one cut.
type searcher struct {
	*network
	limit  uint32   // no label is raised past it in this round
	counts []int    // how many nodes have each label
	active []uint32 // strong roots to discharge in this round
	parked []uint32 // strong roots at the limit
	work   int64    // about the number of steps scanned
	stop   int64    // the work at which the search breaks off, even within a tree

	large   bool // the group is a largeGroup
	fetched [lookahead + 1]fetched
}

// nodeWork is the cost of visiting a node, in scanned steps.
const nodeWork = 4

// probe is a tree that looks for a way downhill, and how far it has got.
type probe struct{ root, at uint32 }

// discharge raises the labels of a strong tree until it can push, and pushes
// once; or until it reaches the limit, or the search must stop.
func (s *searcher) discharge(root uint32) {
	if n := &s.nodes[root]; !n.isRoot() || n.amount <= 0 {
		return // it moved on as part of an earlier path
	}
	var path [lookahead + 1]probe
	path[0] = probe{root, root}
	depth := 0
	for {
		if depth == 0 && s.label.of(root) >= s.limit {
			if s.label.of(root) != cutOff {
				s.parked = append(s.parked, root)
			}
			return
		}
		if s.work >= s.stop {
			s.activate(root)
			return
		}
		p := &path[depth]
		p.at = s.advance(p.root, p.at)
		if p.at == none {
			p.at, depth = p.root, max(depth-1, 0)
			continue
		}
		n := &s.nodes[p.at]
		if s.large {
			s.fetchBelow(p.at, &s.fetched[depth])
		}
		next := s.rootOf(s.steps[n.first+int64(n.cursor)].to())
		if s.nodes[next].amount != 0 || depth == lookahead {
			break
		}
		depth++
		path[depth] = probe{next, next}
	}
	s.merge(root, path[0].at)
	// Each push may split the next tree, so its way down is looked up again.
	for _, p := range path[1 : depth+1] {
		if n := &s.nodes[p.root]; !n.isRoot() || n.amount <= 0 {
			return
		}
		at := s.advance(p.root, p.root)
		if at == none {
			return
		}
		s.merge(p.root, at)
	}
}

// advance walks the top layer of a tree, starting at u, to a node whose cursor is
// on a step downhill. It raises the label of each node it leaves behind, and
// returns none when that includes the root or the search must stop.
func (s *searcher) advance(root, u uint32) uint32 {
	label := &s.label
	level := label.of(root)
	for {
		n := &s.nodes[u]
		lowest := level
		if level > 0 || n.child == none {
			lowest = s.scan(n, level)
			if lowest < level {
				return u
			}
		}
		if n.child != none && label.of(n.child) == level {
			u = n.child
			continue
		}
		s.work += nodeWork
		s.counts[level]--
		n.cursor = 0
		if u != root {
			label.set(u, level+1)
			s.counts[level+1]++
			u = n.up.to()
			s.nodes[u].child = n.next
			if s.work >= s.stop {
				return none
			}
			continue
		}
		switch {
		case n.child != none:
			label.set(u, level+1)
		case lowest == cutOff:
			label.set(u, cutOff)
			return none
		default:
			label.set(u, min(lowest+1, s.limit))
		}
		s.counts[label.of(u)]++
		return none
	}
}

// scan moves a node's cursor to its next step to a label below level. It returns
// that label or, if there is none, a lower bound on the labels in the row.
func (s *searcher) scan(n *node, level uint32) uint32 {
	from := n.cursor
	lowest := s.seek(n, level)
	s.work += int64(n.cursor - from)
	return lowest
}

func (net *network) seek(n *node, level uint32) uint32 {
	label, row := &net.label, net.row(n)
	lowest := uint32(cutOff)
	if n.cursor > 0 {
		lowest = level
	}
	for i := int(n.cursor); i < len(row); i++ {
		l := label.of(row[i].to())
		if l < max(level, 1) {
			n.cursor = uint32(i)
			return l
		}
		lowest = min(lowest, l)
	}
	n.cursor = n.count
	return lowest
}

func (s *searcher) rootOf(u uint32) uint32 {
	for !s.nodes[u].isRoot() {
		u = s.nodes[u].up.to()
		s.work += nodeWork
	}
	return u
}

// merge pushes the excess of a root down the heads of the rings to u, along the
// step at u's cursor, and up the tree at its end. Trees split where arcs fill.
func (s *searcher) merge(root, u uint32) {
	for child := s.nodes[root].child; root != u; {
		c := &s.nodes[child]
		down, capacity, below := c.up.back(child), s.capacityUp(child), c.child
		s.unlink(child)
		c.amount = s.send(root, down, capacity-c.amount, capacity)
		s.activate(root)
		s.work += nodeWork
		root, child = child, below
	}
	across, capacity := s.takeStep(&s.nodes[u], s.nodes[u].cursor)
	excess, v := s.send(u, across, capacity, capacity), across.to()
	for !s.nodes[v].isRoot() {
		parent := s.nodes[v].up.to()
		excess = s.raise(v, excess)
		s.activate(v)
		s.work += nodeWork
		v = parent
	}
	end := &s.nodes[v]
	end.amount += excess
	if end.amount <= excess {
		s.activate(v) // it was not strong before
	}
	s.activate(u)
	s.work += nodeWork
}

func (s *searcher) activate(u uint32) {
	if n := &s.nodes[u]; n.isRoot() && n.amount > 0 {
		s.active = append(s.active, u)
	}
}
