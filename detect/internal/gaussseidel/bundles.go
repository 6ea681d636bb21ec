package gaussseidel

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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

// newBundles returns storage for so many bundles, and no arcs.
func newBundles(count int64, weighted bool) bundles {
	b := bundles{targets: mem.Make[uint16](int(count))[:0], sources: mem.Make[uint32](bundle * int(count))[:0]}
	if weighted {
		b.weights = mem.Make[float64](bundle * int(count))[:0]
	}
	return b
}

// part returns the storage of the bundles from lo to hi, and no arcs.
func (b *bundles) part(lo, hi int64) bundles {
	part := bundles{targets: b.targets[lo:lo:hi], sources: b.sources[bundle*lo : bundle*lo : bundle*hi]}
	if b.weights != nil {
		part.weights = b.weights[bundle*lo : bundle*lo : bundle*hi]
	}
	return part
}

func (b *bundles) clear() { *b = bundles{b.targets[:0], b.sources[:0], b.weights[:0]} }

// add appends the arcs into v, which has the given row, but for those from
// position lo to hi among them.
func (b *bundles) add(in *slab.Rows, v uint32, row uint16, lo, hi int) {
	sources := in.Row(v)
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
	spare := in.GraphNodes
	*bundleOf(b.sources, start+count-1) = [bundle]uint32{spare, spare, spare, spare}
	dst := b.sources[bundle*start:]
	copy(dst, sources[:lo])
	copy(dst[lo:], sources[hi:])
	if in.Arcs.Weights != nil {
		weights := in.Weights(v)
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
