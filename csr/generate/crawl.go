// Package generate writes synthetic graphs as .csrz files, without holding them
// in memory. The same settings give the same graph on any number of threads.
package generate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// batchWork is about how many nodes and arcs go to the writer at a time: enough
// blocks to keep a large machine busy.
const batchWork = 1 << 24

// Graph is the recipe for a synthetic graph.
type Graph interface {
	// Write writes the graph as a .csrz file and returns its size.
	Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error)
}

// Crawl is a large graph with the degrees and locality of a small one. Node u
// of copy a is a*n+u. Most arcs stay within their copy; for a share of the
// arcs (u, v) a shift r is drawn, and u in every copy a links to v in copy
// (a+r) mod Copies. So each node's PageRank is its original's divided by Copies.
type Crawl struct {
	Base    *csr.Graph
	Copies  int
	Rewired float64 // the share of arcs that leave their copy
	Seed    uint64
}

// shiftedArc is an arc of the base graph with its shift.
type shiftedArc struct {
	shift, to uint32
	weight    float64
}

// Write implements Graph.
func (c Crawl) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	n, m := c.Base.Nodes(), c.Base.Arcs()
	if c.Copies < 1 || c.Copies > csr.MaxNodes/max(n, 1) {
		return 0, 0, fmt.Errorf("a graph of %d nodes can have from 1 to %d copies, not %d", n, csr.MaxNodes/max(n, 1), c.Copies)
	}
	batch := min(batchWork/(n+int(m)+1)+1, c.Copies)
	if err := mem.Check("copying the graph", 16*m+int64(batch)*(8*int64(n)+12*m)); err != nil {
		return 0, 0, err
	}
	bounds := par.Rows(c.Base.Out().Offsets)
	shifted, err := c.drawShifts(ctx, bounds, opts.Threads)
	if err != nil {
		return 0, 0, err
	}
	buffer := csr.Adjacency{Offsets: mem.Make[int64](batch*n + 1), Neighbors: mem.Make[uint32](batch * int(m))}
	if c.Base.Weighted() {
		buffer.Weights = mem.Make[float64](batch * int(m))
	}
	file, tasks := csr.NewWriter(w, csr.SequentialNames(0, c.Copies*n), opts), len(bounds)-1
	for first := 0; first < c.Copies; first += batch {
		count := min(batch, c.Copies-first)
		rows := csr.Adjacency{Offsets: buffer.Offsets[:count*n+1], Neighbors: buffer.Neighbors[:count*int(m)]}
		if c.Base.Weighted() {
			rows.Weights = buffer.Weights[:count*int(m)]
		}
		par.Each(opts.Threads, count*tasks, func(_, task int) {
			for u := bounds[task%tasks]; u < bounds[task%tasks+1]; u++ {
				c.fillRow(rows, shifted, u, first, task/tasks)
			}
		})
		if err := file.Append(ctx, rows); err != nil {
			return 0, 0, err
		}
	}
	return c.Copies * n, int64(c.Copies) * m, file.Finish(ctx)
}

// drawShifts returns the base graph's arcs, each row ordered by shift and then by target.
func (c Crawl) drawShifts(ctx context.Context, bounds []uint32, threads int) ([]shiftedArc, error) {
	out := c.Base.Out()
	shifted := mem.Make[shiftedArc](int(out.Arcs()))
	return shifted, par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		source := rand.NewPCG(0, 0)
		rng := rand.New(source)
		for u := bounds[task]; u < bounds[task+1]; u++ {
			source.Seed(c.Seed, scramble(uint64(u)))
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				shifted[i] = shiftedArc{to: out.Neighbors[i], weight: out.Weight(i)}
				if c.Copies > 1 && rng.Float64() < c.Rewired {
					shifted[i].shift = 1 + rng.Uint32N(uint32(c.Copies-1))
				}
			}
			slices.SortStableFunc(shifted[out.Offsets[u]:out.Offsets[u+1]], func(a, b shiftedArc) int { return cmp.Compare(a.shift, b.shift) })
		}
	})
}

// scramble spreads consecutive numbers over all 64 bits, to seed separate streams.
func scramble(x uint64) uint64 { return (x + 1) * 0x9e3779b97f4a7c15 }

// fillRow writes the row of u in copy first+k into rows that begin with copy first.
func (c Crawl) fillRow(rows csr.Adjacency, shifted []shiftedArc, u uint32, first, k int) {
	out, n := c.Base.Out(), c.Base.Nodes()
	row, at := shifted[out.Offsets[u]:out.Offsets[u+1]], int64(k)*out.Arcs()+out.Offsets[u]
	put := func(arcs []shiftedArc, origin int) {
		for _, arc := range arcs {
			rows.Neighbors[at] = uint32((origin+int(arc.shift))*n) + arc.to
			if rows.Weights != nil {
				rows.Weights[at] = arc.weight
			}
			at++
		}
	}
	// The arcs that wrap around to the first copies have the lowest targets.
	wrap := len(row)
	for wrap > 0 && first+k+int(row[wrap-1].shift) >= c.Copies {
		wrap--
	}
	put(row[wrap:], first+k-c.Copies)
	put(row[:wrap], first+k)
	rows.Offsets[k*n+int(u)+1] = at
}
