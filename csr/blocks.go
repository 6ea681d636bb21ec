package csr

import "fmt"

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
