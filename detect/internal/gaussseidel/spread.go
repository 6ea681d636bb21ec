package gaussseidel

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// On several processes, each process has the blocks of its own nodes, and its ghosts have the slots after
// the spare node's. After each round the ghosts get their shares from their owners, and the
// rowSums are added up over all processes. The last step therefore starts from one vector, as it
// does in one process, and proves the same bound.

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

// placeGhosts gives slots to the ghosts from which arcs come, and forgets the others. It counts the slots of all
// processes. Unless danglingArcs is nil, it adds the arcs into dangling ghosts to the counts of their sources.
func (l *Layout) placeGhosts(dangling nodeset.Set, danglingArcs []uint32) (err error) {
	var sources []uint32
	for ghost := uint32(l.shard.Own); ghost < uint32(l.shard.Len()); ghost++ {
		if l.graph.Out().Degree(ghost) > 0 {
			l.slot[ghost] = uint32(l.slots + 1 + len(sources))
			sources = append(sources, ghost)
		}
		if danglingArcs != nil && dangling.Has(ghost) {
			for _, u := range l.graph.In().Row(ghost) {
				danglingArcs[u]++
			}
		}
	}
	l.allSlots, _ = group.Total(l.shard.Group, int64(l.slots))
	l.shard, err = shard.WithGhosts(l.shard, sources)
	return err
}

// shareWithGhosts brings the ghosts' shares up to date. A failure is reported by the next call of solver.each or observe.
func (s *solver[T]) shareWithGhosts() {
	_ = s.sharer.ShareRows(s.shares[(s.slots+1)*s.width:], s.shares, s.slot)
}

// sumOverProcesses adds up the sums of each process. A failure is reported by the next call of solver.each or observe.
func (s *solver[T]) sumOverProcesses(mine rowSums) rowSums {
	all, _ := shard.Pool(s.shard, []rowSums{mine})
	var sum accumulator
	for _, t := range all {
		sum.add(t, s.width)
	}
	return sum.value()
}
