package farm

import (
	"context"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxSortedGraph is the most nodes and arcs of a graph that is copied to be searched.
const maxSortedGraph = 1 << 24

// nodeOrder gives, for each node of a renumbered graph, its original number. Nil means no change.
type nodeOrder []uint32

// inNameOrder returns the problem with its nodes numbered in the order of their names. The searches
// are greedy and go by the numbers, which for text names follow the rows of a file. On the copy, they
// find the same however those rows were ordered. Numeric names are in order already, and a large
// graph is left as it is, since the copy would double its memory.
func (p SearchProblem) inNameOrder(ctx context.Context, threads int) (SearchProblem, nodeOrder, error) {
	n, names, out := p.Graph.Nodes(), p.Graph.Names(), p.Graph.Out()
	if p.InNodeOrder || names.Numeric() || int64(n)+out.Arcs() > maxSortedGraph {
		return p, nil, nil
	}
	order, text := make(nodeOrder, n), make([]string, n)
	for u := range uint32(n) {
		order[u], text[u] = u, names.Name(u)
	}
	order, err := par.Sort(ctx, threads, order, func(u, v uint32) int { return strings.Compare(text[u], text[v]) })
	if err != nil || slices.IsSorted(order) {
		return p, nil, err
	}
	places := make([]uint32, n)
	for place, u := range order {
		places[u] = uint32(place)
	}
	copied := csr.Builder{Nodes: n, KeepSelfLoops: true}
	for u := range uint32(n) {
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			copied.AddWeighted(places[u], places[out.Neighbors[arc]], out.Weight(arc))
		}
	}
	p.PageRank, p.Domains = rearranged(p.PageRank, order), rearranged(p.Domains, order)
	p.Closed = renumbered(p.Closed, places)
	p.Graph, err = copied.Build(ctx, csr.Options{Threads: threads})
	return p, order, err
}

// rearranged returns the nodes' values in a new order, or nil for nil.
func rearranged[T any](values []T, order nodeOrder) []T {
	if values == nil {
		return nil
	}
	moved := make([]T, len(values))
	for place, u := range order {
		moved[place] = values[u]
	}
	return moved
}

// renumbered returns the members of the closed subsets under new numbers, or nil for nil.
func renumbered(closed *Result, places nodeOrder) *Result {
	if closed == nil {
		return nil
	}
	moved := &Result{Farms: make([]Farm, len(closed.Farms))}
	for i, f := range closed.Farms {
		moved.Farms[i].Nodes = slices.Clone(f.Nodes)
		places.restore(moved.Farms[i].Nodes)
	}
	return moved
}

// original returns the number that a node had.
func (o nodeOrder) original(u uint32) uint32 {
	if o == nil {
		return u
	}
	return o[u]
}

// restore gives an ascending list of nodes their original numbers, and sorts it again.
func (o nodeOrder) restore(nodes []uint32) {
	if o == nil {
		return
	}
	for i, u := range nodes {
		nodes[i] = o[u]
	}
	slices.Sort(nodes)
}
