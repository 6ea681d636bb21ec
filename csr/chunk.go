package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr/internal/survey"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// chunkArcs is the largest number of arcs in one chunk.
const chunkArcs = 1 << 17

// chunk is some arcs in any order; weights is nil while all of them weigh 1.
type chunk struct {
	ends    [][2]uint32
	weights []float64
	sorted  bool // whether the arcs are known to ascend by source
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func (c chunk) weighted() bool { return c.weights != nil }

func (c chunk) weight(i int) float64 { return Adjacency{Weights: c.weights}.Weight(int64(i)) }

// pieces cuts c into chunks of at most chunkArcs.
func (c chunk) pieces() (pieces []chunk) {
	for len(c.ends) > chunkArcs {
		pieces = append(pieces, c.cut(chunkArcs))
	}
	return append(pieces, c)
}

// cut removes the first n arcs and returns them.
func (c *chunk) cut(n int) chunk {
	head := chunk{ends: c.ends[:n:n], sorted: c.sorted}
	c.ends = c.ends[n:]
	if c.weighted() {
		head.weights, c.weights = c.weights[:n:n], c.weights[n:]
	}
	return head
}

// trimmed returns c, or a copy if c would keep far more memory alive than it uses.
func (c chunk) trimmed() chunk {
	if cap(c.ends) <= 2*len(c.ends) {
		return c
	}
	return chunk{slices.Clone(c.ends), slices.Clone(c.weights), c.sorted}
}

func countArcs(chunks []chunk) (arcs int64) {
	for _, c := range chunks {
		arcs += int64(len(c.ends))
	}
	return arcs
}

func withoutEmpty(chunks []chunk) []chunk {
	return slices.DeleteFunc(chunks, func(c chunk) bool { return len(c.ends) == 0 })
}

// clean checks the weights and removes, in place, the arcs that do not count.
// It returns the number of nodes that the arcs need, the removed ones included,
// and notes whether they are sorted.
func (c *chunk) clean(keepSelfLoops, unweighted bool) (nodes int64, err error) {
	if len(c.ends) == 0 {
		return 0, nil
	}
	found := survey.Of(c.ends)
	nodes, c.sorted = int64(found.Largest)+1, !found.Unsorted
	if c.weights == nil && (keepSelfLoops || !found.HasLoops) {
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
	chunks = withoutEmpty(chunks)
	arcs := countArcs(chunks)
	weighted := slices.ContainsFunc(chunks, chunk.weighted)
	if err := mem.Check("sorting the arcs", scatterBytes(count, arcs, weighted)); err != nil {
		return Adjacency{}, err
	}
	defer mem.Dropped(8 * arcs)
	defer clear(chunks)
	if sortChunks(chunks) {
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
