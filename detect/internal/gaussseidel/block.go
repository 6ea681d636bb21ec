package gaussseidel

import (
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
)

const (
	// A block has at most blockNodes nodes, and ends at the node that takes it to
	// blockArcs arcs, so that it stays in the cache while it is swept.
	blockNodes = 1 << 15
	blockArcs  = 1 << 20
	// Rows are sorted by inner degree up to sortedDegrees, and those without inner
	// arcs by the binary magnitude of their degree out, up to sortedMagnitudes.
	sortedDegrees    = 256
	sortedMagnitudes = 12
)

// block is a range of nodes and the arcs into them. Its rows are those of its
// nodes that have slots, in the order of the slots.
type block struct {
	lo, hi     uint32 // the nodes
	first, end int    // their slots

	nodes      []uint16  // of each row: its node, counted from lo
	scale      []float64 // of each row: turns its score into its share
	toDangling []float64 // of each row: the weight of its arcs to dangling nodes

	// The inner arcs, whose sources are in the block, row after row.
	degrees []uint16
	inner   []uint16 // the row of each source
	weights []float64

	outer bundles // the other arcs

	// dangling has the arcs into the dangling nodes, unless the layout has a graph to take them from.
	dangling bundles
}

// sweeps returns how often a round sweeps the block. A second sweep gains little
// where most arcs come from outside, and a third little anywhere, as the groups
// that span two blocks then set the pace.
func (b *block) sweeps() int {
	if len(b.inner) > len(b.outer.sources) {
		return 2
	}
	return 1
}

// order gives the block's nodes their slots by a counting sort, and fills nodes and
// degrees. It returns the numbers of inner arcs and of bundles.
// Scratch has an entry a node.
//
// Rows of equal length follow each other, so that the processor can predict where
// each ends. Where there is no locality, hubs come to share cache lines instead.
func (b *block) order(in *slab.Rows, degreeOut func(u uint32) int, slot, scratch []uint32) (inner, outer int64) {
	var next [sortedMagnitudes + sortedDegrees + 1]uint32
	for v := b.lo; v < b.hi; v++ {
		outDegree := degreeOut(v)
		if outDegree == 0 {
			slot[v] = noSlot
			continue
		}
		row := in.Row(v)
		degree := b.innerDegree(row)
		key := sortedMagnitudes + min(degree, sortedDegrees)
		if degree == 0 {
			key = min(bits.Len(uint(outDegree)), sortedMagnitudes)
		}
		next[key]++
		slot[v], scratch[v-b.lo] = uint32(key), uint32(degree)
		inner += int64(degree)
		outer += int64(bundlesFor(len(row) - degree))
	}
	row := uint32(0)
	for key, count := range next {
		next[key], row = row, row+count
	}
	for v := b.lo; v < b.hi; v++ {
		if key := slot[v]; key != noSlot {
			slot[v], b.degrees[next[key]] = uint32(b.first)+next[key], uint16(scratch[v-b.lo])
			b.nodes[next[key]] = uint16(v - b.lo)
			next[key]++
		}
	}
	return inner, outer
}

// innerDegree counts the sources in a sorted row that lie in the block.
func (b *block) innerDegree(row []uint32) int {
	if len(row) == 0 || row[0] >= b.lo && row[len(row)-1] < b.hi {
		return len(row)
	}
	if len(row) > 64 {
		start, _ := slices.BinarySearch(row, b.lo)
		count, _ := slices.BinarySearch(row[start:], b.hi)
		return count
	}
	count := 0
	for _, u := range row {
		if u-b.lo < b.hi-b.lo {
			count++
		}
	}
	return count
}

// copyArcs fills the block's arcs, and leaves the outer ones to be located. Scratch has an entry a row.
func (b *block) copyArcs(in *slab.Rows, slot, scratch []uint32) {
	starts, at := scratch[:len(b.degrees)], uint32(0)
	for row, degree := range b.degrees {
		starts[row], at = at, at+uint32(degree)
	}
	first := uint32(b.first)
	for v := b.lo; v < b.hi; v++ {
		if slot[v] == noSlot {
			continue
		}
		row, sources := slot[v]-first, in.Row(v)
		inner := b.inner[starts[row]:][:b.degrees[row]]
		lo := 0 // the inner arcs are sources[lo:hi]
		for len(inner) > 0 && sources[lo] < b.lo {
			lo++
		}
		hi := lo + len(inner)
		for i, u := range sources[lo:hi] {
			inner[i] = uint16(slot[u] - first)
		}
		if in.Arcs.Weights != nil {
			copy(b.weights[starts[row]:], in.Weights(v)[lo:hi])
		}
		if len(inner) < len(sources) {
			b.outer.add(in, v, uint16(row), lo, hi)
		}
	}
}

// addDanglingArcs appends the arcs into the block's dangling nodes to some bundles, whose
// rows are the nodes counted from lo. It leaves them to be located.
func (b *block) addDanglingArcs(arcs *bundles, in *slab.Rows, slot []uint32) {
	for i, s := range slot[b.lo:b.hi] {
		if s == noSlot {
			arcs.add(in, b.lo+uint32(i), uint16(i), 0, 0)
		}
	}
}
