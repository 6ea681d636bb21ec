package gonumgraph

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Copy copies a gonum graph. The nodes are ordered and named by their IDs.
// The edges of an undirected graph become arcs in both directions, the weights
// of a graph.Weighted are kept, and self-loops are dropped.
func Copy(ctx context.Context, g graph.Graph, opts csr.Options) (*csr.Graph, error) {
	if g == nil {
		return nil, option.ErrNoGraph
	}
	var ids []int64
	for nodes := g.Nodes(); nodes.Next(); {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	b := csr.Builder{Names: namesOfIDs(ids)}
	weighted, _ := g.(graph.Weighted)
	for u, from := range ids {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for targets := g.From(from); targets.Next(); {
			to, weight := targets.Node().ID(), 1.0
			v, ok := slices.BinarySearch(ids, to)
			if !ok {
				return nil, fmt.Errorf("node %d has an edge to %d, which is not among the graph's nodes", from, to)
			}
			if weighted != nil {
				weight, _ = weighted.Weight(from, to)
			}
			if u != v {
				b.AddWeighted(uint32(u), uint32(v), weight)
			}
		}
	}
	return b.Build(ctx, opts)
}

// namesOfIDs returns the IDs as numbers, or as text if any is negative.
func namesOfIDs(sorted []int64) *csr.Names {
	if len(sorted) == 0 || sorted[0] >= 0 {
		numbers := make([]uint64, len(sorted))
		for u, id := range sorted {
			numbers[u] = uint64(id)
		}
		return csr.NumberNames(numbers)
	}
	var text []byte
	offsets := make([]int64, len(sorted)+1)
	for u, id := range sorted {
		text = strconv.AppendInt(text, id, 10)
		offsets[u+1] = int64(len(text))
	}
	return csr.PackedNames(text, offsets)
}
