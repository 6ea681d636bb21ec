package farm

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// taskNodes is the number of nodes in a task that reads their arcs.
const taskNodes = 1 << 11

// flowUnit makes flows whole numbers, whose sums do not depend on order.
const flowUnit = 1 << 24

// communityFlow is the flow out of a community's nodes, in flowUnits.
type communityFlow struct{ inside, total int64 }

func (a communityFlow) plus(b communityFlow) communityFlow {
	return communityFlow{a.inside + b.inside, a.total + b.total}
}

// levelFlows is one level of the hierarchy, as far as it holds a process's own nodes.
type levelFlows struct {
	parent      *shard.Lookup[uint32] // by child
	start, size *shard.Lookup[uint32]
	flows       *shard.Lookup[communityFlow]
}

// keptShares returns, for each level and own community, the share of its flow that it
// keeps. Navigation does not count. One pass over the arcs serves all levels: an
// arc is inside every community from the first that contains both its ends.
func (f *flow) keptShares(ctx context.Context, h *louvain.Hierarchy) ([][]float32, error) {
	levels := f.fetchLevels(h)
	positions, _ := shard.Move(h.Nodes, f.shard, h.Position)
	positions, _ = shard.Extend(f.shard, positions)
	if err := f.shard.Group.Err(); err != nil {
		return nil, err
	}
	order := inOrderOf(positions[:f.shard.Own], h.Placed, f.threads)
	err := par.Run(ctx, f.threads, (len(order)+taskNodes-1)/taskNodes, func(_, task int) {
		f.addFlows(levels, positions, order[task*taskNodes:min(len(order), (task+1)*taskNodes)])
	})
	if err != nil {
		return nil, err
	}
	kept := make([][]float32, len(levels))
	for i, level := range levels {
		level.flows.Return(communityFlow.plus)
		flows := level.flows.Own
		kept[i] = mem.Make[float32](len(flows))
		par.Blocks(f.threads, len(flows), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				kept[i][c] = float32(flows[c].inside) / float32(max(flows[c].total, 1))
			}
		})
	}
	return kept, f.shard.Group.Err()
}

// fetchLevels returns the communities around the own nodes, with no flow yet. The caller checks the group's Err.
func (f *flow) fetchLevels(h *louvain.Hierarchy) []levelFlows {
	levels := make([]levelFlows, len(h.Levels))
	wanted := shard.Ask(h.Nodes, f.threads, f.shard.Own, func(w shard.Wanted, u uint32) { w.Add(f.shard.Global(u)) })
	for i, level := range h.Levels {
		parent := shard.Fetch(wanted, level.Parent)
		wanted = shard.AskFor(level.Communities, f.threads, parent.Own, parent.Copies)
		flows := shard.NewLookup(wanted, mem.Make[communityFlow](len(level.Size)))
		levels[i] = levelFlows{parent, shard.Fetch(wanted, level.Start), shard.Fetch(wanted, level.Size), flows}
	}
	return levels
}

// inOrderOf returns the nodes that have a position, in its order. Positions are distinct and below the limit.
func inOrderOf(positions []uint32, limit, threads int) []uint32 {
	eachPlaced := func(do func(u, position uint32)) {
		par.Blocks(threads, len(positions), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				if positions[u] != louvain.None {
					do(uint32(u), positions[u])
				}
			}
		})
	}
	taken := nodeset.New(limit)
	eachPlaced(func(_, position uint32) { taken.AddShared(position) })
	order, places := mem.Make[uint32](taken.Count()), taken.Numbering(threads)
	eachPlaced(func(u, position uint32) { order[places.Of(position)] = u })
	return order
}

// enclosing is the community of one level around the node at hand, with the flow
// that is not yet recorded. Its size is 0 until it is looked up.
type enclosing struct {
	id, start, size uint32
	inside, total   float64
}

func (e *enclosing) contains(position uint32) bool { return position-e.start < e.size }

// addFlows records the flow out of some own nodes, which are in the order of their positions.
func (f *flow) addFlows(levels []levelFlows, positions, nodes []uint32) {
	top := len(levels) - 1
	chain := make([]enclosing, top+2) // the last is a dummy parent of the top level
	var buffer [gatherArcs]uint32
	for at, u := range nodes {
		for i, id := 0, f.shard.Global(u); i <= top && chain[i].size == 0; i++ {
			level := &levels[i]
			id = *level.parent.At(id)
			chain[i].id, chain[i].start, chain[i].size = id, *level.start.At(id), *level.size.At(id)
		}

		f.addNodeFlow(chain[:top+1], positions, u, &buffer)

		// Record the communities that end here, and pass their flow to their parents.
		for i := 0; i <= top && (at+1 == len(nodes) || !chain[i].contains(positions[nodes[at+1]])); i++ {
			c := chain[i]
			recorded := levels[i].flows.At(c.id)
			atomic.AddInt64(&recorded.inside, int64(c.inside*flowUnit))
			atomic.AddInt64(&recorded.total, int64(c.total*flowUnit))
			chain[i+1].inside += c.inside
			chain[i+1].total += c.total
			chain[i] = enclosing{}
		}
	}
}

// addNodeFlow adds the flow along each arc out of u to the first community of the
// chain that contains its target.
func (f *flow) addNodeFlow(chain []enclosing, positions []uint32, u uint32, buffer *[gatherArcs]uint32) {
	out, domains, largest := f.Graph.Out(), f.Domains, chain[len(chain)-1]
	perWeight := float64(f.nodes[u].rank) / out.Strength(u)
	var first, total float64 // the weight into the first community, and in all
	for lo, end := out.Offsets[u], out.Offsets[u+1]; lo < end; lo += gatherArcs {
		targets := out.Neighbors[lo:min(lo+gatherArcs, end):end] // the next row is not the next to be read
		mem.Prefetch(positions, targets)
		for j, position := range gather(buffer[:], positions, targets) {
			if navigation(domains, u, targets[j]) {
				continue
			}
			weight := out.Weight(lo + int64(j))
			total += weight
			switch {
			case chain[0].contains(position):
				first += weight
			case largest.contains(position):
				i := 1
				for !chain[i].contains(position) {
					i++
				}
				chain[i].inside += perWeight * weight
			}
		}
	}
	chain[0].inside += perWeight * first
	chain[0].total += perWeight * total
}
