package csr

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// chunkArcs is the largest number of arcs in one chunk.
const chunkArcs = 1 << 17

// chunk is some arcs in any order; weights is nil while all of them weigh 1.
type chunk struct {
	ends    [][2]uint32
	weights []float64
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func (c chunk) weighted() bool { return c.weights != nil }

func (c chunk) weight(i int) float64 { return Adjacency{Weights: c.weights}.Weight(int64(i)) }

// pieces cuts c into chunks of at most chunkArcs.
func (c chunk) pieces() (pieces []chunk) {
	for len(c.ends) > chunkArcs {
		piece := chunk{ends: c.ends[:chunkArcs:chunkArcs]}
		c.ends = c.ends[chunkArcs:]
		if c.weighted() {
			piece.weights = c.weights[:chunkArcs:chunkArcs]
			c.weights = c.weights[chunkArcs:]
		}
		pieces = append(pieces, piece)
	}
	return append(pieces, c)
}

// trimmed returns c, or a copy if c would keep far more memory alive than it uses.
func (c chunk) trimmed() chunk {
	if cap(c.ends) <= 2*len(c.ends) {
		return c
	}
	return chunk{slices.Clone(c.ends), slices.Clone(c.weights)}
}

func countArcs(chunks []chunk) (arcs int64) {
	for _, c := range chunks {
		arcs += int64(len(c.ends))
	}
	return arcs
}

// clean checks the weights and removes, in place, the arcs that do not count.
// It returns the number of nodes that the arcs need, the removed ones included.
func (c *chunk) clean(keepSelfLoops, unweighted bool) (nodes int64, err error) {
	if len(c.ends) == 0 {
		return 0, nil
	}
	highest, hasLoops := uint32(0), false
	for _, e := range c.ends {
		highest = max(highest, max(e[0], e[1]))
		if e[0] == e[1] {
			hasLoops = true
		}
	}
	nodes = int64(highest) + 1
	if c.weights == nil && (keepSelfLoops || !hasLoops) {
		return nodes, nil
	}
	kept := 0
	for i, e := range c.ends {
		if c.weights != nil {
			w := c.weights[i]
			if w == 0 {
				continue
			}
			if !validWeight(w) {
				return 0, fmt.Errorf("the arc from %d to %d weighs %v; weights must be finite and not negative", e[0], e[1], w)
			}
			c.weights[kept] = w
		}
		if e[0] != e[1] || keepSelfLoops {
			if kept != i {
				c.ends[kept] = e
			}
			kept++
		}
	}
	c.ends = c.ends[:kept]
	if c.weights != nil {
		c.weights = c.weights[:kept]
	}
	if unweighted || allOnes(c.weights) {
		c.weights = nil
	}
	return nodes, nil
}

// groupBySource moves the arcs of chunks into the rows of count nodes from
// first on. The rows are unsorted and may hold repeats.
func groupBySource(ctx context.Context, chunks []chunk, first uint32, count, threads int) (Adjacency, error) {
	chunks = slices.DeleteFunc(chunks, func(c chunk) bool { return len(c.ends) == 0 })
	arcs := countArcs(chunks)
	weighted := slices.ContainsFunc(chunks, chunk.weighted)
	if err := mem.Check("sorting the arcs", scatterBytes(count, arcs, weighted)); err != nil {
		return Adjacency{}, err
	}
	defer mem.Dropped(8 * arcs)
	defer clear(chunks)
	if sortChunks(ctx, chunks, threads) {
		return concatenate(ctx, chunks, first, newAdjacency(count, arcs, weighted), threads)
	}
	parts := min(len(chunks), scatterParts(arcs, threads))
	part := func(p int) []chunk { return chunks[len(chunks)*p/parts : len(chunks)*(p+1)/parts] }
	s := newScatter(count, arcs, weighted, parts)
	return s.run(ctx, threads, func(p int, counts []int64) {
		for _, c := range part(p) {
			for _, e := range c.ends {
				counts[s.bucket(e[0]-first)]++
			}
		}
	}, func(p int, cursors []int64) {
		for _, c := range part(p) {
			for i, e := range c.ends {
				at := s.place(cursors, e[0]-first, e[1])
				if weighted {
					s.rows.Weights[at] = c.weight(i)
				}
			}
		}
	})
}

// sortChunks orders the chunks, and reports whether their arcs then ascend by
// source. Most published graphs do, and need no sorting.
func sortChunks(ctx context.Context, chunks []chunk, threads int) bool {
	slices.SortFunc(chunks, func(a, b chunk) int {
		return cmp.Or(cmp.Compare(a.ends[0][0], b.ends[0][0]), cmp.Compare(a.lastSource(), b.lastSource()),
			cmp.Compare(a.ends[0][1], b.ends[0][1]))
	})
	ascends := make([]bool, len(chunks))
	_ = par.Run(ctx, threads, len(chunks), func(_, i int) { // the caller's next step reports a cancellation
		last := uint32(0)
		if i > 0 {
			last = chunks[i-1].lastSource()
		}
		for _, e := range chunks[i].ends {
			if e[0] < last {
				return
			}
			last = e[0]
		}
		ascends[i] = true
	})
	return !slices.Contains(ascends, false)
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
