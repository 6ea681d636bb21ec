package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// seedSets are the sets of targets from which one process grows blocks. A set of one target is not grown.
type seedSets struct {
	louvain.Lists          // of indexes of targets
	targets       []uint32 // global nodes, in ascending order
	first         uint32   // the number of the first set among the sets of all processes
}

// collectSeeds makes a set of each tree of targets, and gives it to the owner of the root. It takes the local
// numbers of the own targets, and for each the index of its parent. It is collective.
func collectSeeds(ctx context.Context, s, indexes *shard.Shard, targets, parents []uint32, threads int) (seedSets, error) {
	roots, err := findRoots(indexes, parents, threads)
	if err != nil {
		return seedSets{}, err
	}
	members := mem.Make[labelledNode](len(targets))
	for i, v := range targets {
		members[i] = labelledNode{s.Global(v), roots[i]}
	}
	members, err = shard.Send(s, members, func(m labelledNode) int { return indexes.Owner(m.label) })
	if err != nil {
		return seedSets{}, err
	}
	seeds, labels := seedSets{targets: mem.Make[uint32](len(members)), first: indexes.First()}, mem.Make[uint32](len(members))
	for i, m := range members {
		seeds.targets[i], labels[i] = m.node, m.label-indexes.First()
	}
	seeds.Lists, err = louvain.Collect(ctx, labels, indexes.Own, threads)
	return seeds, err
}

// findRoots returns the root of each own target's tree, and overwrites the parents. Each pass halves
// the depth of the trees. It is collective.
func findRoots(indexes *shard.Shard, parents []uint32, threads int) ([]uint32, error) {
	next := mem.Make[uint32](len(parents))
	for {
		above := shard.Fetch(shard.AskFor(indexes, threads, parents), parents)
		par.Blocks(threads, len(parents), func(lo, hi int) {
			for i := lo; i < hi; i++ {
				next[i] = *above.At(parents[i])
			}
		})
		if changed, err := indexes.Group.Any(!slices.Equal(parents, next)); !changed || err != nil {
			return next, err
		}
		parents, next = next, parents
	}
}
