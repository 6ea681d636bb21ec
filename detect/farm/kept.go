package farm

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// taskNodes is the number of nodes in a task that reads their arcs.
const taskNodes = 1 << 11

// flowUnit makes flows whole numbers, whose sums do not depend on order.
const flowUnit = 1 << 24

// communityFlow is the flow out of a community's nodes, in flowUnits.
type communityFlow struct{ inside, total atomic.Int64 }

// keptShares returns, for each level and community, the share of its flow that it
// keeps. Navigation does not count. One pass over the arcs serves all levels: an
// arc is inside every community from the first that contains both its ends.
func (f *flow) keptShares(ctx context.Context, h *louvain.Hierarchy) ([][]float32, error) {
	flows := make([][]communityFlow, len(h.Levels))
	for i, level := range h.Levels {
		flows[i] = mem.Make[communityFlow](len(level.Size))
	}
	err := par.Run(ctx, f.threads, (len(h.Order)+taskNodes-1)/taskNodes, func(_, task int) {
		f.addFlows(flows, h, uint32(task*taskNodes), uint32(min(len(h.Order), (task+1)*taskNodes)))
	})
	if err == nil {
		err = f.sumFlows(flows)
	}
	kept := make([][]float32, len(flows))
	for i := range flows {
		kept[i] = mem.Make[float32](len(flows[i]))
		par.Blocks(f.threads, len(kept[i]), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				kept[i][c] = float32(flows[i][c].inside.Load()) / float32(max(flows[i][c].total.Load(), 1))
			}
		})
	}
	return kept, err
}

// enclosing is the community of one level around the node at hand, with the flow
// that is not yet recorded. Its size is 0 until it is looked up.
type enclosing struct {
	id, start, size uint32
	inside, total   float64
}

func (e *enclosing) contains(position uint32) bool { return position-e.start < e.size }

// addFlows records the flow out of the nodes at the positions from lo to hi.
func (f *flow) addFlows(flows [][]communityFlow, h *louvain.Hierarchy, lo, hi uint32) {
	top := len(h.Levels) - 1
	chain := make([]enclosing, top+2) // the last is a dummy parent of the top level
	var buffer [gatherArcs]uint32
	for at := lo; at < hi; at++ {
		u := h.Order[at]
		for i, id := 0, u; i <= top && chain[i].size == 0; i++ {
			level := &h.Levels[i]
			id = level.Parent[id]
			chain[i].id, chain[i].start, chain[i].size = id, level.Start[id], level.Size[id]
		}

		if f.shard.Owns(u) {
			f.addNodeFlow(chain[:top+1], h.Position, u, &buffer)
		}

		// Record the communities that end here, and pass their flow to their parents.
		for i := 0; i <= top && (at+1 == hi || !chain[i].contains(at+1)); i++ {
			c := chain[i]
			flows[i][c.id].inside.Add(int64(c.inside * flowUnit))
			flows[i][c.id].total.Add(int64(c.total * flowUnit))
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
