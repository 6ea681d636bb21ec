package gonumgraph

import (
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Directed returns a view of g for gonum's algorithms, in which node u has the
// ID u. The arcs of an unweighted graph weigh 1. It copies nothing.
func Directed(g *csr.Graph) graph.WeightedDirected { return directed{g} }

type directed struct{ g *csr.Graph }

func (v directed) has(id int64) bool { return id >= 0 && id < int64(v.g.Nodes()) }

func (v directed) Node(id int64) graph.Node {
	if !v.has(id) {
		return nil
	}
	return simple.Node(id)
}

func (v directed) Nodes() graph.Nodes {
	if v.g.Nodes() == 0 {
		return graph.Empty
	}
	return iterator.NewImplicitNodes(0, v.g.Nodes(), func(id int) graph.Node { return simple.Node(id) })
}

func (v directed) From(id int64) graph.Nodes { return v.neighbors(v.g.Out(), id) }
func (v directed) To(id int64) graph.Nodes   { return v.neighbors(v.g.In(), id) }

func (v directed) neighbors(a csr.Adjacency, id int64) graph.Nodes {
	if !v.has(id) || a.Degree(uint32(id)) == 0 {
		return graph.Empty
	}
	row := a.Row(uint32(id))
	return iterator.NewImplicitNodes(0, len(row), func(i int) graph.Node { return simple.Node(row[i]) })
}

// arc returns the weight of an arc, or 0 if there is none.
func (v directed) arc(from, to int64) float64 {
	if !v.has(from) || !v.has(to) {
		return 0
	}
	return weightOf(v.g.Out(), uint32(from), uint32(to))
}

// weightOf returns the weight of v in the row of u, or 0 if it is not there.
func weightOf(rows csr.Adjacency, u, v uint32) float64 {
	i, ok := slices.BinarySearch(rows.Row(u), v)
	if !ok {
		return 0
	}
	return rows.Weight(rows.Offsets[u] + int64(i))
}

func (v directed) HasEdgeFromTo(from, to int64) bool { return v.arc(from, to) > 0 }
func (v directed) HasEdgeBetween(x, y int64) bool    { return v.arc(x, y) > 0 || v.arc(y, x) > 0 }
func (v directed) Edge(from, to int64) graph.Edge    { return v.WeightedEdge(from, to) }

func (v directed) WeightedEdge(from, to int64) graph.WeightedEdge {
	weight := v.arc(from, to)
	if weight == 0 {
		return nil
	}
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
}

// Weight follows graph.Weighted, for which a node is always joined to itself.
func (v directed) Weight(from, to int64) (weight float64, ok bool) {
	weight = v.arc(from, to)
	return weight, weight > 0 || from == to
}
