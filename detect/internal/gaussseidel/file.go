package gaussseidel

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// FileOptions are the settings of NewFileLayout.
type FileOptions struct {
	// Backward makes the walks go against the arcs.
	Backward bool
	Damping  float64
	// Room is the bytes for the layout, and for making it. Once it is made, the room also holds
	// the shares of one walk, and Reserved bytes of the caller's.
	Room, Reserved int64
	// CheckStrength may refuse the total weight out of a node. It is called from several
	// goroutines, and only if there are weights.
	CheckStrength func(u uint32, strength float64) error
	Threads       int
	Progress      func(stage string, done, total int64)
}

// fileArranger is an arranger that reads slabs, and counts the memory that it holds.
type fileArranger struct {
	*arranger
	opts   FileOptions
	source *slab.Graph
	size   Size // with all slots, and the arcs that have been arranged
}

// NewFileLayout makes the layout that [NewLayout] would make of the arcs that a reader gives,
// without ever holding their graph. It takes one pass to count them, and one for each slab, so
// less room means more passes. It returns [slab.ErrNoRoom] as soon as it is certain that the room is too small.
func NewFileLayout(ctx context.Context, arcs *csr.BlockReader, opts FileOptions) (*Layout, error) {
	n := arcs.File.Nodes()
	source, err := slab.Survey(ctx, arcs, opts.Backward, opts.Threads)
	if err != nil {
		return nil, err
	}
	dangling := nodeset.Where(opts.Threads, source.Degrees, 0)
	f := fileArranger{opts: opts, source: source}
	f.size = Size{nodes: int64(n), slots: int64(n - dangling.Count()), waves: wavesOf(n/blockNodes, opts.Threads), weighted: source.Weighted()}
	left, long := source.In.Arcs(), source.LongArcs(blockNodes)
	if !f.mayFit(left-long, long) {
		return nil, slab.ErrNoRoom
	}
	l := &Layout{
		shard: shard.Outline(group.Alone(), []uint32{0, uint32(n)}), damping: opts.Damping, threads: opts.Threads,
		allSlots: f.size.slots, slot: mem.Make[uint32](n + 1),
	}
	f.arranger = newArranger(l, dangling, func(u uint32) int { return int(source.Degrees[u]) }, source.Weighted())
	meter := option.StartMeter(opts.Progress, "arranging links", left)
	for from := uint32(0); int(from) < n; from = l.blocks[len(l.blocks)-1].hi {
		arranged, err := f.addSlab(ctx, from)
		if err != nil {
			return nil, err
		}
		mem.Dropped(opts.Room) // The slab took up to all of it.
		meter.Add(arranged)
		left -= arranged
		if !f.mayFit(left, 0) {
			return nil, slab.ErrNoRoom
		}
	}
	return l, f.finish(ctx)
}

// mayFit reports whether so many more inner and outer arcs could fit in the room. It is optimistic,
// as it assumes that no bundle needs padding.
func (f *fileArranger) mayFit(inner, outer int64) bool {
	least := f.size
	least.inner, least.bundles = least.inner+inner, least.bundles+outer/bundle
	shares := 8 * least.slots
	return least.layoutBytes()+max(f.countBytes(), shares+shares/int64(least.waves)+f.opts.Reserved) <= f.opts.Room
}

// countBytes returns the memory of the degrees and other counts, which only making the layout needs.
func (f *fileArranger) countBytes() int64 { return slab.Bytes(f.size.nodes) + 4*f.size.nodes }

// free returns the bytes of the room that are not held.
func (f *fileArranger) free() int64 {
	free := f.opts.Room - f.size.layoutBytes() - f.countBytes()
	if f.scale == nil {
		free += (8 + 8) * f.size.slots
	}
	return free
}

// addSlab adds as many blocks as there is room to read, from a node on. It returns the number of their arcs.
func (f *fileArranger) addSlab(ctx context.Context, from uint32) (arcs int64, err error) {
	// At worst every arc is outer, and the last bundle of every node is nearly all padding.
	perArc := (Size{bundles: 1, weighted: f.weighted}.layoutBytes() + bundle - 1) / bundle
	in, err := f.source.In.Read(ctx, from, slab.Room{Bytes: f.free(), PerNode: (bundle - 1) * perArc, PerArc: perArc})
	if err != nil {
		return 0, err
	}
	blocks := split(in, from, in.End())
	if last := len(blocks) - 1; in.End() < in.GraphNodes && in.End()-blocks[last].lo < blockNodes {
		blocks = blocks[:last] // It may go on in the next slab.
	}
	if len(blocks) == 0 {
		return 0, slab.ErrNoRoom
	}
	inner, outer, err := f.order(ctx, in, blocks)
	if err != nil {
		return 0, err
	}
	f.allocateArcs(blocks, inner, outer)
	err = par.Run(ctx, f.threads, len(blocks), func(worker, i int) {
		blocks[i].copyArcs(in, f.slot, f.scratchOf(worker))
		f.keepDanglingArcs(in, &blocks[i])
	})
	for i := range blocks {
		b := &blocks[i]
		f.size.inner += int64(len(b.inner))
		f.size.bundles += int64(len(b.outer.targets) + len(b.dangling.targets))
	}
	f.blocks = append(f.blocks, blocks...)
	return in.Offset(blocks[len(blocks)-1].hi) - in.Offset(from), err
}

// keepDanglingArcs gives a block the arcs into its dangling nodes, which the last step of a walk needs.
func (f *fileArranger) keepDanglingArcs(in *slab.Rows, b *block) {
	var count int64
	for v := b.lo; v < b.hi; v++ {
		if f.slot[v] == noSlot {
			count += int64(bundlesFor(len(in.Row(v))))
		}
	}
	b.dangling = newBundles(count, f.weighted)
	b.addDanglingArcs(&b.dangling, in, f.slot)
}

// finish does what has to wait until every node has its slot. With weights it reads the outgoing arcs.
func (f *fileArranger) finish(ctx context.Context) error {
	f.allocateScales()
	err := par.Run(ctx, f.threads, len(f.blocks), func(_, i int) {
		b := &f.blocks[i]
		b.outer.locate(f.slot)
		b.dangling.locate(f.slot)
		if !f.weighted {
			f.scaleByDegrees(b)
		}
	})
	for from := uint32(0); f.weighted && err == nil && int64(from) < f.size.nodes; {
		from, err = f.scaleSlab(ctx, from)
		mem.Dropped(f.opts.Room)
	}
	return err
}

// scaleSlab checks and scales as many nodes as there is room to read, from one on. It returns the next.
func (f *fileArranger) scaleSlab(ctx context.Context, from uint32) (next uint32, err error) {
	out, err := f.source.Out.Read(ctx, from, slab.Room{Bytes: f.free()})
	if err != nil {
		return 0, err
	}
	nodes := out.Arcs.Nodes()
	return out.End(), par.Try(ctx, f.threads, (nodes+par.Block-1)/par.Block, func(_, task int) error {
		lo, hi := uint32(task*par.Block), uint32(min((task+1)*par.Block, nodes))
		for row := lo; row < hi; row++ {
			if err := f.opts.CheckStrength(from+row, out.Arcs.Strength(row)); err != nil {
				return err
			}
		}
		f.scaleByWeights(out, from+lo, from+hi)
		return nil
	})
}
