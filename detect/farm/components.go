package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

// splitChosen splits the labelled sets into their strong components, but for the closed subsets, which
// are such already. It returns the nodes that are then alone. The index is scratch space, as in split.
func (f *flow) splitChosen(ctx context.Context, labels, index []uint32) (alone []uint32, err error) {
	nodes := par.Select(f.threads, len(labels), func(u uint32) bool { return labels[u] != louvain.None && !f.isClosed(u) })
	if err := f.split(ctx, nodes, labels, index); err != nil {
		return nil, err
	}
	hasOthers := nodeset.New(len(labels)) // by label
	par.Blocks(f.threads, len(nodes), func(lo, hi int) {
		for _, u := range nodes[lo:hi] {
			if labels[u] != u {
				hasOthers.Claim(labels[u])
			}
		}
	})
	return par.Select(f.threads, len(labels), func(u uint32) bool { return labels[u] == u && !hasOthers.Has(u) && !f.isClosed(u) }), nil
}

// split labels each of the nodes with one member of its strong component, counting
// only the arcs within a label. The nodes are ascending, and are all that have their
// labels. The index is scratch space with an entry for each node of the graph.
func (f *flow) split(ctx context.Context, nodes, labels, index []uint32) error {
	g, err := f.arcsWithinLabels(ctx, f.Graph.Out(), nodes, labels, index)
	if err != nil {
		return err
	}
	components, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Threads: f.threads})
	if err != nil {
		return err
	}
	lists, err := louvain.Collect(ctx, components.Component, components.Count, f.threads)
	if err != nil {
		return err
	}
	return lists.Each(ctx, f.threads, func(_ int, component uint32) {
		list := lists.List(component)
		for _, i := range list {
			labels[nodes[i]] = nodes[list[0]]
		}
	})
}

// arcsWithinLabels returns the graph of the arcs whose ends have the same label. Its
// node i stands for nodes[i].
func (f *flow) arcsWithinLabels(ctx context.Context, out csr.Adjacency, nodes, labels, index []uint32) (*csr.Graph, error) {
	inner := csr.Adjacency{Offsets: mem.Make[int64](len(nodes) + 1)}
	err := par.Run(ctx, f.threads, (len(nodes)+taskNodes-1)/taskNodes, func(_, task int) {
		for i := task * taskNodes; i < min(len(nodes), (task+1)*taskNodes); i++ {
			u, count := nodes[i], int64(0)
			for _, v := range out.Row(u) {
				if labels[v] == labels[u] {
					count++
				}
			}
			index[u], inner.Offsets[i] = uint32(i), count
		}
	})
	if err != nil {
		return nil, err
	}
	arcs := par.Prefix(f.threads, inner.Offsets)
	if err := mem.Check("finding leaky farms", 8*arcs); err != nil {
		return nil, err
	}
	inner.Neighbors = mem.Make[uint32](int(arcs))
	err = eachRange(ctx, inner, f.threads, func(lo, hi uint32) {
		at := inner.Offsets[lo]
		for _, u := range nodes[lo:hi] {
			for _, v := range out.Row(u) {
				if labels[v] == labels[u] {
					inner.Neighbors[at] = index[v]
					at++
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return csr.New(ctx, inner, nil, csr.Options{Threads: f.threads})
}
