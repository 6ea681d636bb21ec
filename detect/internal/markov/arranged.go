package markov

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
)

// The bytes of arranged rows.
const (
	rowBytes    = 16
	innerBytes  = 2
	outerBytes  = 4
	weightBytes = 8
	routeBytes  = 12
)

// arranged holds rows of a block in the form that a pass works on.
//
// An arc is inner if its target is in the block, and near enough for an int16 to say how
// far. The block's own thread follows those. All other arcs are outer, and are followed by
// the thread of the target's zone: the nodes are cut into one such range for each thread.
type arranged struct {
	first, end uint32    // the range of the block's nodes
	inverse    []float64 // one over the weight of each row, or 0 if it is empty

	// Row i has the arcs [innerAt[i], innerAt[i+1]) of inner, and likewise of outer.
	innerAt, outerAt []uint32
	inner            []int16  // the target less the source
	outer            []uint32 // the target, ascending in each row

	weighted                   bool
	innerWeights, outerWeights []float64

	zoneNodes uint32
	routes    [][]route // into each zone
}

// route is the outer arcs [lo, hi), which lead from one row into one zone.
type route struct{ row, lo, hi uint32 }

// newArranged returns storage for rows of a graph of so many nodes and zones.
func newArranged(nodes, zones int) arranged {
	return arranged{zoneNodes: uint32((nodes + zones - 1) / zones), routes: make([][]route, zones)}
}

// reset leaves no rows, and keeps the storage.
func (a *arranged) reset(first, end uint32, weighted bool) {
	a.first, a.end, a.weighted = first, end, weighted
	a.inverse, a.innerAt, a.outerAt = a.inverse[:0], append(a.innerAt[:0], 0), append(a.outerAt[:0], 0)
	a.inner, a.innerWeights = a.inner[:0], a.innerWeights[:0]
	a.outer, a.outerWeights = a.outer[:0], a.outerWeights[:0]
	for zone := range a.routes {
		a.routes[zone] = a.routes[zone][:0]
	}
}

// arrange sets a to a decoded block, whose row 0 is that of the node first.
func (a *arranged) arrange(first uint32, rows csr.Adjacency) {
	a.reset(first, first+uint32(rows.Nodes()), rows.Weights != nil)
	inner, count := sized(a.inner, len(rows.Neighbors)), 0
	for row := range uint32(rows.Nodes()) {
		u, targets := first+row, rows.Row(row)
		from, to := u-min(row, math.MaxInt16), u+min(a.end-u, math.MaxInt16)
		lo, hi := 0, len(targets) // of the inner arcs
		if hi > 0 && (targets[0] < from || targets[hi-1] >= to) {
			lo = countBelow(targets, from)
			hi = lo + countBelow(targets[lo:], to)
			a.outer = append(append(a.outer, targets[:lo]...), targets[hi:]...)
		}
		for _, v := range targets[lo:hi] {
			inner[count] = int16(v - u)
			count++
		}
		inverse := 1 / float64(len(targets))
		if a.weighted {
			weights := rows.Weights[rows.Offsets[row]:rows.Offsets[row+1]]
			a.innerWeights = append(a.innerWeights, weights[lo:hi]...)
			a.outerWeights = append(append(a.outerWeights, weights[:lo]...), weights[hi:]...)
			inverse = 1 / rows.Strength(row)
		}
		if len(targets) == 0 {
			inverse = 0
		}
		a.inverse = append(a.inverse, inverse)
		a.innerAt, a.outerAt = append(a.innerAt, uint32(count)), append(a.outerAt, uint32(len(a.outer)))
		if hi-lo < len(targets) {
			a.route(row)
		}
	}
	a.inner = inner[:count]
}

// countBelow returns how many of some ascending nodes are below a limit.
func countBelow(nodes []uint32, limit uint32) (count int) {
	const longRow = 64 // from which a binary search is faster
	if len(nodes) >= longRow {
		count, _ = slices.BinarySearch(nodes, limit)
		return count
	}
	for count < len(nodes) && nodes[count] < limit {
		count++
	}
	return count
}

// route cuts the outer arcs of a row into routes.
func (a *arranged) route(row uint32) {
	for lo, end := a.outerAt[row], a.outerAt[row+1]; lo < end; {
		zone, hi := a.outer[lo]/a.zoneNodes, end
		if start := zone * a.zoneNodes; a.outer[end-1]-start >= a.zoneNodes {
			hi = lo + uint32(countBelow(a.outer[lo:end], start+a.zoneNodes))
		}
		a.routes[zone] = append(a.routes[zone], route{row, lo, hi})
		lo = hi
	}
}

// add appends a copy of one row of from.
func (a *arranged) add(from *arranged, row int) {
	a.inner = append(a.inner, from.inner[from.innerAt[row]:from.innerAt[row+1]]...)
	a.outer = append(a.outer, from.outer[from.outerAt[row]:from.outerAt[row+1]]...)
	if a.weighted {
		a.innerWeights = append(a.innerWeights, from.innerWeights[from.innerAt[row]:from.innerAt[row+1]]...)
		a.outerWeights = append(a.outerWeights, from.outerWeights[from.outerAt[row]:from.outerAt[row+1]]...)
	}
	a.inverse = append(a.inverse, from.inverse[row])
	a.innerAt, a.outerAt = append(a.innerAt, uint32(len(a.inner))), append(a.outerAt, uint32(len(a.outer)))
	a.route(uint32(len(a.inverse) - 1))
}

// bytes returns the memory that a clone takes.
func (a *arranged) bytes() int64 {
	bytes := rowBytes*len(a.inverse) + innerBytes*len(a.inner) + outerBytes*len(a.outer) +
		weightBytes*(len(a.innerWeights)+len(a.outerWeights))
	for _, routes := range a.routes {
		bytes += routeBytes * len(routes)
	}
	return int64(bytes)
}

// clone returns a copy with no storage to spare.
func (a *arranged) clone() *arranged {
	c := *a
	c.inverse, c.innerAt, c.outerAt = exactCopy(a.inverse), exactCopy(a.innerAt), exactCopy(a.outerAt)
	c.inner, c.innerWeights = exactCopy(a.inner), exactCopy(a.innerWeights)
	c.outer, c.outerWeights = exactCopy(a.outer), exactCopy(a.outerWeights)
	c.routes = make([][]route, len(a.routes))
	for zone, routes := range a.routes {
		c.routes[zone] = exactCopy(routes)
	}
	return &c
}

// exactCopy is slices.Clone, but returns nil for an empty slice, whose storage may be large.
func exactCopy[T any](s []T) []T { return append([]T(nil), s...) }

// sized returns s with n items, in the same storage if that is large enough.
func sized[T int16 | float64](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
