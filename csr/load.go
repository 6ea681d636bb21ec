package csr

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Graph loads the whole graph.
func (f *File) Graph(ctx context.Context, opts Options) (*Graph, error) {
	need := adjacencyBytes(f.Nodes(), f.Arcs(), f.Weighted()) + transposeBytes(f.Nodes(), f.Arcs(), f.Weighted()) + f.names.nameBytes()
	if err := mem.Check(fmt.Sprintf("a graph of %d nodes and %d arcs", f.Nodes(), f.Arcs()), need); err != nil {
		return nil, err
	}
	out, err := f.Rows(ctx, 0, uint32(f.Nodes()), opts)
	if err != nil {
		return nil, err
	}
	names, err := f.Names(ctx, 0, uint32(f.Nodes()), opts)
	if err != nil {
		return nil, err
	}
	return assemble(ctx, out, names, opts)
}

// Rows loads the outgoing arcs of the nodes in [lo, hi), reading only their
// blocks. Row 0 is that of lo; the neighbours are nodes of the whole graph.
func (f *File) Rows(ctx context.Context, lo, hi uint32, opts Options) (Adjacency, error) {
	if err := f.checkRange(lo, hi); err != nil {
		return Adjacency{}, err
	}
	blocks := f.rows.covering(lo, hi)
	start, end := blocks[0], blocks.end()
	if err := mem.Check("loading the arcs", adjacencyBytes(end.node-start.node, end.item-start.item, f.Weighted())); err != nil {
		return Adjacency{}, err
	}
	rows := newAdjacency(end.node-start.node, end.item-start.item, f.Weighted())
	err := f.readBlocks(ctx, "reading arcs", blocks, rowStreams, opts, func(r *blockDecoder, from, to position) bool {
		return f.decodeRows(r, rows, start, from, to)
	})
	if err != nil {
		return Adjacency{}, err
	}
	return rows.trim(int(lo)-start.node, int(hi)-start.node, opts.Threads), nil
}

// decodeRows decodes the block between from and to into rows that begin at start.
func (f *File) decodeRows(r *blockDecoder, rows Adjacency, start, from, to position) bool {
	lo, hi := from.item-start.item, to.item-start.item
	dst := destination{
		first: uint32(from.node), base: lo,
		ends: rows.Offsets[from.node-start.node+1 : to.node-start.node+1], neighbors: rows.Neighbors[lo:hi],
	}
	if f.Weighted() {
		dst.weights = rows.Weights[lo:hi]
	}
	return r.decode(&r.streams, dst, f.Nodes())
}

// trim returns the rows in [lo, hi). It reuses the storage of a, and overwrites its offsets.
func (a Adjacency) trim(lo, hi, threads int) Adjacency {
	a.Offsets = a.Offsets[lo : hi+1]
	start, end := a.Offsets[0], a.Offsets[hi-lo]
	a.Neighbors = a.Neighbors[start:end]
	if a.Weights != nil {
		a.Weights = a.Weights[start:end]
	}
	if start > 0 {
		par.Blocks(threads, len(a.Offsets), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				a.Offsets[u] -= start
			}
		})
	}
	return a
}

// Names loads the names of the nodes in [lo, hi). Name 0 is that of lo.
func (f *File) Names(ctx context.Context, lo, hi uint32, opts Options) (*Names, error) {
	if err := f.checkRange(lo, hi); err != nil {
		return nil, err
	}
	if f.trailer.NameForm == consecutiveNames {
		return SequentialNames(f.trailer.FirstName+uint64(lo), int(hi-lo)), nil
	}
	blocks := f.names.covering(lo, hi)
	if err := mem.Check("loading the names", blocks.nameBytes()); err != nil {
		return nil, err
	}
	start := blocks[0]
	names := f.newNames(start, blocks.end())
	err := f.readBlocks(ctx, "reading names", blocks, nameStreams, opts, func(r *blockDecoder, from, to position) bool {
		return r.decodeNames(names, start, from, to)
	})
	if err != nil {
		return nil, err
	}
	first, last := int(lo)-start.node, int(hi)-start.node
	if names.form == numberNames {
		return NumberNames(names.numbers[first:last]), nil
	}
	return PackedNames(names.text, names.offsets[first:last+1]), nil
}

