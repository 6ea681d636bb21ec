package forest

import (
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// cutOff is the label of a forest's node that is known to reach no deficit.
	cutOff = math.MaxUint32
	// unreached is the label of a node that a wave's search has not found yet.
	unreached = cutOff - 1
)

// node is a member of a forest and the owner of a row of links.
//
// A tree arc is partial. Every other arc is empty or full, and stands in the row of the
// one end that can push along it. Outside a sweep or a wave, only roots have an excess or
// a deficit. A tree is strong if its root has an excess.
type node struct {
	excess     int64
	room       int64        // how much more can be pushed to the parent
	first      int64        // where the row starts; it has space for every arc at the node
	up         network.Link // to the parent; NoLink at a root
	child      uint32       // the head of the ring of children
	next, prev uint32       // the ring of siblings
	count      uint32       // the links in the row
	cursor     uint32       // no link before it leads to a lower label
}

func (n *node) isRoot() bool { return n.up == network.NoLink }

func (n *node) isStrongRoot() bool { return n.excess > 0 && n.isRoot() }

// linearSupply is what the Supply of a family returns. It is zero at a node without a
// slope, whose supply is part of its excess from the start.
type linearSupply struct{ constant, slope float64 }

// forest is a copy of one piece and its flow, in the form that the pseudoflow algorithm
// needs. Its nodes are numbered from 0. Goroutines may work at once on different groups.
type forest struct {
	original []uint32 // by node: its number in the graph
	nodes    []node
	supplies []linearSupply
	links    []network.Link // the rows, and a spare entry so that even an empty last row starts at one

	// Either every arc has the capacity unit, or the slices are set.
	unit         int64
	linkCapacity []int64 // beside links
	upCapacity   []int64 // by node

	// label never exceeds the label at the end of a link by more than 1. It is 0
	// at deficits, and a child has its parent's label or the next.
	label []uint32

	// members lists the nodes so that each group is an ascending run, and spare is
	// scratch space beside it.
	members, spare []uint32

	// Dividing a group and running a wave each need two numbers for a node. They never
	// overlap in one group, so they share storage:
	//
	//	view      storage  live                                     meaning
	//	leader    first    from a division until the piece is cut   the first node of its piece
	//	rank      first    during a wave                            its index in the order of the search
	//	pieceEnd  second   from a division until it is scheduled    at a leader: where its piece ends
	//	incoming  second   during a wave                            how many links lead to it
	leader, rank       []uint32
	pieceEnd, incoming []uint32
}

// forestBytes returns the memory of a forest.
func forestBytes(nodes, links int, weighted bool) int64 {
	if weighted {
		return 92*int64(nodes) + 12*int64(links)
	}
	return 84*int64(nodes) + 4*int64(links)
}

// resize makes room for a piece, in the old storage if that is large enough.
func (f *forest) resize(nodes, links int, weighted bool) {
	f.nodes, f.supplies, f.links = resized(f.nodes, nodes), resized(f.supplies, nodes), resized(f.links, links+1)
	f.label, f.members, f.spare = resized(f.label, nodes), resized(f.members, nodes), resized(f.spare, nodes)
	f.leader, f.pieceEnd = resized(f.leader, nodes), resized(f.pieceEnd, nodes)
	f.rank, f.incoming = f.leader, f.pieceEnd
	if weighted {
		f.linkCapacity, f.upCapacity = resized(f.linkCapacity, links), resized(f.upCapacity, nodes)
	}
}

func resized[T uint32 | int64 | network.Link | node | linearSupply](s []T, n int) []T {
	if n <= cap(s) && s != nil {
		return s[:n]
	}
	return mem.Make[T](max(n, 2*cap(s)))[:n]
}

func (f *forest) row(n *node) []network.Link { return f.links[n.first : n.first+int64(n.count)] }

func (f *forest) addLink(u uint32, l network.Link, capacity int64) {
	n := &f.nodes[u]
	at := n.first + int64(n.count)
	n.count++
	f.links[at] = l
	if f.linkCapacity != nil {
		f.linkCapacity[at] = capacity
	}
}

// takeLink removes link i of a row, and puts the last link in its place.
func (f *forest) takeLink(n *node, i uint32) (l network.Link, capacity int64) {
	n.count--
	at, last := n.first+int64(i), n.first+int64(n.count)
	l, f.links[at] = f.links[at], f.links[last]
	if f.linkCapacity == nil {
		return l, f.unit
	}
	capacity, f.linkCapacity[at] = f.linkCapacity[at], f.linkCapacity[last]
	return l, capacity
}

// capacityUp returns the capacity of the arc between u and its parent.
func (f *forest) capacityUp(u uint32) int64 {
	if f.upCapacity == nil {
		return f.unit
	}
	return f.upCapacity[u]
}
