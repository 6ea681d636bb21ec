package generate

import (
	"context"
	"fmt"
	"io"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// batchWork is about how many nodes and arcs go to the writer at a time: enough
// blocks to keep a large machine busy.
const batchWork = 1 << 24

// Generator makes one graph, in memory or as a file.
type Generator interface {
	// Build returns the graph.
	Build(ctx context.Context, opts csr.Options) (*csr.Graph, error)
	// Write writes the bytes that Build and csr.Graph.Write would, without holding
	// the graph in memory, and returns the graph's size.
	Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error)
}

// newRows allocates the rows of a graph, if they fit in memory.
func newRows(nodes int, arcs int64, weighted bool) (csr.Adjacency, error) {
	arcBytes := 4.0
	if weighted {
		arcBytes += 8
	}
	// In floating point, as the product can exceed an int64.
	bytes := min(8*float64(nodes)+arcBytes*float64(arcs), 1<<62)
	if err := mem.Check("generating the graph", int64(bytes)); err != nil {
		return csr.Adjacency{}, err
	}
	rows := csr.Adjacency{Offsets: mem.Make[int64](nodes + 1), Neighbors: mem.Make[uint32](int(arcs))}
	if weighted {
		rows.Weights = mem.Make[float64](int(arcs))
	}
	return rows, nil
}

// scramble spreads consecutive numbers over all 64 bits, to seed separate streams.
func scramble(x uint64) uint64 { return (x + 1) * 0x9e3779b97f4a7c15 }

// checkRange refuses a field that is NaN or outside [0, most].
func checkRange(field string, value, most float64) error {
	if !(value >= 0 && value <= most) {
		return fmt.Errorf("%s is %v; it must be from 0 to %v", field, value, most)
	}
	return nil
}
