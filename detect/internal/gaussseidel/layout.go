package gaussseidel

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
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
	graph   *csr.Graph // the shard's, in the direction of the walks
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

// RoundBytes estimates the traffic with memory in a round of one walk, when a block
// stays in the cache from one sweep to the next and nothing from round to round.
// It counts 8 bytes for a gathered share, although a miss moves a whole line.
func (l *Layout) RoundBytes() int64 {
	// A row has a degree, a scale and a weight to dangling nodes, and its share is read and written.
	bytes := l.slots * (2 + 2*8 + 2*8)
	for _, b := range l.blocks {
		bytes += 2*(len(b.inner)+len(b.outer.targets)) + (4+8)*len(b.outer.sources) + 8*(len(b.weights)+len(b.outer.weights))
	}
	return int64(bytes)
}

// NewShardLayout arranges the graph of a shard, or its reverse. The shard must have the arcs from
// its ghosts. On several processes this and [Layout.Solve] are collective, and SolveIDR does not work.
func NewShardLayout(ctx context.Context, s *shard.Shard, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	n, in, out := g.Nodes(), g.In(), g.Out()
	l := &Layout{shard: s, graph: g, damping: damping, threads: threads, blocks: split(in, s.Own), slot: mem.Make[uint32](n + 1)}
	meter := option.StartMeter(report, "arranging links", g.Arcs())
	dangling, err := l.findDangling()
	if err != nil {
		return nil, err
	}
	for i := range l.blocks {
		b := &l.blocks[i]
		b.first = l.slots
		l.slots += int(b.hi-b.lo) - dangling.CountBetween(b.lo, b.hi)
		b.end = l.slots
	}
	l.slot[n] = uint32(l.slots)

	// Every node needs its slot before any arc can name its source.
	nodes, degrees := mem.Make[uint16](l.slots), mem.Make[uint16](l.slots)
	inner, outer := make([]int64, len(l.blocks)+1), make([]int64, len(l.blocks)+1)
	// Without weights, the arcs from each node to dangling ones can be counted in any order.
	var danglingArcs []uint32
	if out.Weights == nil {
		danglingArcs = mem.Make[uint32](n)
	}
	scratch := make([][]uint32, min(par.Workers(threads), len(l.blocks)))
	for worker := range scratch {
		scratch[worker] = make([]uint32, min(n, blockNodes))
	}
	err = par.Run(ctx, threads, len(l.blocks), func(worker, i int) {
		b := &l.blocks[i]
		b.nodes, b.degrees = nodes[b.first:b.end], degrees[b.first:b.end]
		inner[i], outer[i] = b.order(g, l.slot, scratch[worker])
		if danglingArcs != nil {
			l.countDanglingArcs(b, danglingArcs, scratch[worker])
		}
	})
	if err == nil {
		err = l.placeGhosts(dangling, danglingArcs)
	}
	if err != nil {
		return nil, err
	}

	l.allocate(inner, outer)
	err = par.Run(ctx, threads, len(l.blocks), func(worker, i int) {
		b := &l.blocks[i]
		b.copyArcs(&in, l.slot, scratch[worker])
		l.weigh(b, dangling, danglingArcs)
		meter.Add(in.Offsets[b.hi] - in.Offsets[b.lo])
	})
	return l, err
}

func split(in csr.Adjacency, n int) []block {
	var blocks []block
	for lo := 0; lo < n; {
		nodes := sort.Search(min(blockNodes, n-lo), func(i int) bool { return in.Offsets[lo+i]-in.Offsets[lo] >= blockArcs })
		blocks = append(blocks, block{lo: uint32(lo), hi: uint32(lo + nodes)})
		lo += nodes
	}
	return blocks
}

// allocate makes the large arrays, and gives each block the part that its numbers of
// inner arcs and of bundles ask for.
func (l *Layout) allocate(inner, outer []int64) {
	var (
		arcs, bundled                                 = int(par.Prefix(1, inner)), int(par.Prefix(1, outer))
		scale, toDangling, innerWeights, outerWeights []float64
		rows, targets                                 []uint16
		sources                                       []uint32
	)
	// Clearing them is a good part of the work, and the runtime does it serially.
	makers := []func(){
		func() { rows = mem.Make[uint16](arcs) },
		func() { targets, sources = mem.Make[uint16](bundled), mem.Make[uint32](bundle*bundled) },
		func() { scale = mem.Make[float64](l.slots) },
		func() { toDangling = mem.Make[float64](l.slots) },
	}
	if l.graph.Weighted() {
		makers = append(makers,
			func() { innerWeights = mem.Make[float64](arcs) },
			func() { outerWeights = mem.Make[float64](bundle * bundled) })
	}
	par.Each(l.threads, len(makers), func(_, i int) { makers[i]() })
	for i := range l.blocks {
		b, lo, hi := &l.blocks[i], outer[i], outer[i+1]
		b.scale, b.toDangling, b.inner = scale[b.first:b.end], toDangling[b.first:b.end], rows[inner[i]:inner[i+1]]
		b.outer = bundles{targets: targets[lo:lo:hi], sources: sources[bundle*lo : bundle*lo : bundle*hi]}
		if l.graph.Weighted() {
			b.weights, b.outer.weights = innerWeights[inner[i]:inner[i+1]], outerWeights[bundle*lo:bundle*lo:bundle*hi]
		}
	}
}

// countDanglingArcs adds the arcs into a block's dangling nodes to the counts of their
// sources. Those are far fewer than all the arcs out of the block. Most come from the
// block itself, and are first counted in scratch, as atomic additions are slow.
func (l *Layout) countDanglingArcs(b *block, counts, scratch []uint32) {
	in, local := l.graph.In(), scratch[:b.hi-b.lo]
	clear(local)
	for v := b.lo; v < b.hi; v++ {
		if l.slot[v] != noSlot {
			continue
		}
		for _, u := range in.Neighbors[in.Offsets[v]:in.Offsets[v+1]] {
			if place := u - b.lo; place < uint32(len(local)) {
				local[place]++
			} else {
				atomic.AddUint32(&counts[u], 1)
			}
		}
	}
	for place, count := range local {
		if count > 0 {
			atomic.AddUint32(&counts[b.lo+uint32(place)], count)
		}
	}
}

// weigh fills a block's scale and toDangling.
func (l *Layout) weigh(b *block, dangling nodeset.Set, danglingArcs []uint32) {
	out := l.graph.Out()
	for row, node := range b.nodes {
		u := b.lo + uint32(node)
		if danglingArcs != nil {
			b.scale[row], b.toDangling[row] = l.damping/float64(out.Offsets[u+1]-out.Offsets[u]), float64(danglingArcs[u])
			continue
		}
		var toDangling vec.Total
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			if dangling.Has(out.Neighbors[arc]) {
				toDangling.Add(out.Weights[arc])
			}
		}
		b.scale[row], b.toDangling[row] = l.damping/out.Strength(u), toDangling.Value()
	}
}
