package louvain

import (
	"context"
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
	for round := range rounds {
		for _, step := range []func(lo, hi uint32){m.move, m.commit} {
			err := par.Run(ctx, threads, (n+span-1)/span, func(_, task int) {
				shift := tally.Hash(uint32(task)) % rounds
				lo := task*span + (round+int(shift))%rounds*chunkNodes
				step(uint32(min(lo, n)), uint32(min(lo+chunkNodes, n)))
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return m.labels, nil
}

func (m *mover) volume(u uint32) int64 { return int64(m.graph.Volume[u] * volumeUnit) }

// move chooses the next community of each node in a chunk.
func (m *mover) move(lo, hi uint32) {
	var changes [chunkNodes]int64 // to the volumes of the communities with labels in the chunk
	var near [MaxDegree + 1]tally.Entry
	for u := lo; u < hi; u++ {
		edges := m.graph.Edges(u)
		if len(edges) == 0 {
			continue
		}
		// Add up the weights by community, with that of u first.
		own, count := m.next[u], 1
		near[0] = tally.Entry{Node: own}
		for _, edge := range edges {
			labels := m.labels
			if edge.Node-lo < hi-lo {
				labels = m.next
			}
			label := labels[edge.Node]
			near[count] = tally.Entry{Node: label}
			i := 0
			for near[i].Node != label {
				i++
			}
			near[i].Sum += edge.Sum
			count = max(count, i+1)
		}
		if count == 1 {
			continue
		}

		volume, penalty := m.volume(u), m.penalty*m.graph.Volume[u]
		best, bestGain := own, float32(0)
		for i, c := range near[:count] {
			others := m.volumes[c.Node]
			if c.Node-lo < hi-lo {
				others += changes[c.Node-lo]
			}
			if i == 0 {
				others -= volume
			}
			// The conversion forbids a fused multiply-add, which only some processors have.
			if gain := c.Sum - float32(penalty*float32(others)); i == 0 || gain > bestGain {
				best, bestGain = c.Node, gain
			}
		}
		m.next[u] = best
		if own-lo < hi-lo {
			changes[own-lo] -= volume
		}
		if best-lo < hi-lo {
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
