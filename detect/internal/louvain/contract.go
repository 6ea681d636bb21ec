package louvain

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// contract returns the graph with one node for each community of g.
func contract(ctx context.Context, g *Graph, labels []uint32, communities Lists, threads int) (*Graph, error) {
	volumes := mem.Make[float32](communities.Len())
	coarse := NewGraph(volumes, threads, func(c uint32) (edges int) {
		for _, u := range communities.List(c) {
			volumes[c] += g.Volume[u]
			edges += int(g.degrees[u])
		}
		return min(edges, MaxDegree)
	})
	workers := make([]contractor, par.Workers(threads))
	return coarse, communities.eachRange(ctx, threads, func(worker int, lo, hi uint32) {
		// The edges are copied and relabelled in loops without other work, so that the
		// processor waits for many cache misses at once.
		w := &workers[worker]
		w.edges, w.ends = w.edges[:0], w.ends[:0]
		for c := lo; c < hi; c++ {
			for _, u := range communities.List(c) {
				w.edges = append(w.edges, g.Edges(u)...)
			}
			w.ends = append(w.ends, len(w.edges))
		}
		for i, edge := range w.edges {
			w.edges[i].Node = labels[edge.Node]
		}
		start := 0
		for i, end := range w.ends {
			c := lo + uint32(i)
			coarse.Append(c, w.merge(c, w.edges[start:end], volumes))
			start = end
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
func (w *contractor) merge(c uint32, edges []tally.Entry, volumes []float32) []tally.Entry {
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
		if volume := volumes[c] + volumes[edge.Node]; w.best.Wants(edge.Sum, volume) {
			w.best.Add(edge, volume)
		}
	}
	return w.best.Edges()
}

// Best selects the edges that are heaviest relative to the volume of their ends.
// Among equals it keeps the first.
type Best struct {
	edges  [MaxDegree]tally.Entry
	ratios [MaxDegree]float32 // descending
	count  int
	limit  int
	least  float32 // the ratio to exceed
}

// Reset starts a selection of at most so many edges.
func (b *Best) Reset(limit int) { b.count, b.limit, b.least = 0, limit, 0 }

// Wants reports whether an edge beats one of those selected so far. The volume is
// that of its two ends together.
func (b *Best) Wants(weight, volume float32) bool { return weight > b.least*volume }

// Add selects an edge that is wanted.
func (b *Best) Add(edge tally.Entry, volume float32) {
	ratio := edge.Sum / volume
	b.count = min(b.count+1, b.limit)
	i := b.count - 1
	for ; i > 0 && b.ratios[i-1] < ratio; i-- {
		b.edges[i], b.ratios[i] = b.edges[i-1], b.ratios[i-1]
	}
	b.edges[i], b.ratios[i] = edge, ratio
	if b.count == b.limit {
		b.least = b.ratios[b.count-1] * (1 + 1e-6) // so that rounding cannot break a tie
	}
}

// Edges returns the selected edges.
func (b *Best) Edges() []tally.Entry { return b.edges[:b.count] }
