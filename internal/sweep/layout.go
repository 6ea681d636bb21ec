package sweep

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
	"github.com/linkwinnow/linkwinnow/internal/reach"
)

// nowhere is the slot of a dangling node.
const nowhere = math.MaxUint32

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
	slots  int
	// slot has one entry a node and one more, for a spare node. Its slot comes
	// after all others and always holds zero.
	slot []uint32

	// One entry a slot:
	scale []float64 // turns a score into a share
	unit  []float64 // turns a share into a score
	spill []float64 // the weight of the node's arcs to dangling nodes
}

// Bytes estimates the memory for a number of walks on g, their scores included.
// It assumes that a quarter of the nodes dangle and half of the arcs are outer.
func Bytes(g *csr.Graph, walks int) int64 {
	n, width, arc := int64(g.Nodes()), int64(1), int64(3)
	if walks > 1 {
		width = Lanes
	}
	if g.Weighted() {
		arc += 8
	}
	return n*(8+8*int64(walks)) + n*3/4*(26+24*width) + g.Arcs()*arc
}

// RoundBytes returns the least traffic with memory in a round of the given width,
// when no array survives in the cache from one pass to the next but a block does
// from one sweep to the next. It counts 8 bytes a lane for a gathered share,
// although a miss moves a whole line.
func (l *Layout) RoundBytes(width int) int64 {
	// Restarts are read; inflow is written and read; shares are read and written.
	bytes := l.slots * (2 + 3*8 + 5*8*width)
	for _, b := range l.blocks {
		bytes += 2*(len(b.inner)+len(b.targets)) + (4+8*width)*len(b.outer) + 8*(len(b.innerWeights)+len(b.outerWeights))
	}
	return int64(bytes)
}

// NewLayout arranges a graph. The damping factor must be positive.
func NewLayout(ctx context.Context, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	n, out := g.Nodes(), g.Out()
	l := &Layout{graph: g, damping: damping, threads: threads, blocks: split(g.In()), slot: mem.Make[uint32](n + 1)}
	meter := progress.Start(report, "arranging links", g.Arcs())
	dangling := reach.Dangling(g, threads)
	for i := range l.blocks {
		b := &l.blocks[i]
		b.first = l.slots
		l.slots += int(b.hi-b.lo) - dangling.CountBetween(b.lo, b.hi)
		b.end = l.slots
	}
	l.slot[n] = uint32(l.slots)

	// Every node needs its slot before any arc can name its source.
	degrees := mem.Make[uint16](l.slots)
	inner, bundles := make([]int64, len(l.blocks)+1), make([]int64, len(l.blocks)+1)
	var spills []uint32 // of each node, if weights are 1 and so can be added in any order
	if out.Weights == nil {
		spills = mem.Make[uint32](n)
	}
	scratch := make([][]uint32, min(par.Workers(threads), len(l.blocks)))
	for worker := range scratch {
		scratch[worker] = make([]uint32, min(n, blockNodes))
	}
	err := par.Run(ctx, threads, len(l.blocks), func(worker, i int) {
		b := &l.blocks[i]
		b.degrees = degrees[b.first:b.end]
		inner[i], bundles[i] = b.order(g, l.slot, scratch[worker])
		if spills != nil {
			l.countSpills(b, spills)
		}
	})
	if err != nil {
		return nil, err
	}

	l.allot(inner, bundles)
	err = par.Run(ctx, threads, len(l.blocks), func(worker, i int) {
		b := &l.blocks[i]
		b.copyArcs(g.In(), l.slot, scratch[worker])
		l.weigh(b, dangling, spills)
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

// allot makes the large arrays, and gives each block the part that its counts ask for.
func (l *Layout) allot(inner, bundles []int64) {
	l.scale, l.unit, l.spill = mem.Make[float64](l.slots), mem.Make[float64](l.slots), mem.Make[float64](l.slots)
	sources := mem.Make[uint16](int(par.Prefix(1, inner)))
	targets := mem.Make[uint16](int(par.Prefix(1, bundles)))
	outer := mem.Make[uint32](bundle * len(targets))
	var innerWeights, outerWeights []float64
	if l.graph.Weighted() {
		innerWeights, outerWeights = mem.Make[float64](len(sources)), mem.Make[float64](len(outer))
	}
	for i := range l.blocks {
		b, lo, hi := &l.blocks[i], bundles[i], bundles[i+1]
		b.inner, b.targets, b.outer = sources[inner[i]:inner[i+1]], targets[lo:hi], outer[bundle*lo:bundle*hi]
		if l.graph.Weighted() {
			b.innerWeights, b.outerWeights = innerWeights[inner[i]:inner[i+1]], outerWeights[bundle*lo:bundle*hi]
		}
	}
}

// countSpills adds the arcs into a block's dangling nodes to the counts of their
// sources. Those are far fewer than all the arcs out of the block.
func (l *Layout) countSpills(b *block, spills []uint32) {
	in := l.graph.In()
	for v := b.lo; v < b.hi; v++ {
		if l.slot[v] == nowhere {
			for _, u := range in.Row(v) {
				atomic.AddUint32(&spills[u], 1)
			}
		}
	}
}

// weigh fills scale, unit and spill for the slots of a block.
func (l *Layout) weigh(b *block, dangling reach.Set, spills []uint32) {
	out := l.graph.Out()
	for u := b.lo; u < b.hi; u++ {
		slot := l.slot[u]
		if slot == nowhere {
			continue
		}
		strength := out.Strength(u)
		l.scale[slot], l.unit[slot] = l.damping/strength, strength/l.damping
		if spills != nil {
			l.spill[slot] = float64(spills[u])
			continue
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			if dangling.Has(out.Neighbors[arc]) {
				l.spill[slot] += out.Weights[arc]
			}
		}
	}
}
