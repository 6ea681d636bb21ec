package gaussseidel

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// On several processes each has the blocks of its own nodes, and its ghosts have the slots after
// the spare node's. After each round the ghosts get their shares from their owners, and the
// tallies are added up over all processes. The last step therefore starts from one vector, as it
// does in one process, and proves the same bound.

// NewLayout arranges a whole graph. The damping factor must be positive.
func NewLayout(ctx context.Context, g *csr.Graph, damping float64, threads int, report func(string, int64, int64)) (*Layout, error) {
	return NewShardLayout(ctx, shard.Whole(g), g, damping, threads, report)
}

// findDangling returns the local nodes that have no arc out in the whole graph.
func (l *Layout) findDangling() (nodeset.Set, error) {
	out := l.graph.Out()
	dangling := nodeset.Dangling(out.Offsets, l.threads)
	if l.shard.Alone() {
		return dangling, nil
	}
	dangles := make([]bool, l.shard.Len())
	for u := range uint32(l.shard.Own) {
		dangles[u] = dangling.Has(u)
	}
	err := shard.Share(l.shard, dangles, 1)
	clear(dangling)
	for u, is := range dangles {
		if is {
			dangling.Add(uint32(u))
		}
	}
	return dangling, err
}

// placeGhosts gives the ghosts their slots, and counts the slots of all processes. Unless
// danglingArcs is nil, it adds the arcs into dangling ghosts to the counts of their sources.
func (l *Layout) placeGhosts(dangling nodeset.Set, danglingArcs []uint32) (err error) {
	for i := range l.shard.Ghosts {
		ghost := uint32(l.shard.Own + i)
		l.slot[ghost] = uint32(l.slots + 1 + i)
		if danglingArcs != nil && dangling.Has(ghost) {
			for _, u := range l.graph.In().Row(ghost) {
				danglingArcs[u]++
			}
		}
	}
	l.allSlots, err = group.Total(l.shard.Group, int64(l.slots))
	return err
}

// shareWithGhosts brings the ghosts' shares up to date. The next call of each or observe reports a failure.
func (s *solver) shareWithGhosts() {
	spare := uint32(s.slots)
	_ = s.sharer.ShareRows(s.shares[(s.slots+1)*s.width:], s.shares, func(u uint32) uint32 { return min(s.slot[u], spare) })
}

// sumOverProcesses adds up the tally of each process. The next call of each or observe reports a failure.
func (s *solver) sumOverProcesses(mine tally) tally {
	all, _ := shard.Pool(s.shard, []tally{mine})
	var sum tallies
	for _, t := range all {
		sum.add(t)
	}
	return sum.value()
}
