package louvain

import (
	"context"
	"slices"
	"sync/atomic"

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
// it began with.
type mover struct {
	graph   *Graph
	penalty float32  // the resolution divided by volumeUnit
	labels  []uint32 // of each node, when the round began
	next    []uint32 // of each node, with the moves of this round
	volumes []int64  // of each community, when the round began
}

// moveNodes returns a community for each node, or None.
func moveNodes(ctx context.Context, g *Graph, resolution float32, threads int) ([]uint32, error) {
	n := len(g.Volume)
	m := mover{g, resolution / volumeUnit, mem.Make[uint32](n), mem.Make[uint32](n), mem.Make[int64](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			label := uint32(u)
			if g.Volume[u] == 0 {
				label = None
			}
			m.labels[u], m.next[u], m.volumes[u] = label, label, m.volume(uint32(u))
		}
	})
	const span = rounds * chunkNodes // a span has one chunk in each round
	scratch := make([][]neighbor, par.Workers(threads))
	move := func(worker int, lo, hi uint32) {
		scratch[worker] = m.gather(scratch[worker], lo, hi)
		m.move(scratch[worker], lo, hi)
	}
	commit := func(_ int, lo, hi uint32) { m.commit(lo, hi) }
	for round := range rounds {
		for _, step := range []func(worker int, lo, hi uint32){move, commit} {
			err := par.Run(ctx, threads, (n+span-1)/span, func(worker, task int) {
				shift := tally.Hash(uint32(task)) % rounds
				lo := task*span + (round+int(shift))%rounds*chunkNodes
				step(worker, uint32(min(lo, n)), uint32(min(lo+chunkNodes, n)))
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return m.labels, nil
}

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
		buffer[i].label, buffer[i].weight = m.labels[edge.Node], edge.Sum
	}
	for i := range buffer {
		// Unused space for edges points at node 0, whose label may be None.
		buffer[i].volume = m.volumes[min(int64(buffer[i].label), int64(len(m.volumes)-1))]
	}
	return buffer
}

// move chooses the next community of each node in a chunk.
func (m *mover) move(gathered []neighbor, lo, hi uint32) {
	inChunk := func(u uint32) bool { return u-lo < hi-lo }
	var changes [chunkNodes]int64 // to the volumes of the communities with labels in the chunk
	var near [MaxDegree + 1]neighbor
	for u := lo; u < hi; u++ {
		edges := m.graph.Edges(u)
		if len(edges) == 0 {
			continue
		}
		// Add up the weights by community, with that of u first and without u itself.
		own, volume, count := m.next[u], m.volume(u), 1
		near[0] = neighbor{label: own, volume: m.volumes[own] - volume}
		for j, c := range gathered[m.graph.offsets[u]-m.graph.offsets[lo]:][:len(edges)] {
			if v := edges[j].Node; inChunk(v) {
				c.label = m.next[v]
				c.volume = m.volumes[c.label]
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
				c.volume += changes[c.label-lo]
			}
			// The conversion forbids a fused multiply-add, which only some processors have.
			if gain := c.weight - float32(penalty*float32(c.volume)); i == 0 || gain > bestGain {
				best, bestGain = c.label, gain
			}
		}
		m.next[u] = best
		if inChunk(own) {
			changes[own-lo] -= volume
		}
		if inChunk(best) {
			changes[best-lo] += volume
		}
	}
}

// commit shows the moves of a chunk to the others.
func (m *mover) commit(lo, hi uint32) {
	for u := lo; u < hi; u++ {
		if from, to := m.labels[u], m.next[u]; from != to {
			atomic.AddInt64(&m.volumes[from], -m.volume(u))
			atomic.AddInt64(&m.volumes[to], m.volume(u))
			m.labels[u] = to
		}
	}
}
