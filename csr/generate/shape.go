package generate

import (
	"context"
	"fmt"
	"io"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Path links each node to the next.
func Path(nodes int) Generator { return shape{nodes, func(u int) int { return u + 1 }} }

// Cycle is Path with an arc from the last node to the first, if those differ.
func Cycle(nodes int) Generator { return shape{nodes, func(u int) int { return (u + 1) % nodes }} }

// Star links every other node to node 0.
func Star(nodes int) Generator { return shape{nodes, func(int) int { return 0 }} }

// shape is a graph in which each node has at most one outgoing arc.
type shape struct {
	nodes int
	next  func(u int) int // a node that is u, or past the last, means no arc
}

func (s shape) Build(ctx context.Context, opts csr.Options) (*csr.Graph, error) {
	buffer, err := s.newBuffer(s.nodes)
	if err != nil {
		return nil, err
	}
	rows, err := s.fill(ctx, buffer, 0, s.nodes)
	if err != nil {
		return nil, err
	}
	return csr.New(ctx, rows, nil, opts)
}

func (s shape) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	batch := min(par.Workers(opts.Threads)<<20, batchWork, s.nodes)
	buffer, err := s.newBuffer(batch)
	if err != nil {
		return 0, 0, err
	}
	file := csr.NewWriter(w, csr.SequentialNames(0, s.nodes), opts)
	for lo := 0; lo < s.nodes; lo += batch {
		rows, err := s.fill(ctx, buffer, lo, min(lo+batch, s.nodes))
		if err != nil {
			return 0, 0, err
		}
		if err := file.Append(ctx, rows); err != nil {
			return 0, 0, err
		}
		arcs += rows.Arcs()
	}
	return s.nodes, arcs, file.Finish(ctx)
}

// newBuffer checks the number of nodes, and allocates the rows of count of them.
func (s shape) newBuffer(count int) (csr.Adjacency, error) {
	if s.nodes < 0 || s.nodes > csr.MaxNodes {
		return csr.Adjacency{}, fmt.Errorf("a graph can have from 0 to %d nodes, not %d", csr.MaxNodes, s.nodes)
	}
	return newRows(count, int64(count), false)
}

// fill returns the rows of the nodes in [lo, hi), stored in buffer.
func (s shape) fill(ctx context.Context, buffer csr.Adjacency, lo, hi int) (csr.Adjacency, error) {
	rows := csr.Adjacency{Offsets: buffer.Offsets[:1], Neighbors: buffer.Neighbors[:0]}
	for u := lo; u < hi; u++ {
		if u%par.Block == 0 && ctx.Err() != nil {
			return csr.Adjacency{}, ctx.Err()
		}
		if v := s.next(u); v != u && v < s.nodes {
			rows.Neighbors = append(rows.Neighbors, uint32(v))
		}
		rows.Offsets = append(rows.Offsets, rows.Arcs())
	}
	return rows, nil
}