func (l blockList) nameBytes() int64 {
	return 8*int64(l.end().node-l[0].node) + l.end().item - l[0].item
}

// newNames allocates the names between two positions.
func (f *File) newNames(start, end position) *Names {
	if f.trailer.NameForm == numberNames {
		return NumberNames(mem.Make[uint64](end.node - start.node))
	}
	return PackedNames(mem.Make[byte](int(end.item-start.item)), mem.Make[int64](end.node-start.node+1))
}

// decodeNames decodes the block between from and to into names that begin at start.
func (r *blockDecoder) decodeNames(names *Names, start, from, to position) bool {
	varints, text := r.streams[0], r.streams[1]
	return int64(len(text)) == to.item-from.item &&
		names.decode(varints, text, from.node-start.node, to.node-start.node, from.item-start.item)
}

// Verify decodes and checks every block, holding only one for each thread in memory.
// If it returns nil, Graph would find no damage either.
func (f *File) Verify(ctx context.Context, opts Options) error {
	err := f.readBlocks(ctx, "verifying arcs", f.rows, rowStreams, opts, func(r *blockDecoder, from, to position) bool {
		rows := newAdjacency(to.node-from.node, to.item-from.item, f.Weighted())
		return f.decodeRows(r, rows, from, from, to) && traitsOf(rows, uint32(from.node))&^f.trailer.Traits == 0
	})
	if err != nil || f.trailer.NameBlocks == 0 {
		return err
	}
	return f.readBlocks(ctx, "verifying names", f.names, nameStreams, opts, func(r *blockDecoder, from, to position) bool {
		return r.decodeNames(f.newNames(from, to), from, from, to)
	})
}

func (f *File) checkRange(lo, hi uint32) error {
	if lo > hi || int(hi) > f.Nodes() {
		return fmt.Errorf("nodes %d to %d are not a range in a graph of %d nodes", lo, hi, f.Nodes())
	}
	return nil
}

// blockDecoder is one worker's state.
type blockDecoder struct {
	*unpacker
	rowDecoder
}

// readBlocks reads, checks and unpacks blocks of so many streams in parallel.
// It calls decode on each, with its position and that of the next.
func (f *File) readBlocks(ctx context.Context, stage string, blocks blockList, streams int, opts Options, decode func(r *blockDecoder, from, to position) bool) error {
	meter := option.StartMeter(opts.Progress, stage, blocks.end().offset-blocks[0].offset)
	readers := make([]blockDecoder, par.Workers(opts.Threads))
	return par.TryInStretches(ctx, opts.Threads, len(blocks)-1, func(worker, i int) error {
		err := f.readBlock(&readers[worker], blocks[i], blocks[i+1], streams, decode)
		meter.Add(blocks[i+1].offset - blocks[i].offset)
		return err
	})
}

// readBlock is readBlocks for the one block between two positions.
func (f *File) readBlock(r *blockDecoder, from, to position, streams int, decode func(r *blockDecoder, from, to position) bool) (err error) {
	if r.unpacker == nil {
		r.unpacker, err = newUnpacker()
		if err != nil {
			return err
		}
	}
	r.block = resize(r.block, int(to.offset-from.offset))
	if err := f.read(r.block, from.offset); err != nil {
		return err
	}
	if checksum(r.block) != from.checksum {
		return damaged(fmt.Sprintf("the block at byte %d fails its checksum", from.offset))
	}
	if !r.unpack(streams) || !decode(r, from, to) {
		return damaged(fmt.Sprintf("the block at byte %d is malformed", from.offset))
	}
	return nil
}
