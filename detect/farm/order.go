package farm

import (
	"context"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxRenumberedSize is the most nodes and arcs, together, of a graph that inNameOrder copies.
const maxRenumberedSize = 1 << 24

// nodeOrder gives, for each node of a renumbered graph, its original number. Nil means no change.
type nodeOrder []uint32

// inNameOrder returns the problem with its nodes numbered in the order of their names. The searches
// are greedy and go by the numbers, which for text names follow the rows of a file. On the copy, they
// find the same however those rows were ordered. Numeric names are in order already, and a large
// graph is left as it is, since the copy would double its memory.
func (p SearchProblem) inNameOrder(ctx context.Context, threads int) (SearchProblem, nodeOrder, error) {
	n, names, out := p.Graph.Nodes(), p.Graph.Names(), p.Graph.Out()
	if p.InNodeOrder || names.Numeric() || int64(n)+out.Arcs() > maxRenumberedSize {
		return p, nil, nil
	}
	order, text := make(nodeOrder, n), make([]string, n)
	par.Blocks(threads, n, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			order[u], text[u] = u, names.Name(u)
		}
	})
	order, err := par.Sort(ctx, threads, order, func(u, v uint32) int { return strings.Compare(text[u], text[v]) })
	if err != nil || slices.IsSorted(order) {
		return p, nil, err
	}
	places := make([]uint32, n)
	for place, u := range order {
		places[u] = uint32(place)
	}
	p.PageRank, p.Domains = rearranged(p.PageRank, order), rearranged(p.Domains, order)
	p.Closed = renumbered(p.Closed, places)
	arcs, err := renumberedArcs(ctx, out, order, places, threads)
	if err == nil {
		p.Graph, err = csr.New(ctx, arcs, nil, csr.Options{Threads: threads})
	}
	return p, order, err
}

// renumberedArcs copies the arcs for a new order of the nodes. The places are the inverse of that order.
func renumberedArcs(ctx context.Context, arcs csr.Adjacency, order, places nodeOrder, threads int) (csr.Adjacency, error) {
	moved := csr.Adjacency{Offsets: make([]int64, len(order)+1), Neighbors: make([]uint32, len(arcs.Neighbors)), Weights: slices.Clone(arcs.Weights)}
	for place, u := range order {
		moved.Offsets[place+1] = moved.Offsets[place] + int64(arcs.Degree(u))
	}
	return moved, eachRange(ctx, moved, threads, func(lo, hi uint32) {
		var keys []uint64 // a neighbour's new number, above its index in the old row
		for place := lo; place < hi; place++ {
			keys = keys[:0]
			for i, v := range arcs.Row(order[place]) {
				keys = append(keys, uint64(places[v])<<32|uint64(i))
			}
			slices.Sort(keys)
			from, to := arcs.Offsets[order[place]], moved.Offsets[place]
			for i, key := range keys {
				moved.Neighbors[to+int64(i)] = uint32(key >> 32)
				if arcs.Weights != nil {
					moved.Weights[to+int64(i)] = arcs.Weights[from+int64(uint32(key))]
				}
			}
		}
	})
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
