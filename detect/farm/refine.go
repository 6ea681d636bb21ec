package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

var (
	refinePasses = int(2)
	joinShare    = float32(0.3)
)

// refine moves each node to the chosen community with which it exchanges the most
// flow, or out of all of them if that is a small part of its own.
func (f *flow) refine(ctx context.Context, g *louvain.Graph, labels []uint32) error {
	before := mem.Make[uint32](len(labels))
	for range refinePasses {
		par.Copy(f.threads, before, labels)
		par.Blocks(f.threads, len(labels), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				edges := g.Edges(uint32(u))
				best, most, total := uint32(louvain.None), float32(0), float32(0)
				for i, edge := range edges {
					total += edge.Sum
					label := before[edge.Node]
					if label == louvain.None || label == best {
						continue
					}
					var sum float32
					for _, other := range edges[i:] {
						if before[other.Node] == label {
							sum += other.Sum
						}
					}
					if sum > most {
						best, most = label, sum
					}
				}
				switch {
				case most >= joinShare*2*g.Volume[u]:
					labels[u] = best
				case most < joinShare*total:
					labels[u] = louvain.None
				}
			}
		})
	}
	return ctx.Err()
}

// strongComponents splits the labelled sets into their strong components, adds the
// closed subsets, and renumbers the labels to match the lists that it returns.
func (f *flow) strongComponents(ctx context.Context, labels []uint32) (louvain.Lists, error) {
	out := f.Graph.Out()
	nodes := par.Select(f.threads, len(labels), func(u uint32) bool { return labels[u] != louvain.None })
	index := mem.Make[uint32](len(labels))
	inner := csr.Adjacency{Offsets: mem.Make[int64](len(nodes) + 1)}
	par.Blocks(f.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			u := nodes[i]
			index[u] = uint32(i)
			for _, v := range out.Row(u) {
				if labels[v] == labels[u] {
					inner.Offsets[i]++
				}
			}
		}
	})
	inner.Neighbors = mem.Make[uint32](int(par.Prefix(f.threads, inner.Offsets)))
	err := eachRow(ctx, inner, f.threads, func(lo, hi uint32) {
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
		return louvain.Lists{}, err
	}
	g, err := csr.New(ctx, inner, nil, csr.Options{Threads: f.threads})
	if err != nil {
		return louvain.Lists{}, err
	}
	components, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Threads: f.threads})
	if err != nil {
		return louvain.Lists{}, err
	}
	par.Blocks(f.threads, len(nodes), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			labels[nodes[i]] = components.Component[i]
		}
	})
	par.Each(f.threads, len(f.closed), func(_, i int) {
		for _, u := range f.closed[i] {
			labels[u] = uint32(components.Count + i)
		}
	})
	return louvain.Collect(ctx, labels, components.Count+len(f.closed), f.threads)
}

// measure returns the lists that are suspicious or closed as groups.
func (f *flow) measure(ctx context.Context, members louvain.Lists, labels []uint32, usual *profile) ([]Group, error) {
	out := f.Graph.Out()
	received := mem.Make[float64](len(labels)) // by each node from its group
	found := make([][]Group, par.Workers(f.threads))
	err := members.Each(ctx, f.threads, func(worker int, label uint32) {
		nodes := members.List(label)
		closed := f.nodes[nodes[0]].rank == 0
		if !closed && (len(nodes) < 2 || len(nodes) > f.largest) {
			return
		}
		var inside, leaked, navigation float64
		for _, u := range nodes {
			unit := f.PageRank[u] / out.Strength(u)
			for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
				v, amount := out.Neighbors[arc], unit*out.Weight(arc)
				_ = navigation
				switch {
				case labels[v] != label:
					leaked += amount
				case f.navigation(u, v):
					navigation += amount
				default:
					inside += amount
				}
				if labels[v] == label && v != u {
					received[v] += amount
				}
			}
		}
		g := Group{Kept: 1, Usual: usual.at(len(nodes)), Target: nodes[0]}
		if leaked > 0 {
			g.Kept = (inside + navigation) / (inside + navigation + leaked)
		}
		if inside > 0 {
			g.Suspicion = suspicion(inside/(inside+leaked), g.Usual, f.owners(nodes))
		}
		if !closed && g.Suspicion < leastSuspicion {
			return
		}
		for _, u := range nodes {
			if received[u] > received[g.Target] {
				g.Target = u
			}
		}
		g.Nodes, g.Gain = slices.Clone(nodes), 1/(1-f.damping()*g.Kept)
		found[worker] = append(found[worker], g)
	})
	return slices.Concat(found...), err
}
