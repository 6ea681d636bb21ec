package generate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Crawl is a large graph with the degrees and locality of a small one of n nodes.
// Node u of copy a is a*n+u. Most arcs stay within their copy; for a share of the
// arcs (u, v) a shift r is drawn, and u in every copy a links to v in copy
// (a+r) mod Copies. So each node's PageRank is its original's divided by Copies.
type Crawl struct {
	// Base is the graph to copy. Its weights are kept, and its names are not.
	Base *csr.Graph
	// Copies is the number of copies, at least 1.
	Copies int
	// Rewired is the share of the arcs that leave their copy, from 0 to 1.
	Rewired float64
	// Seed seeds the random choices.
	Seed uint64
}

// Build implements [Generator].
func (c Crawl) Build(ctx context.Context, opts csr.Options) (*csr.Graph, error) {
	copies, err := c.newCopier(ctx, opts.Threads)
	if err != nil {
		return nil, err
	}
	buffer, err := copies.newBuffer(c.Copies)
	if err != nil {
		return nil, err
	}
	rows, err := copies.fill(ctx, buffer, 0, c.Copies)
	if err != nil {
		return nil, err
	}
	return csr.New(ctx, rows, nil, opts)
}

// Write implements [Generator].
func (c Crawl) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	copies, err := c.newCopier(ctx, opts.Threads)
	if err != nil {
		return 0, 0, err
	}
	n, m := c.Base.Nodes(), c.Base.Arcs()
	batch := min(batchWork/(n+int(m)+1)+1, c.Copies)
	buffer, err := copies.newBuffer(batch)
	if err != nil {
		return 0, 0, err
	}
	file := csr.NewWriter(w, csr.SequentialNames(0, c.Copies*n), opts)
	for first := 0; first < c.Copies; first += batch {
		rows, err := copies.fill(ctx, buffer, first, min(batch, c.Copies-first))
		if err != nil {
			return 0, 0, err
		}
		if err := file.Append(ctx, rows); err != nil {
			return 0, 0, err
		}
	}
	return c.Copies * n, int64(c.Copies) * m, file.Finish(ctx)
}

func (c Crawl) validate() error {
	if c.Base == nil {
		return errors.New("the crawl has no base graph")
	}
	n := c.Base.Nodes()
	if most := csr.MaxNodes / max(n, 1); c.Copies < 1 || c.Copies > most {
		return fmt.Errorf("a graph of %d nodes can have from 1 to %d copies, not %d", n, most, c.Copies)
	}
	return checkRange("Rewired", c.Rewired, 1)
}

// copier makes the rows of any copies of a Crawl.
type copier struct {
	Crawl
	threads int
	bounds  []uint32     // of the parallel tasks among the base graph's rows
	arcs    []shiftedArc // of the base graph, each row ordered by shift and then by target
}

// shiftedArc is an arc of the base graph with its shift.
type shiftedArc struct {
	shift, to uint32
	weight    float64
}

// newCopier draws the shifts. Each row has a random stream of its own.
func (c Crawl) newCopier(ctx context.Context, threads int) (copier, error) {
	if err := c.validate(); err != nil {
		return copier{}, err
	}
	out := c.Base.Out()
	if err := mem.Check("copying the graph", 16*out.Arcs()); err != nil {
		return copier{}, err
	}
	bounds := par.Rows(out.Offsets)
	arcs := mem.Make[shiftedArc](int(out.Arcs()))
	byShift := func(a, b shiftedArc) int { return cmp.Compare(a.shift, b.shift) }
	err := par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		source := rand.NewPCG(0, 0)
		rng := rand.New(source)
		for u := bounds[task]; u < bounds[task+1]; u++ {
			source.Seed(c.Seed, scramble(uint64(u)))
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				arcs[i] = shiftedArc{to: out.Neighbors[i], weight: out.Weight(i)}
				if c.Copies > 1 && rng.Float64() < c.Rewired {
					arcs[i].shift = 1 + rng.Uint32N(uint32(c.Copies-1))
				}
			}
			slices.SortStableFunc(arcs[out.Offsets[u]:out.Offsets[u+1]], byShift)
		}
	})
	return copier{Crawl: c, threads: threads, bounds: bounds, arcs: arcs}, err
}

// newBuffer allocates the rows of count copies.
func (c copier) newBuffer(count int) (csr.Adjacency, error) {
	return newRows(count*c.Base.Nodes(), int64(count)*c.Base.Arcs(), c.Base.Weighted())
}

// fill returns the rows of count copies from first on, stored in buffer.
func (c copier) fill(ctx context.Context, buffer csr.Adjacency, first, count int) (csr.Adjacency, error) {
	nodes := count * c.Base.Nodes()
	arcs := int64(count) * c.Base.Arcs()
	rows := csr.Adjacency{Offsets: buffer.Offsets[:nodes+1], Neighbors: buffer.Neighbors[:arcs]}
	if c.Base.Weighted() {
		rows.Weights = buffer.Weights[:arcs]
	}
	parts := len(c.bounds) - 1
	return rows, par.Run(ctx, c.threads, count*parts, func(_, task int) {
		k, part := task/parts, task%parts
		for u := c.bounds[part]; u < c.bounds[part+1]; u++ {
			c.fillRow(rows, u, first, k)
		}
	})
}

// fillRow writes the row of u in copy first+k into rows that begin with copy first.
func (c copier) fillRow(rows csr.Adjacency, u uint32, first, k int) {
	out, n := c.Base.Out(), c.Base.Nodes()
	row := c.arcs[out.Offsets[u]:out.Offsets[u+1]]
	at := int64(k)*out.Arcs() + out.Offsets[u]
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
