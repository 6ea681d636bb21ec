package csr

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file makes rows of arcs that already ascend by source.

// batchBlocks is about how many blocks each thread writes of one batch of such arcs:
// enough that the threads seldom wait for each other at its end.
const batchBlocks = 12

// sortChunks orders chunks that are not empty, and reports whether their arcs then ascend
// by source. Most published graphs do, and need no sorting.
func sortChunks(chunks []chunk) bool {
	slices.SortFunc(chunks, func(a, b chunk) int {
		return cmp.Or(cmp.Compare(a.ends[0][0], b.ends[0][0]), cmp.Compare(a.lastSource(), b.lastSource()),
			cmp.Compare(a.ends[0][1], b.ends[0][1]))
	})
	for i, c := range chunks {
		if !c.sorted || i > 0 && c.ends[0][0] < chunks[i-1].lastSource() {
			return false
		}
	}
	return true
}

func (c chunk) lastSource() uint32 { return c.ends[len(c.ends)-1][0] }

// concatenate fills rows from chunks whose arcs ascend by source.
func concatenate(ctx context.Context, chunks []chunk, first uint32, rows Adjacency, threads int) (Adjacency, error) {
	// Chunk i starts at arc starts[i], and sets the offsets from row unset[i] on.
	starts := make([]int64, len(chunks)+1)
	unset := make([]uint32, len(chunks)+1)
	for i, c := range chunks {
		starts[i+1] = starts[i] + int64(len(c.ends))
		unset[i+1] = c.lastSource() - first + 1
	}
	err := par.Run(ctx, threads, len(chunks), func(_, i int) {
		c, start, row := chunks[i], starts[i], unset[i]
		neighbors := rows.Neighbors[start:starts[i+1]]
		for j, e := range c.ends {
			for ; row <= e[0]-first; row++ {
				rows.Offsets[row] = start + int64(j)
			}
			neighbors[j] = e[1]
		}
		if rows.Weights != nil {
			for j := range c.ends {
				rows.Weights[start+int64(j)] = c.weight(j)
			}
		}
	})
	for row := int(unset[len(chunks)]); row < len(rows.Offsets); row++ {
		rows.Offsets[row] = rows.Arcs()
	}
	return rows, err
}

// writeSorted writes all rows from clean chunks whose arcs ascend by source, and returns the
// number of distinct arcs. It makes the rows in batches of about batchArcs, which reuse one
// buffer, so the arcs are not held twice.
func (w *Writer) writeSorted(ctx context.Context, chunks []chunk, batchArcs int64, unweighted bool) (arcs int64, err error) {
	var buffer Adjacency
	for w.next < w.names.Len() {
		var batch []chunk
		batch, chunks = cutBatch(chunks, batchArcs)
		first, end := uint32(w.next), w.names.Len()
		if len(chunks) > 0 {
			end = int(chunks[0].ends[0][0])
		}
		rows, err := buffer.reuse(end-w.next, countArcs(batch), slices.ContainsFunc(batch, chunk.weighted))
		if err == nil {
			rows, err = concatenate(ctx, batch, first, rows, w.opts.Threads)
		}
		if err == nil {
			rows, err = mergeRepeats(ctx, rows, first, unweighted, w.opts.Threads, nil)
		}
		if err == nil {
			err = w.append(ctx, rows)
		}
		if err != nil {
			return 0, err
		}
		arcs += rows.Arcs()
	}
	return arcs, nil
}

// cutBatch cuts chunks whose arcs ascend by source in two, between two rows. The batch has at
// least so many arcs, or all. No chunk is empty, before or after.
func cutBatch(chunks []chunk, arcs int64) (batch, rest []chunk) {
	for len(chunks) > 0 {
		if arcs <= 0 {
			ends, source := chunks[0].ends, batch[len(batch)-1].lastSource()
			if n := sort.Search(len(ends), func(i int) bool { return ends[i][0] > source }); n < len(ends) {
				return withoutEmpty(append(batch, chunks[0].cut(n))), chunks
			}
		}
		arcs -= int64(len(chunks[0].ends))
		batch, chunks = append(batch, chunks[0]), chunks[1:]
	}
	return batch, nil
}

// reuse is newAdjacency in the storage of a, which grows as needed. The rows are not cleared.
func (a *Adjacency) reuse(nodes int, arcs int64, weighted bool) (Adjacency, error) {
	if nodes >= len(a.Offsets) || arcs > a.Arcs() || weighted && a.Weights == nil {
		// A margin spares most of the later batches another allocation.
		nodes, arcs := max(nodes+nodes/4, a.Nodes()), max(arcs+arcs/8, a.Arcs())
		if err := mem.Check("sorting the arcs", adjacencyBytes(nodes, arcs, weighted)); err != nil {
			return Adjacency{}, err
		}
		*a = newAdjacency(nodes, arcs, weighted)
	}
	rows := Adjacency{Offsets: a.Offsets[:nodes+1], Neighbors: a.Neighbors[:arcs]}
	if weighted {
		rows.Weights = a.Weights[:arcs]
	}
	return rows, nil
}
