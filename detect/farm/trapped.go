package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// closedPart is a part of a graph that holds all its farms, and that no arc leaves.
type closedPart struct {
	graph      *csr.Graph // the whole graph, or a copy of the part
	candidates []bool     // the nodes of graph that are in the part; nil for all
	originals  []uint32   // for a copy, the number that each node has in the whole graph
}

// restore gives nodes of the part their numbers in the whole graph, which keeps their order.
func (p closedPart) restore(nodes []uint32) {
	if p.originals == nil {
		return
	}
	for i, u := range nodes {
		nodes[i] = p.originals[u]
	}
}

// trappedPart returns the nodes from which no path leads to a dangling node. In a crawl they
// are few, and a copy of them spares the later steps every array and pass over all nodes. It is
// made only if the copy and its search take no more memory than a search of the whole graph.
func trappedPart(ctx context.Context, g *csr.Graph, opts Options) (closedPart, error) {
	option.StartMeter(opts.Progress, "following links", 0)
	out := g.Out()
	dangling := nodeset.Dangling(out.Offsets, opts.Threads)
	draining, err := nodeset.Reachable(ctx, nodeset.Rows(g.In()), nodeset.Rows(out), dangling, nil, opts.Threads)
	if err != nil {
		return closedPart{}, err
	}
	trapped := nodeset.All(g.Nodes())
	trapped.Remove(draining)
	arcs := nodeset.Rows(out).ArcsOf(trapped, opts.Threads)
	if copyBytes(int64(trapped.Count()), arcs, g.Weighted()) > componentBytes*int64(g.Nodes()) {
		return closedPart{graph: g, candidates: trapped.Marks(opts.Threads, g.Nodes(), true)}, nil
	}
	return copyPart(ctx, out, trapped.Numbering(opts.Threads), opts.Threads)
}

// copyBytes is the memory of a copy of so many nodes and arcs, with that of its search.
func copyBytes(nodes, arcs int64, weighted bool) int64 {
	const nodeBytes = 2*8 + 4 // an offset in each direction, and the original number
	arcBytes := int64(2 * 4)
	if weighted {
		arcBytes += 2 * 8
	}
	return (nodeBytes+componentBytes)*nodes + arcBytes*arcs
}

// copyPart copies the rows of some nodes that no arc leaves.
func copyPart(ctx context.Context, out csr.Adjacency, numbers nodeset.Numbering, threads int) (closedPart, error) {
	originals := numbers.List()
	rows := csr.Adjacency{Offsets: mem.Make[int64](len(originals) + 1)}
	par.Blocks(threads, len(originals), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			rows.Offsets[i] = int64(out.Degree(originals[i]))
		}
	})
	rows.Neighbors = mem.Make[uint32](int(par.Prefix(threads, rows.Offsets)))
	if out.Weights != nil {
		rows.Weights = mem.Make[float64](len(rows.Neighbors))
	}
	err := eachRange(ctx, rows, threads, func(lo, hi uint32) {
		for start := lo; start < hi; {
			// The rows of consecutive nodes are copied together.
			end := start + 1
			for end < hi && originals[end] == originals[end-1]+1 {
				end++
			}
			from, to := out.Offsets[originals[start]], out.Offsets[originals[end-1]+1]
			copy(rows.Neighbors[rows.Offsets[start]:], out.Neighbors[from:to])
			if out.Weights != nil {
				copy(rows.Weights[rows.Offsets[start]:], out.Weights[from:to])
			}
			start = end
		}
		numbers.Apply(rows.Neighbors[rows.Offsets[lo]:rows.Offsets[hi]], 1)
	})
	if err != nil {
		return closedPart{}, err
	}
	copied, err := csr.New(ctx, rows, nil, csr.Options{Threads: threads})
	return closedPart{graph: copied, originals: originals}, err
}
