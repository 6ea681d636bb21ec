package csr

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Blocks returns the number of blocks of rows. A block holds the outgoing arcs of
// consecutive nodes, and the blocks follow each other in the order of the nodes.
func (f *File) Blocks() int { return len(f.rows) - 1 }

// LargestBlock returns the most nodes plus arcs in any block of rows. In a file that
// this package wrote that is at most 262,144, plus one row.
func (f *File) LargestBlock() (size int64) {
	for i, to := range f.rows[1:] {
		from := f.rows[i]
		size = max(size, int64(to.node-from.node)+to.item-from.item)
	}
	return size
}

// MostRows returns the most nodes in any block of rows.
func (f *File) MostRows() (rows int) {
	for i, to := range f.rows[1:] {
		rows = max(rows, to.node-f.rows[i].node)
	}
	return rows
}

// NameBytes returns the memory that the names of all nodes take once they are loaded.
func (f *File) NameBytes() int64 { return f.names.nameBytes() }

// BlockReader decodes one block of a file at a time, for passes over a graph that is
// not in memory. Each goroutine needs its own. It reuses its storage, which is about
// 16 bytes for each node and arc of the largest block, or 40 with weights.
type BlockReader struct {
	File *File
	// DropSelfLoops leaves out the arcs from a node to itself.
	DropSelfLoops bool
	// Unweighted leaves out the weights.
	Unweighted bool

	decoder blockDecoder
	rows    Adjacency
}

// Clone returns a reader of the same arcs with storage of its own, for another goroutine.
func (r *BlockReader) Clone() *BlockReader {
	return &BlockReader{File: r.File, DropSelfLoops: r.DropSelfLoops, Unweighted: r.Unweighted}
}

// Each reads every block, in parallel and with storage of its own, and calls visit with
// what Read returns. The calls come from several goroutines, in no fixed order.
func (r *BlockReader) Each(ctx context.Context, opts Options, visit func(first uint32, rows Adjacency)) error {
	readers := make([]*BlockReader, par.Workers(opts.Threads))
	for i := range readers {
		readers[i] = r.Clone()
	}
	meter := option.StartMeter(opts.Progress, "reading arcs", int64(r.File.Blocks()))
	return par.Try(ctx, opts.Threads, r.File.Blocks(), func(worker, block int) error {
		first, rows, err := readers[worker].Read(block)
		if err == nil {
			visit(first, rows)
			meter.Add(1)
		}
		return err
	})
}

// Read checks and decodes a block, counted from 0. Row 0 is that of the node first,
// and the neighbours are nodes of the whole graph. The rows are valid until the next call.
func (r *BlockReader) Read(block int) (first uint32, rows Adjacency, err error) {
	f := r.File
	if block < 0 || block >= f.Blocks() {
		return 0, Adjacency{}, fmt.Errorf("there is no block %d in a file of %d blocks", block, f.Blocks())
	}
	from, to := f.rows[block], f.rows[block+1]
	r.rows.Offsets = resize(r.rows.Offsets, to.node-from.node+1)
	r.rows.Neighbors = resize(r.rows.Neighbors, int(to.item-from.item))
	if f.Weighted() {
		r.rows.Weights = resize(r.rows.Weights, len(r.rows.Neighbors))
	}
	err = f.readBlock(&r.decoder, from, to, rowStreams, func(d *blockDecoder, from, to position) bool {
		return f.decodeRows(d, r.rows, from, from, to)
	})
	if err != nil {
		return 0, Adjacency{}, err
	}
	first, rows = uint32(from.node), r.rows
	if r.Unweighted {
		rows.Weights = nil
	}
	if r.DropSelfLoops && f.HasSelfLoops() {
		rows = rows.withoutSelfLoops(first)
	}
	return first, rows, nil
}

// withoutSelfLoops drops, in place, the self-loops of rows that belong to the nodes
// from first on.
func (a Adjacency) withoutSelfLoops(first uint32) Adjacency {
	var arc, kept int64
	for u := range uint32(a.Nodes()) {
		for ; arc < a.Offsets[u+1]; arc++ {
			a.Neighbors[kept] = a.Neighbors[arc]
			if a.Weights != nil {
				a.Weights[kept] = a.Weights[arc]
			}
			if a.Neighbors[arc] != first+u {
				kept++
			}
		}
		a.Offsets[u+1] = kept
	}
	a.Neighbors = a.Neighbors[:kept]
	if a.Weights != nil {
		a.Weights = a.Weights[:kept]
	}
	return a
}
