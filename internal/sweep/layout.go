package sweep

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
	"github.com/linkwinnow/linkwinnow/internal/reach"
)

var (
	// A block has at most blockNodes nodes, and ends at the node that takes it to
	// blockArcs arcs, so that it stays in the cache while it is swept.
	blockNodes       = 1 << 14
	blockArcs  int64 = 1 << 19
)

const (
	// sortedDegrees is the number of inner degrees that the rows of a block are
	// sorted by. Longer rows share the last place.
	sortedDegrees = 64
	// nowhere is the slot of a dangling node.
	nowhere = math.MaxUint32
)

// Layout is a graph arranged for sweeps with one damping factor.
//
// Every node with arcs out has a slot in the vectors of the iteration. Dangling
// nodes have none: nothing depends on them but their total. What a slot holds is
// the node's share: its score times damping, divided by its outgoing weight.
type Layout struct {
	graph   *csr.Graph
	damping float64
	threads int

	blocks []block
	slot   []uint32
	slots  int // slot number slots is spare and always holds zero

	// One entry a slot:
	scale []float64 // turns a score into a share
	unit  []float64 // turns a share into a score
	spill []float64 // the weight of the node's arcs to dangling nodes
}

// block is a range of nodes and the arcs into them. Its rows are those of its
// nodes that have slots, ordered by their number of inner arcs so that the
// processor can predict where each row ends.
type block struct {
	lo, hi     uint32 // the nodes
	first, end int    // their slots

	// The inner arcs, whose sources are in the block, row after row.
	degrees      []uint16
	inner        []uint16 // the row of each source
	innerWeights []float64

	// The outer arcs, in bundles of four into one row. A fixed size makes their
	// loop free of branches, so that many cache misses overlap.
	targets      []uint16    // the row of each bundle
	outer        [][4]uint32 // the slots of its sources, padded with the spare slot
	outerWeights [][4]float64
}

// span is the part of a node's sorted incoming arcs that is inner.
type span struct{ start, length uint32 }

// NewLayout arranges a graph. The damping factor must be positive. An inner arc
// takes 2 bytes and an outer one about 5, plus their weights.
func NewLayout(ctx context.Context, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	out := g.Out()
	l := &Layout{graph: g, damping: damping, threads: threads, blocks: split(g.In()), slot: mem.Make[uint32](g.Nodes())}
	meter := progress.Start(report, "arranging links", g.Arcs())
	dangling := reach.Where(threads, g.Nodes(), func(u uint32) bool { return out.Degree(u) == 0 })
	for i := range l.blocks {
		b := &l.blocks[i]
		b.first = l.slots
		l.slots += int(b.hi-b.lo) - dangling.CountBetween(b.lo, b.hi)
		b.end = l.slots
	}
	l.scale, l.unit, l.spill = mem.Make[float64](l.slots), mem.Make[float64](l.slots), mem.Make[float64](l.slots)

	// Every node needs its slot before any arc can name its source.
	spans := mem.Make[span](g.Nodes())
	inner, bundles := make([]int64, len(l.blocks)+1), make([]int64, len(l.blocks)+1)
	err := par.Run(ctx, threads, len(l.blocks), func(_, i int) {
		inner[i], bundles[i] = l.order(&l.blocks[i], dangling, spans)
	})
	if err != nil {
		return nil, err
	}
	l.allot(inner, bundles)
	err = par.Run(ctx, threads, len(l.blocks), func(_, i int) {
		b := &l.blocks[i]
		l.copyArcs(b, spans)
		l.weigh(b, dangling)
		meter.Add(g.In().Offsets[b.hi] - g.In().Offsets[b.lo])
	})
	return l, err
}

func split(in csr.Adjacency) []block {
	var blocks []block
	for lo, n := 0, in.Nodes(); lo < n; {
		nodes := sort.Search(min(blockNodes, n-lo), func(i int) bool { return in.Offsets[lo+i]-in.Offsets[lo] >= blockArcs })
		blocks = append(blocks, block{lo: uint32(lo), hi: uint32(lo + nodes)})
		lo += nodes
	}
	return blocks
}

