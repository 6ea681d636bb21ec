package gaussseidel

import (
	"context"
	"sort"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// arranger builds a layout from the incoming arcs, which it may be given a slab at a time.
type arranger struct {
	*Layout
	weighted  bool
	degreeOut func(u uint32) int
	dangling  nodeset.Set
	// Without weights, the arcs from each node to dangling ones can be counted in any order.
	danglingArcs []uint32
	// These have an entry a slot. Each block has its part.
	scale, toDangling []float64
	scratch           [][]uint32 // of each thread: an entry for each node of a block
}

func newArranger(l *Layout, dangling nodeset.Set, degreeOut func(u uint32) int, weighted bool) *arranger {
	a := &arranger{Layout: l, weighted: weighted, degreeOut: degreeOut, dangling: dangling, scratch: make([][]uint32, par.Workers(l.threads))}
	if !weighted {
		a.danglingArcs = mem.Make[uint32](len(l.slot) - 1)
	}
	return a
}

// NewLayout arranges a whole graph. The damping factor must be positive.
func NewLayout(ctx context.Context, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	return NewShardLayout(ctx, shard.Whole(g), g, damping, threads, report)
}

// NewShardLayout arranges the graph of a shard, or its reverse. The shard must have the arcs from
// its ghosts. On several processes this and [Layout.Solve] are collective, and SolveIDR does not work.
func NewShardLayout(ctx context.Context, s *shard.Shard, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	in, out := slab.Whole(g.In()), slab.Whole(g.Out())
	l := &Layout{shard: s, graph: g, damping: damping, threads: threads, blocks: split(in, 0, uint32(s.Own)), slot: mem.Make[uint32](g.Nodes() + 1)}
	meter := option.StartMeter(report, "arranging links", g.Arcs())
	dangling, err := l.findDangling()
	if err != nil {
		return nil, err
	}
	a := newArranger(l, dangling, func(u uint32) int { return len(out.Row(u)) }, g.Weighted())

	// Every node needs its slot before any arc can name its source.
	inner, outer, err := a.order(ctx, in, l.blocks)
	if err == nil {
		err = l.placeGhosts(dangling, a.danglingArcs)
	}
	if err != nil {
		return nil, err
	}
	// Clearing the arrays is a good part of the work, and the runtime does it serially.
	a.inParallel(func() { a.allocateArcs(l.blocks, inner, outer) }, a.allocateScales)
	err = par.Run(ctx, threads, len(l.blocks), func(worker, i int) {
		b := &l.blocks[i]
		b.copyArcs(in, l.slot, a.scratchOf(worker))
		b.outer.locate(l.slot)
		if a.weighted {
			a.scaleByWeights(out, b.lo, b.hi)
		} else {
			a.scaleByDegrees(b)
		}
		meter.Add(in.Offset(b.hi) - in.Offset(b.lo))
	})
	return l, err
}

// split cuts the nodes from lo to end into blocks.
func split(in *slab.Rows, lo, end uint32) []block {
	var blocks []block
	for lo < end {
		nodes := sort.Search(int(min(blockNodes, end-lo)), func(i int) bool { return in.Offset(lo+uint32(i))-in.Offset(lo) >= blockArcs })
		blocks = append(blocks, block{lo: lo, hi: lo + uint32(nodes)})
		lo += uint32(nodes)
	}
	return blocks
}

func (a *arranger) scratchOf(worker int) []uint32 {
	if a.scratch[worker] == nil {
		a.scratch[worker] = make([]uint32, min(len(a.slot), blockNodes))
	}
	return a.scratch[worker]
}

// inParallel runs the tasks on the layout's threads, and waits for them.
func (a *arranger) inParallel(tasks ...func()) {
	par.Each(a.threads, len(tasks), func(_, i int) { tasks[i]() })
}

// order gives the next slots to the nodes of some blocks, and the one after those to the spare
// node. It returns the numbers of inner arcs and of bundles before each block, and in all.
func (a *arranger) order(ctx context.Context, in *slab.Rows, blocks []block) (inner, outer []int64, err error) {
	first := a.slots
	for i := range blocks {
		b := &blocks[i]
		b.first = a.slots
		a.slots += int(b.hi-b.lo) - a.dangling.CountBetween(b.lo, b.hi)
		b.end = a.slots
	}
	a.slot[in.GraphNodes] = uint32(a.slots)
	nodes, degrees := mem.Make[uint16](a.slots-first), mem.Make[uint16](a.slots-first)
	inner, outer = make([]int64, len(blocks)+1), make([]int64, len(blocks)+1)
	err = par.Run(ctx, a.threads, len(blocks), func(worker, i int) {
		b := &blocks[i]
		b.nodes, b.degrees = nodes[b.first-first:b.end-first], degrees[b.first-first:b.end-first]
		inner[i], outer[i] = b.order(in, a.degreeOut, a.slot, a.scratchOf(worker))
		if !a.weighted {
			a.countDanglingArcs(in, b, a.scratchOf(worker))
		}
	})
	par.Prefix(1, inner)
	par.Prefix(1, outer)
	return inner, outer, err
}

// allocateArcs makes the arrays for the arcs of some blocks, given the outcome of order.
func (a *arranger) allocateArcs(blocks []block, inner, outer []int64) {
	var (
		rows    []uint16
		weights []float64
		bundled bundles
	)
	a.inParallel(func() {
		rows = mem.Make[uint16](int(inner[len(blocks)]))
		if a.weighted {
			weights = mem.Make[float64](len(rows))
		}
	}, func() { bundled = newBundles(outer[len(blocks)], a.weighted) })
	for i := range blocks {
		b := &blocks[i]
		b.inner, b.outer = rows[inner[i]:inner[i+1]], bundled.part(outer[i], outer[i+1])
		if a.weighted {
			b.weights = weights[inner[i]:inner[i+1]]
		}
	}
}

// allocateScales makes the scale and toDangling of all blocks.
func (a *arranger) allocateScales() {
	a.inParallel(func() { a.scale = mem.Make[float64](a.slots) }, func() { a.toDangling = mem.Make[float64](a.slots) })
	for i := range a.blocks {
		b := &a.blocks[i]
		b.scale, b.toDangling = a.scale[b.first:b.end], a.toDangling[b.first:b.end]
	}
}

// countDanglingArcs adds the arcs into a block's dangling nodes to the counts of their
// sources. Those are far fewer than all the arcs out of the block. Most come from the
// block itself, and are first counted in scratch, as atomic additions are slow.
func (a *arranger) countDanglingArcs(in *slab.Rows, b *block, scratch []uint32) {
	local := scratch[:b.hi-b.lo]
	clear(local)
	for v := b.lo; v < b.hi; v++ {
		if a.slot[v] != noSlot {
			continue
		}
		for _, u := range in.Row(v) {
			if place := u - b.lo; place < uint32(len(local)) {
				local[place]++
			} else {
				atomic.AddUint32(&a.danglingArcs[u], 1)
			}
		}
	}
	for place, count := range local {
		if count > 0 {
			atomic.AddUint32(&a.danglingArcs[b.lo+uint32(place)], count)
		}
	}
}

// scaleByDegrees fills a block's scale and toDangling, in a graph without weights.
func (a *arranger) scaleByDegrees(b *block) {
	for row, node := range b.nodes {
		u := b.lo + uint32(node)
		b.scale[row], b.toDangling[row] = a.damping/float64(a.degreeOut(u)), float64(a.danglingArcs[u])
	}
}

// scaleByWeights fills the scale and toDangling of the nodes from lo to hi, in a graph with weights.
func (a *arranger) scaleByWeights(out *slab.Rows, lo, hi uint32) {
	for u := lo; u < hi; u++ {
		slot := a.slot[u]
		if slot == noSlot {
			continue
		}
		var toDangling vec.Total
		weights := out.Weights(u)
		for i, v := range out.Row(u) {
			if a.dangling.Has(v) {
				toDangling.Add(weights[i])
			}
		}
		a.scale[slot], a.toDangling[slot] = a.damping/vec.PairwiseSum(weights), toDangling.Value()
	}
}
