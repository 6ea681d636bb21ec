package pseudoflow

// The children of a node form a ring. Those that share its label come first, so
// the top layer of a tree is found by following the heads of the rings.

// link hangs the root u at the end of step s, on an arc with the given room left.
func (net *network) link(u uint32, s step, room, capacity int64) {
	n, parent := &net.nodes[u], &net.nodes[s.to()]
	n.up, n.amount = s, room
	if net.upCapacity != nil {
		net.upCapacity[u] = capacity
	}
	if parent.child == none {
		n.next, n.prev, parent.child = u, u, u
		return
	}
	head := &net.nodes[parent.child]
	n.next, n.prev = parent.child, head.prev
	net.nodes[head.prev].next = u
	head.prev = u
	if net.label.of(u) == net.label.of(s.to()) {
		parent.child = u
	}
}

// unlink makes u a root. The caller accounts for the arc and for u's amount.
func (net *network) unlink(u uint32) {
	n := &net.nodes[u]
	parent := &net.nodes[n.up.to()]
	n.up = noStep
	if n.next == u {
		parent.child = none
		return
	}
	net.nodes[n.prev].next = n.next
	net.nodes[n.next].prev = n.prev
	if parent.child == u {
		parent.child = n.next
	}
}

// send pushes the excess of the root u along a step with the given room, and
// returns how much arrives. If all of it fits, u hangs on that arc. Otherwise
// the arc fills and u stays a root, with the rest.
func (net *network) send(u uint32, s step, room, capacity int64) int64 {
	n := &net.nodes[u]
	excess := n.amount
	if excess < room {
		net.link(u, s, room-excess, capacity)
		return excess
	}
	n.amount = excess - room
	net.addStep(s.to(), s.back(u), capacity)
	return room
}

// raise moves an excess of either sign from u to its parent, and returns how much
// arrives. If the arc reaches a bound, u becomes a root and keeps the rest.
func (net *network) raise(u uint32, excess int64) int64 {
	n := &net.nodes[u]
	up, room, capacity := n.up, n.amount, net.capacityUp(u)
	moved := min(max(excess, room-capacity), room)
	switch moved {
	case room:
		net.addStep(up.to(), up.back(u), capacity)
	case room - capacity:
		net.addStep(u, up, capacity)
	default:
		n.amount = room - excess
		return excess
	}
	net.unlink(u)
	n.amount = excess - moved
	return moved
}

// sweep moves all that the tree of a root carries to the root, leaves first.
func (net *network) sweep(root uint32) {
	u := net.firstLeaf(root)
	for u != root {
		n := &net.nodes[u]
		parent, next := n.up.to(), n.next
		last := next == net.nodes[parent].child
		net.carry[parent] += net.raise(u, net.carry[u])
		net.carry[u] = 0
		u = parent
		if !last {
			u = net.firstLeaf(next)
		}
	}
	net.nodes[root].amount += net.carry[root]
	net.carry[root] = 0
}

func (net *network) firstLeaf(u uint32) uint32 {
	for net.nodes[u].child != none {
		u = net.nodes[u].child
	}
	return u
}

// reroot turns the tree of u so that u is its root. No flow changes: the old
// root's excess stays where it is, as carry.
func (net *network) reroot(u uint32) {
	toward, room, capacity := noStep, int64(0), int64(0)
	for {
		n := &net.nodes[u]
		up, amount, upCapacity := n.up, n.amount, net.capacityUp(u)
		if up == noStep {
			net.carry[u] += amount
		} else {
			net.unlink(u)
		}
		n.amount = 0
		if toward != noStep {
			net.link(u, toward, room, capacity)
		}
		if up == noStep {
			return
		}
		u, toward, room, capacity = up.to(), up.back(u), upCapacity-amount, upCapacity
	}
}

// eachChild calls do for the children of u.
func (net *network) eachChild(u uint32, do func(child uint32)) {
	head := net.nodes[u].child
	for c := head; c != none; {
		do(c)
		c = net.nodes[c].next
		if c == head {
			return
		}
	}
}
