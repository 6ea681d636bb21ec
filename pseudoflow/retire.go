package pseudoflow

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// retire records the final flow on the arcs behind some steps of u.
func (net *network) retire(u uint32, steps []step) {
	in := net.graph.In()
	for _, s := range steps {
		if s&against != 0 {
			net.full.AddIndex(position(in, u, s.to()))
		}
	}
}

// fullBySource returns the full arcs in the order of graph.Out.
func (net *network) fullBySource(ctx context.Context, threads int) (nodeset.Set, error) {
	out, in := net.graph.Out(), net.graph.In()
	full, bounds := nodeset.New(out.Arcs()), par.Rows(in.Offsets)
	return full, par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		var b arcBatch
		for v := bounds[task]; v < bounds[task+1]; v++ {
			for i := in.Offsets[v]; i < in.Offsets[v+1]; i++ {
				if net.full.HasIndex(i) && b.add(in.Neighbors[i], v) {
					b.mark(out, full)
				}
			}
		}
		b.mark(out, full)
	})
}

// arcBatch holds arcs that are handled together, a short loop for each stage, so
// that their cache misses overlap. An atomic operation waits for all misses before it.
type arcBatch struct {
	from, to [batchArcs]uint32
	count    int
}

const batchArcs = 256

// add reports whether the batch is now full.
func (b *arcBatch) add(from, to uint32) bool {
	b.from[b.count], b.to[b.count] = from, to
	b.count++
	return b.count == batchArcs
}

// mark sets the bits at the arcs' positions in a, and empties the batch. It runs
// the binary searches of position side by side.
func (b *arcBatch) mark(a csr.Adjacency, bits nodeset.Set) {
	var at, size [batchArcs]int64
	longest := int64(0)
	for i, u := range b.from[:b.count] {
		at[i], size[i] = a.Offsets[u], a.Offsets[u+1]-a.Offsets[u]
		longest = max(longest, size[i])
	}
	for ; longest > 1; longest -= longest / 2 {
		for i, v := range b.to[:b.count] {
			at[i], size[i] = narrow(a.Neighbors, v, at[i], size[i])
		}
	}
	for i := range b.count {
		bits.HasIndex(at[i]) // only to fetch the word
	}
	for _, i := range at[:b.count] {
		bits.AddIndex(i)
	}
	b.count = 0
}

// position returns where v stands in the row of u, which must hold it.
func position(a csr.Adjacency, u, v uint32) int64 {
	at, size := a.Offsets[u], a.Offsets[u+1]-a.Offsets[u]
	for size > 1 {
		at, size = narrow(a.Neighbors, v, at, size)
	}
	return at
}

// narrow halves a range of an ascending list that holds v, without a branch.
func narrow(list []uint32, v uint32, at, size int64) (int64, int64) {
	return at + size/2&^((int64(v)-int64(list[at+size/2]))>>63), size - size/2
}