// order gives the nodes of a block their slots, by a counting sort, and returns
// its numbers of inner arcs and of bundles.
func (l *Layout) order(b *block, dangling reach.Set, spans []span) (inner, bundles int64) {
	in := l.graph.In()
	var next [sortedDegrees]uint32
	for v := b.lo; v < b.hi; v++ {
		if dangling.Has(v) {
			continue
		}
		row := in.Row(v)
		spans[v] = b.innerSpan(row)
		next[min(spans[v].length, sortedDegrees-1)]++
		inner += int64(spans[v].length)
		bundles += int64(len(row)-int(spans[v].length)+3) / 4
	}
	at := uint32(b.first)
	for key, count := range next {
		next[key], at = at, at+count
	}
	for v := b.lo; v < b.hi; v++ {
		l.slot[v] = nowhere
		if !dangling.Has(v) {
			key := min(spans[v].length, sortedDegrees-1)
			l.slot[v] = next[key]
			next[key]++
		}
	}
	return inner, bundles
}

func (b *block) innerSpan(row []uint32) span {
	if len(row) == 0 || row[0] >= b.lo && row[len(row)-1] < b.hi {
		return span{0, uint32(len(row))}
	}
	start, _ := slices.BinarySearch(row, b.lo)
	end := start
	for end < len(row) && row[end] < b.hi {
		end++
	}
	return span{uint32(start), uint32(end - start)}
}

// allot gives each block its part of a few large arrays, from its counts.
func (l *Layout) allot(inner, bundles []int64) {
	degrees := mem.Make[uint16](l.slots)
	sources := mem.Make[uint16](int(par.Prefix(1, inner)))
	targets := mem.Make[uint16](int(par.Prefix(1, bundles)))
	outer := mem.Make[[4]uint32](len(targets))
	for i := range l.blocks {
		b := &l.blocks[i]
		b.degrees, b.inner = degrees[b.first:b.end], sources[inner[i]:inner[i+1]]
		b.targets, b.outer = targets[bundles[i]:bundles[i+1]], outer[bundles[i]:bundles[i+1]]
	}
	if l.graph.Weighted() {
		innerWeights, outerWeights := mem.Make[float64](len(sources)), mem.Make[[4]float64](len(outer))
		for i := range l.blocks {
			b := &l.blocks[i]
			b.innerWeights, b.outerWeights = innerWeights[inner[i]:inner[i+1]], outerWeights[bundles[i]:bundles[i+1]]
		}
	}
}

// copyArcs fills the arcs of a block.
func (l *Layout) copyArcs(b *block, spans []span) {
	in, slot, first := l.graph.In(), l.slot, uint32(b.first)
	starts := make([]uint32, len(b.degrees)) // of each row in b.inner
	for v := b.lo; v < b.hi; v++ {
		if slot[v] != nowhere {
			b.degrees[slot[v]-first] = uint16(spans[v].length)
		}
	}
	for row := 1; row < len(starts); row++ {
		starts[row] = starts[row-1] + uint32(b.degrees[row-1])
	}
	bundle := 0
	for v := b.lo; v < b.hi; v++ {
		if slot[v] == nowhere {
			continue
		}
		row, sources := slot[v]-first, in.Row(v)
		lo, hi := spans[v].start, spans[v].start+spans[v].length
		inner := b.inner[starts[row]:][:hi-lo]
		for i, u := range sources[lo:hi] {
			inner[i] = uint16(slot[u] - first)
		}
		// The outer arcs are those before lo and those from hi on.
		outer := len(sources) - len(inner)
		arc := func(i int) int {
			if i >= int(lo) {
				i += len(inner)
			}
			return i
		}
		if in.Weights != nil {
			weights := in.Weights[in.Offsets[v]:]
			copy(b.innerWeights[starts[row]:], weights[lo:hi])
			for i := range outer {
				b.outerWeights[bundle+i/4][i%4] = weights[arc(i)]
			}
		}
		for i := 0; i < outer; i, bundle = i+4, bundle+1 {
			spare := uint32(l.slots)
			b.targets[bundle], b.outer[bundle] = uint16(row), [4]uint32{spare, spare, spare, spare}
			for j := range min(4, outer-i) {
				b.outer[bundle][j] = slot[sources[arc(i+j)]]
			}
		}
	}
}

// weigh fills scale, unit and spill for the slots of a block.
func (l *Layout) weigh(b *block, dangling reach.Set) {
	out := l.graph.Out()
	for u := b.lo; u < b.hi; u++ {
		slot := l.slot[u]
		if slot == nowhere {
			continue
		}
		strength := out.Strength(u)
		l.scale[slot], l.unit[slot] = l.damping/strength, strength/l.damping
		if out.Weights == nil {
			l.spill[slot] = float64(dangling.CountAmong(out.Row(u)))
			continue
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			if dangling.Has(out.Neighbors[arc]) {
				l.spill[slot] += out.Weights[arc]
			}
		}
	}
}
