package forest

import (
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
)

// The children of a node form a ring. Those that share its label come first, so
// the top layer of a tree is found by following the heads of the rings.

// attach hangs the root u at the end of a link, on an arc with the given room left.
func (f *forest) attach(u uint32, l network.Link, room, capacity int64) {
	n, parent := &f.nodes[u], &f.nodes[l.To()]
	n.up, n.room = l, room
	if f.upCapacity != nil {
		f.upCapacity[u] = capacity
	}
	if parent.child == network.None {
		n.next, n.prev, parent.child = u, u, u
		return
	}
	head := &f.nodes[parent.child]
	n.next, n.prev = parent.child, head.prev
	f.nodes[head.prev].next = u
	head.prev = u
	if f.label[u] == f.label[l.To()] {
		parent.child = u
	}
}

// detach makes u a root. The caller accounts for the arc.
func (f *forest) detach(u uint32) {
	n := &f.nodes[u]
	parent := &f.nodes[n.up.To()]
	n.up = network.NoLink
	if n.next == u {
		parent.child = network.None
		return
	}
	f.nodes[n.prev].next = n.next
	f.nodes[n.next].prev = n.prev
	if parent.child == u {
		parent.child = n.next
	}
}

// pushAlong moves the excess of the root u along a link with the given room. If all of it
// fits, u hangs on that arc. Otherwise the arc fills and u stays a root, with the rest.
func (f *forest) pushAlong(u uint32, l network.Link, room, capacity int64) {
	n := &f.nodes[u]
	moved := min(n.excess, room)
	n.excess -= moved
	f.nodes[l.To()].excess += moved
	if moved < room {
		f.attach(u, l, room-moved, capacity)
	} else {
		f.addLink(l.To(), l.Back(u), capacity)
	}
}

// pushUp moves the excess or the deficit of u to its parent. If the arc becomes empty or
// full, u becomes a root and keeps the rest.
func (f *forest) pushUp(u uint32) {
	n := &f.nodes[u]
	up, capacity := n.up, f.capacityUp(u)
	moved := min(max(n.excess, n.room-capacity), n.room)
	n.excess -= moved
	n.room -= moved
	f.nodes[up.To()].excess += moved
	switch n.room {
	case 0:
		f.addLink(up.To(), up.Back(u), capacity)
		f.detach(u)
	case capacity:
		f.addLink(u, up, capacity)
		f.detach(u)
	}
}

// sweep moves all excesses and deficits of a tree towards its root, leaves first.
func (f *forest) sweep(root uint32) {
	u := f.firstLeaf(root)
	for u != root {
		n := &f.nodes[u]
		parent, next := n.up.To(), n.next
		last := next == f.nodes[parent].child
		f.pushUp(u)
		u = parent
		if !last {
			u = f.firstLeaf(next)
		}
	}
}

func (f *forest) firstLeaf(u uint32) uint32 {
	for f.nodes[u].child != network.None {
		u = f.nodes[u].child
	}
	return u
}

// reroot turns the tree of u so that u is its root. No flow changes, so the old root
// keeps its excess.
func (f *forest) reroot(u uint32) {
	toward, room, capacity := network.NoLink, int64(0), int64(0)
	for {
		n := &f.nodes[u]
		up, upRoom, upCapacity := n.up, n.room, f.capacityUp(u)
		if up != network.NoLink {
			f.detach(u)
		}
		if toward != network.NoLink {
			f.attach(u, toward, room, capacity)
		}
		if up == network.NoLink {
			return
		}
		toward, room, capacity = up.Back(u), upCapacity-upRoom, upCapacity
		u = up.To()
	}
}

// appendChildren appends the children of u to a list.
func (f *forest) appendChildren(list []uint32, u uint32) []uint32 {
	head := f.nodes[u].child
	for c := head; c != network.None; {
		list = append(list, c)
		c = f.nodes[c].next
		if c == head {
			break
		}
	}
	return list
}
