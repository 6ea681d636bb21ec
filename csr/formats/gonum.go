package formats

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/linkwinnow/linkwinnow/csr"
)

// FromGonum copies a gonum graph. The nodes are ordered and named by their IDs.
// The edges of an undirected graph become arcs in both directions, the weights
// of a graph.Weighted are kept, and self-loops are dropped.
func FromGonum(ctx context.Context, g graph.Graph, opts csr.Options) (*csr.Graph, error) {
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

// ToGonum returns a view of g for gonum's algorithms, in which node u has the
// ID u. It copies nothing.
func ToGonum(g *csr.Graph) graph.WeightedDirected { return gonumView{g} }

type gonumView struct{ g *csr.Graph }

func (v gonumView) has(id int64) bool { return id >= 0 && id < int64(v.g.Nodes()) }

func (v gonumView) Node(id int64) graph.Node {
	if !v.has(id) {
		return nil
	}
	return simple.Node(id)
}

func (v gonumView) Nodes() graph.Nodes {
	if v.g.Nodes() == 0 {
		return graph.Empty
	}
	return iterator.NewImplicitNodes(0, v.g.Nodes(), func(id int) graph.Node { return simple.Node(id) })
}

func (v gonumView) From(id int64) graph.Nodes { return v.neighbors(v.g.Out(), id) }
func (v gonumView) To(id int64) graph.Nodes   { return v.neighbors(v.g.In(), id) }

func (v gonumView) neighbors(a csr.Adjacency, id int64) graph.Nodes {
	if !v.has(id) || a.Degree(uint32(id)) == 0 {
		return graph.Empty
	}
	row := a.Row(uint32(id))
	return iterator.NewImplicitNodes(0, len(row), func(i int) graph.Node { return simple.Node(row[i]) })
}

// arc returns the weight of an arc, or 0 if there is none.
func (v gonumView) arc(from, to int64) float64 {
	if !v.has(from) || !v.has(to) {
		return 0
	}
	out := v.g.Out()
	i, ok := slices.BinarySearch(out.Row(uint32(from)), uint32(to))
	if !ok {
		return 0
	}
	return out.Weight(out.Offsets[from] + int64(i))
}

func (v gonumView) HasEdgeFromTo(from, to int64) bool { return v.arc(from, to) > 0 }
func (v gonumView) HasEdgeBetween(x, y int64) bool    { return v.arc(x, y) > 0 || v.arc(y, x) > 0 }
func (v gonumView) Edge(from, to int64) graph.Edge    { return v.WeightedEdge(from, to) }

func (v gonumView) WeightedEdge(from, to int64) graph.WeightedEdge {
	weight := v.arc(from, to)
	if weight == 0 {
		return nil
	}
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
}

// Weight follows graph.Weighted, for which a node is always joined to itself.
func (v gonumView) Weight(from, to int64) (weight float64, ok bool) {
	weight = v.arc(from, to)
	return weight, weight > 0 || from == to
}
