package louvain

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// contract returns the graph with one node for each community of a level over g. It is collective.
func contract(ctx context.Context, g *Graph, level *Level, threads int) (*Graph, error) {
	children, err := fetchChildren(g, level, threads)
	if err != nil {
		return nil, err
	}
	ownVolumes := mem.Make[float32](level.Communities.Own)
	coarse := NewGraph(level.Communities, ownVolumes, threads, func(c uint32) (edges int) {
		for _, child := range level.Children(c) {
			holder, u := children.find(child)
			ownVolumes[c] += holder.Volume[u]
			edges += holder.degree(u)
		}
		return min(edges, MaxDegree)
	})
	labels := shard.Fetch(children.neighbors(threads), level.Parent)
	volumes := shard.Fetch(shard.AskFor(level.Communities, threads, labels.Own, labels.Copies), ownVolumes)
	if err := g.Nodes.Group.Err(); err != nil {
		return nil, err
	}
	workers := make([]contractor, par.Workers(threads))
	return coarse, level.children.eachRange(ctx, threads, func(worker int, lo, hi uint32) {
		// The edges are copied and relabelled in loops without other work, so that the
		// processor waits for many cache misses at once.
		w := &workers[worker]
		w.edges, w.ends = w.edges[:0], w.ends[:0]
		for c := lo; c < hi; c++ {
			for _, child := range level.Children(c) {
				holder, u := children.find(child)
				w.edges = append(w.edges, holder.Edges(u)...)
			}
			w.ends = append(w.ends, len(w.edges))
		}
		for i, edge := range w.edges {
			w.edges[i].Node = *labels.At(edge.Node)
		}
		start := 0
		for i, end := range w.ends {
			c := lo + uint32(i)
			coarse.Append(c, w.merge(level.Communities.First()+c, w.edges[start:end], volumes))
			start = end
		}
	})
}

// childRows has the volumes and edges of the children of a process's communities.
type childRows struct {
	own, fetched *Graph
	level        *Level
}

// fetchChildren copies the volumes and edges of the children that other processes own. It is collective.
func fetchChildren(g *Graph, level *Level, threads int) (*childRows, error) {
	fetched := &Graph{
		Volume:  shard.Fetch(level.Down, g.Volume).Copies,
		degrees: shard.Fetch(level.Down, g.degrees).Copies,
		edges:   shard.FetchLists(level.Down, g.degree, g.Edges),
	}
	fetched.setOffsets(threads, fetched.degree)
	return &childRows{g, fetched, level}, g.Nodes.Group.Err()
}

// find returns the graph that holds a child, and its index there.
func (r *childRows) find(child uint32) (*Graph, uint32) {
	if u := child - r.own.Nodes.First(); int(u) < len(r.own.Volume) {
		return r.own, u
	}
	return r.fetched, r.level.Down.Place(child)
}

// neighbors returns the request for the far ends of the children's edges. It is collective.
func (r *childRows) neighbors(threads int) *shard.Request {
	children := r.level.children.members
	return shard.Ask(r.own.Nodes, threads, len(children), func(w shard.Wanted, i uint32) {
		holder, u := r.find(children[i])
		for _, edge := range holder.Edges(u) {
			w.Add(edge.Node)
		}
	})
}

// contractor is the scratch space of one worker.
type contractor struct {
	edges   []tally.Entry // those of several communities
	ends    []int         // where each community's edges end
	weights tally.Table
	best    Best
	_       [64]byte // keeps the workers' data in separate cache lines
}

// merge adds up the edges from community c to each other one, and returns the heaviest.
func (w *contractor) merge(c uint32, edges []tally.Entry, volumes *shard.Lookup[float32]) []tally.Entry {
	w.weights.Reset(min(len(edges)/2, 256))
	for _, edge := range edges {
		if edge.Node != c {
			w.weights.Add(edge.Node, edge.Sum)
		}
	}
	if len(w.weights.Entries) <= MaxDegree {
		return w.weights.Entries
	}
	w.best.Reset(MaxDegree)
	for _, edge := range w.weights.Entries {
		if volume := *volumes.At(c) + *volumes.At(edge.Node); w.best.Wants(edge.Sum, volume) {
			w.best.Add(edge, volume)
		}
	}
	return w.best.Edges()
}
