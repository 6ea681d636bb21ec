package louvain

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The nodes are cut into chunks, which take their turns in several rounds.
// A chunk moves its nodes one after another. It sees its own moves at once, and
// those of other chunks when the round ends, so timing cannot change the result.
const (
	chunkNodes = 512
	rounds     = 8
	// volumeUnit makes volumes whole numbers, whose sums do not depend on order.
	volumeUnit = 1 << 20
)

// mover holds the communities of one level. A community's label is the node that
// it began with. Its methods take the local numbers of own nodes.
type mover struct {
	graph   *Graph
	penalty float32               // the resolution divided by volumeUnit
	labels  *shard.Lookup[uint32] // of each node, when the round began
	next    []uint32              // of each node, with the moves of this round
	volumes *shard.Lookup[int64]  // of each community, when the round began
}

// moveNodes returns a community for each own node, or None. It is collective.
func moveNodes(ctx context.Context, g *Graph, resolution float32, threads int) ([]uint32, error) {
	n, first := g.Nodes.Own, int(g.Nodes.First())
	m := mover{graph: g, penalty: resolution / volumeUnit, next: mem.Make[uint32](n)}
	m.labels = shard.NewLookup(g.Neighbors(threads), mem.Make[uint32](n))
	volumes := mem.Make[int64](n)
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			label := uint32(first + u)
			if g.Volume[u] == 0 {
				label = None
			}
			m.labels.Own[u], m.next[u], volumes[u] = label, label, m.volume(uint32(u))
		}
	})
	scratch := make([][]neighbor, par.Workers(threads))
	for round := range rounds {
		m.labels.Refresh()
		nearby := shard.AskFor(g.Nodes, threads, m.labels.Own, m.labels.Copies, []uint32{m.orLast(None)})
		m.volumes = shard.Fetch(nearby, volumes)
		if err := g.Nodes.Group.Err(); err != nil {
			return nil, err
		}
		err := m.eachChunk(ctx, round, threads, func(worker int, lo, hi uint32) {
			scratch[worker] = m.gather(scratch[worker], lo, hi)
			m.move(scratch[worker], lo, hi)
		})
		if err != nil {
			return nil, err
		}
		clear(m.volumes.Copies) // They now add up what joins the communities of other processes.
		if err := m.eachChunk(ctx, round, threads, func(_ int, lo, hi uint32) { m.commit(lo, hi) }); err != nil {
			return nil, err
		}
		m.volumes.Return(func(volume, joined int64) int64 { return volume + joined })
	}
	return m.labels.Own, g.Nodes.Group.Err()
}

// eachChunk calls do in parallel for the own chunks that have their turn in a round.
func (m *mover) eachChunk(ctx context.Context, round, threads int, do func(worker int, lo, hi uint32)) error {
	const span = rounds * chunkNodes // a span has one chunk in each round
	n, first := m.graph.Nodes.Own, int(m.graph.Nodes.First())
	return par.Run(ctx, threads, (first+n+span-1)/span-first/span, func(worker, task int) {
		task += first / span
		shift := tally.Hash(uint32(task)) % rounds
		if lo := task*span + (round+int(shift))%rounds*chunkNodes - first; lo >= 0 && lo < n {
			do(worker, uint32(lo), uint32(min(lo+chunkNodes, n)))
		}
	})
}

// orLast replaces None by the last label, without a branch.
func (m *mover) orLast(label uint32) uint32 { return min(label, uint32(m.graph.Nodes.Nodes-1)) }

func (m *mover) volume(u uint32) int64 { return int64(m.graph.Volume[u] * volumeUnit) }

// neighbor is a community next to a node.
type neighbor struct {
	label  uint32
	weight float32 // of the node's edges to it
	volume int64   // when the round began
}

// gather returns the community at the end of each edge of a chunk, when the round
// began. In loops without other work the processor waits for many cache misses at once.
func (m *mover) gather(buffer []neighbor, lo, hi uint32) []neighbor {
	edges := m.graph.edges[m.graph.offsets[lo]:m.graph.offsets[hi]]
	buffer = slices.Grow(buffer[:0], len(edges))[:len(edges)]
	for i, edge := range edges {
		buffer[i].label, buffer[i].weight = *m.labels.At(edge.Node), edge.Sum
	}
	for i := range buffer {
		// Unused space for edges points at node 0, whose label may be None.
		buffer[i].volume = *m.volumes.At(m.orLast(buffer[i].label))
	}
	return buffer
}

// move chooses the next community of each node in a chunk.
func (m *mover) move(gathered []neighbor, lo, hi uint32) {
	start := m.graph.Nodes.First() + lo // the global number of lo
	inChunk := func(global uint32) bool { return global-start < hi-lo }
	var changes [chunkNodes]int64 // to the volumes of the communities with labels in the chunk
	var near [MaxDegree + 1]neighbor
	for u := lo; u < hi; u++ {
		edges := m.graph.Edges(u)
		if len(edges) == 0 {
			continue
		}
		// Add up the weights by community, with that of u first and without u itself.
		own, volume, count := m.next[u], m.volume(u), 1
		near[0] = neighbor{label: own, volume: *m.volumes.At(own) - volume}
		for j, c := range gathered[m.graph.offsets[u]-m.graph.offsets[lo]:][:len(edges)] {
			if v := edges[j].Node; inChunk(v) {
				c.label = m.next[v-start+lo]
				c.volume = *m.volumes.At(c.label)
			}
			near[count] = neighbor{label: c.label, volume: c.volume} // ends the search
			i := 0
			for near[i].label != c.label {
				i++
			}
			near[i].weight += c.weight
			count = max(count, i+1)
		}

		penalty := m.penalty * m.graph.Volume[u]
		best, bestGain := own, float32(0)
		for i, c := range near[:count] {
			if inChunk(c.label) {
				c.volume += changes[c.label-start]
			}
			// The conversion forbids a fused multiply-add, which only some processors have.
			if gain := c.weight - float32(penalty*float32(c.volume)); i == 0 || gain > bestGain {
				best, bestGain = c.label, gain
			}
		}
		m.next[u] = best
		if inChunk(own) {
			changes[own-start] -= volume
		}
		if inChunk(best) {
			changes[best-start] += volume
		}
	}
}

// commit shows the moves of a chunk to the others.
func (m *mover) commit(lo, hi uint32) {
	for u := lo; u < hi; u++ {
		if from, to := m.labels.Own[u], m.next[u]; from != to {
			atomic.AddInt64(m.volumes.At(from), -m.volume(u))
			atomic.AddInt64(m.volumes.At(to), m.volume(u))
			m.labels.Own[u] = to
		}
	}
}
