package generate

import (
	"context"
	"io"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// shape is a graph in which each node has at most one outgoing arc.
type shape struct {
	nodes int
	next  func(u int) int // a node that is u, or past the last, means no arc
}

// Path links each node to the next.
func Path(nodes int) Graph { return shape{nodes, func(u int) int { return u + 1 }} }

// Cycle is Path with an arc from the last node to the first.
func Cycle(nodes int) Graph { return shape{nodes, func(u int) int { return (u + 1) % nodes }} }

// Star links every other node to node 0.
func Star(nodes int) Graph { return shape{nodes, func(int) int { return 0 }} }

func (s shape) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	file := csr.NewWriter(w, csr.SequentialNames(0, s.nodes), opts)
	rows, batch := csr.Adjacency{Offsets: []int64{0}}, min(par.Workers(opts.Threads)<<20, batchWork)
	for lo := 0; lo < s.nodes; lo += batch {
		rows.Offsets, rows.Neighbors = rows.Offsets[:1], rows.Neighbors[:0]
		for u := lo; u < min(lo+batch, s.nodes); u++ {
			if v := s.next(u); v != u && v < s.nodes {
				rows.Neighbors = append(rows.Neighbors, uint32(v))
			}
			rows.Offsets = append(rows.Offsets, rows.Arcs())
		}
		if err := file.Append(ctx, rows); err != nil {
			return 0, 0, err
		}
		arcs += rows.Arcs()
	}
	return s.nodes, arcs, file.Finish(ctx)
}
