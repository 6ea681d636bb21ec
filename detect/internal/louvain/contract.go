package louvain

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Lists holds the members of each part of a partition, in ascending order.
type Lists struct {
	offsets []uint32
	members []uint32
}

// Len returns the number of parts.
func (l Lists) Len() int { return len(l.offsets) - 1 }

// List returns the members of a part.
func (l Lists) List(part uint32) []uint32 {
	return l.members[l.offsets[part]:l.offsets[part+1]:l.offsets[part+1]]
}

// taskMembers is about the number of members in one task of Each.
const taskMembers = 1 << 11

// Each calls do for every part, in parallel. Worker numbers are those of par.Each.
func (l Lists) Each(ctx context.Context, threads int, do func(worker int, part uint32)) error {
	return par.Run(ctx, threads, (len(l.members)+taskMembers-1)/taskMembers, func(worker, task int) {
		part, _ := slices.BinarySearch(l.offsets, uint32(task*taskMembers))
		for ; part < l.Len() && int(l.offsets[part]) < (task+1)*taskMembers; part++ {
			do(worker, uint32(part))
		}
	})
}

// Collect lists the indices that have each label. Labels are below limit, or None.
// It renumbers those in use as 0, 1, 2 and so on, in place and in their order.
func Collect(ctx context.Context, labels []uint32, limit, threads int) (Lists, error) {
	// eachRun calls do for the runs of equal labels, which saves atomic operations.
	eachRun := func(do func(label uint32, lo, hi int)) {
		par.Blocks(threads, len(labels), func(lo, end int) {
			for hi := lo; lo < end; lo = hi {
				for hi < end && labels[hi] == labels[lo] {
					hi++
				}
				if labels[lo] != None {
					do(labels[lo], lo, hi)
				}
			}
		})
	}
	cursors := mem.Make[uint32](limit)
	eachRun(func(label uint32, lo, hi int) { atomic.AddUint32(&cursors[label], uint32(hi-lo)) })
	used := par.Select(threads, limit, func(label uint32) bool { return cursors[label] > 0 })
	l := Lists{offsets: mem.Make[uint32](len(used) + 1)}
	total := par.Prefix(threads, cursors)
	l.members, l.offsets[len(used)] = mem.Make[uint32](int(total)), total
	par.Blocks(threads, len(used), func(lo, hi int) {
		for part := lo; part < hi; part++ {
			l.offsets[part] = cursors[used[part]]
		}
	})
	eachRun(func(label uint32, lo, hi int) {
		run := l.members[atomic.AddUint32(&cursors[label], uint32(hi-lo))-uint32(hi-lo):]
		for i := range hi - lo {
			run[i] = uint32(lo + i)
		}
	})
	return l, l.Each(ctx, threads, func(_ int, part uint32) {
		members := l.List(part)
		slices.Sort(members)
		for _, member := range members {
			labels[member] = part
		}
	})
}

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
	workers := make([]struct {
		weights tally.Table
		best    Best
		_       [64]byte // keeps the workers' data in separate cache lines
	}, par.Workers(threads))
	return coarse, communities.Each(ctx, threads, func(worker int, c uint32) {
		weights, best := &workers[worker].weights, &workers[worker].best
		members := communities.List(c)
		weights.Reset(min(MaxDegree*len(members), 256))
		var others [MaxDegree]uint32
		for _, u := range members {
			// The loop that only reads the labels waits for all its cache misses at once.
			edges := g.Edges(u)
			for i, edge := range edges {
				others[i] = labels[edge.Node]
			}
			for i, edge := range edges {
				if others[i] != c {
					weights.Add(others[i], edge.Sum)
				}
			}
		}
		if len(weights.Entries) <= MaxDegree {
			coarse.Append(c, weights.Entries)
			return
		}
		best.Reset(MaxDegree)
		for _, edge := range weights.Entries {
			if volume := volumes[c] + volumes[edge.Node]; best.Wants(edge.Sum, volume) {
				best.Add(edge, volume)
			}
		}
		coarse.Append(c, best.Edges())
	})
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
