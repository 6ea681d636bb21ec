package gaussseidel

import (
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// noSlot is the slot of a dangling node.
const noSlot = math.MaxUint32

// Layout is a graph arranged for sweeps with one damping factor. It is not safe for
// concurrent use.
//
// Every node with arcs out has a slot in the vectors of the iteration. Dangling
// nodes have none: nothing depends on them but their total. What a slot holds is
// the node's share: its score times damping, divided by its outgoing weight.
type Layout struct {
	shard   *shard.Shard
	graph   *csr.Graph // the shard's, in the direction of the walks, or nil if that is in a file
	damping float64
	threads int

	blocks []block
	slots  int
	// allSlots counts those of the own nodes of all processes.
	allSlots int64
	// slot has one entry a node and one more, for a spare node. Its slot comes
	// after those of the own nodes, and always holds zero.
	slot []uint32

	// Each solve reuses these from the last, as fresh pages cost several rounds.
	spareShares, spareInflow []float64
}

// Dangles reports whether an own node has no arc out.
func (l *Layout) Dangles(u uint32) bool { return l.slot[u] == noSlot }

// reuse returns n numbers of any value, from a spare array that it replaces if need be.
func reuse[T number](spare *[]float64, n int) []T {
	if len(mem.Recast[T](*spare)) < n {
		*spare = mem.Recast[float64](mem.Make[T](n))
	}
	return mem.Recast[T](*spare)[:n]
}

// Bytes estimates the memory for a number of walks on a graph, their scores included.
// It assumes that a quarter of the nodes dangle and half of the arcs are outer.
func Bytes(nodes, arcs int64, weighted bool, walks int) int64 {
	width, arc := int64(1), int64(3)
	if walks > 1 {
		width = DoubleLanes // Lanes walks take no more
	}
	if weighted {
		arc += 8
	}
	return nodes*(8+8*int64(walks)) + nodes*3/4*(20+12*width) + arcs*arc
}
