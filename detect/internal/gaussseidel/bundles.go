package gaussseidel

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
)

const (
	// bundle is the number of arcs that are gathered at a time.
	bundle = 4
	// Long sums are taken in runs of this many terms, to keep their rounding small.
	run = 256
)

// bundles holds arcs from anywhere in the graph into the rows of one block. Each
// bundle leads into one row, and is padded with arcs from the spare node. A fixed
// size frees their loop of branches, so that many cache misses overlap.
type bundles struct {
	targets []uint16 // the row of each bundle
	sources []uint32 // nodes at first, and slots after locate
	weights []float64
}

// bundlesFor returns how many bundles hold so many arcs into one row.
func bundlesFor(arcs int) int { return (arcs + bundle - 1) / bundle }

func (b *bundles) clear() { *b = bundles{b.targets[:0], b.sources[:0], b.weights[:0]} }

// add appends the arcs into v, which has the given row, but for those from
// position lo to hi among them.
func (b *bundles) add(in *csr.Adjacency, v uint32, row uint16, lo, hi int) {
	sources := in.Neighbors[in.Offsets[v]:in.Offsets[v+1]]
	start, count := len(b.targets), bundlesFor(len(sources)-(hi-lo))
	if count == 0 {
		return
	}
	b.targets = slices.Grow(b.targets, count)[:start+count]
	b.sources = slices.Grow(b.sources, bundle*count)[:bundle*(start+count)]
	for i := start; i < start+count; i++ {
		b.targets[i] = row
	}
	// The padding goes first, and the arcs overwrite what is too much of it.
	spare := uint32(len(in.Offsets) - 1)
	*bundleOf(b.sources, start+count-1) = [bundle]uint32{spare, spare, spare, spare}
	dst := b.sources[bundle*start:]
	copy(dst, sources[:lo])
	copy(dst[lo:], sources[hi:])
	if in.Weights != nil {
		weights := in.Weights[in.Offsets[v]:in.Offsets[v+1]]
		b.weights = append(append(b.weights, weights[:lo]...), weights[hi:]...)
		for len(b.weights) < len(b.sources) {
			b.weights = append(b.weights, 0)
		}
	}
}

// locate turns the sources into slots, in one loop so that the misses overlap.
func (b *bundles) locate(slot []uint32) {
	sources := b.sources
	for i, u := range sources {
		sources[i] = slot[u]
	}
}

// deliver adds the shares that some arcs bring to their rows of inflow.
func deliver[S, T number](b *bundles, gather gatherer[S, T], width int, inflow []S, shares []T) {
	for lo := 0; lo < len(b.targets); lo += run {
		var weights []float64
		if b.weights != nil {
			weights = b.weights[bundle*lo:]
		}
		// The row that the last run began may have millions of arcs. Its sum so
		// far is set aside, so that this run's terms are not rounded against it.
		var aside [Lanes]S
		row := inflow[int(b.targets[lo])*width:][:width]
		copy(aside[:], row)
		clear(row)
		gather(inflow, shares, b.targets[lo:min(lo+run, len(b.targets))], b.sources[bundle*lo:], weights)
		for lane := range row {
			row[lane] += aside[lane]
		}
	}
}
