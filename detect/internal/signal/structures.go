package signal

import (
	"cmp"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Structures are the farms and blocks, and which of them each own node is in.
type Structures struct {
	Lists backend.Structures
	// These give each own node's index in a list, or -1. SpreadLabels sets them, and also sets Unusual.
	FarmOf, GroupOf, BlockOf []int32
	// Unusual counts the nodes of the whole graph that are in an unusual leaky farm or dense block.
	Unusual struct{ Unlabelled, Good, Bad int }
	// farms has the closed farms' sizes, and the farm of each label. Its partOf is nil, as FarmOf holds that.
	farms Partition
	// groups and blocks are what every process knows of the leader's lists.
	groups, blocks suspectSets
}

// suspectSets are the leaky farms or the dense blocks.
type suspectSets struct {
	suspicions []float64
	// setOfLabel gives the index of the set that each label's node is in, or -1.
	setOfLabel []int32
}

// share gives all processes the leader's suspicions, and tells them which set each label is in. It
// takes the leader's index for each node of the whole graph.
func (sets *suspectSets) share(labels *Labels, setOf []int32) (err error) {
	for i := 0; i < len(labels.All) && setOf != nil; i++ {
		sets.setOfLabel = append(sets.setOfLabel, setOf[labels.All[i].Node])
	}
	sets.suspicions, _ = shard.Broadcast(labels.shard, sets.suspicions)
	sets.setOfLabel, err = shard.Broadcast(labels.shard, sets.setOfLabel)
	return err
}

// suspicion returns a set's suspicion, or 0 for the index -1.
func (sets *suspectSets) suspicion(set int32) float64 {
	if set < 0 {
		return 0
	}
	return sets.suspicions[set]
}

// isUnusual reports whether the label with an index in Labels.All is in an unusual set.
func (sets *suspectSets) isUnusual(label int) bool {
	return sets.suspicion(sets.setOfLabel[label]) >= farm.Unusual
}

// weigh returns the weight of the shown labels in each set.
func (sets *suspectSets) weigh(shown *Shown) []Weights {
	bySet := make([]Weights, len(sets.suspicions))
	for _, i := range shown.indexes {
		if set := sets.setOfLabel[i]; set >= 0 {
			bySet[set].add(shown.All[i])
		}
	}
	return bySet
}

// memberships returns to the leader the index in each list of every node of the whole graph, or -1.
func (s *Structures) memberships(in *Inputs) (farmOf, groupOf, blockOf []int32) {
	own := in.shard()
	if !own.Group.Leads() {
		return nil, nil, nil
	}
	lists := []func(){
		func() { farmOf = farm.Result{Farms: s.Lists.Farms}.Membership(own.Nodes) },
		func() { groupOf = farm.GroupResult{Groups: s.Lists.Groups}.Membership(own.Nodes) },
		func() { blockOf = farm.BlockResult{Blocks: s.Lists.Blocks}.Membership(own.Nodes) },
	}
	par.Each(in.threads(), len(lists), func(_, i int) { lists[i]() })
	return farmOf, groupOf, blockOf
}

// placeLabels tells all processes which structures each label is in, and their sizes and suspicions.
func (s *Structures) placeLabels(in *Inputs) error {
	own := in.shard()
	farmOf, groupOf, blockOf := s.memberships(in)
	defer mem.Dropped(3 * 4 * int64(len(farmOf)))
	if own.Group.Leads() {
		for _, f := range s.Lists.Farms {
			s.farms.sizes = append(s.farms.sizes, uint32(len(f.Nodes)))
		}
		for _, g := range s.Lists.Groups {
			s.groups.suspicions = append(s.groups.suspicions, g.Suspicion)
		}
		for _, b := range s.Lists.Blocks {
			s.blocks.suspicions = append(s.blocks.suspicions, b.Suspicion)
		}
		for _, label := range in.Labels.All {
			s.farms.partOfLabel = append(s.farms.partOfLabel, uint32(farmOf[label.Node])) // -1 becomes noPart
		}
	}
	s.farms.sizes, _ = shard.Broadcast(own, s.farms.sizes)
	s.farms.partOfLabel, _ = shard.Broadcast(own, s.farms.partOfLabel)
	return cmp.Or(s.groups.share(in.Labels, groupOf), s.blocks.share(in.Labels, blockOf))
}

// placeNodes tells each own node which structures it is in.
func (s *Structures) placeNodes(in *Inputs) (err error) {
	farmOf, groupOf, blockOf := s.memberships(in)
	s.GroupOf, _ = shard.Scatter(in.shard(), groupOf)
	s.BlockOf, _ = shard.Scatter(in.shard(), blockOf)
	s.FarmOf, err = shard.Scatter(in.shard(), farmOf)
	if err != nil {
		return err
	}
	return s.countUnusual(in)
}

// countUnusual sets s.Unusual.
func (s *Structures) countUnusual(in *Inputs) error {
	mine := par.Count(in.Backend.Settings().Threads, in.shard().Own, func(u uint32) bool {
		group, block := s.Suspicion(u)
		return max(group, block) >= farm.Unusual
	})
	for i, label := range in.Labels.All {
		switch {
		case !s.groups.isUnusual(i) && !s.blocks.isUnusual(i):
		case label.IsSpam():
			s.Unusual.Bad++
		default:
			s.Unusual.Good++
		}
	}
	all, err := group.Total(in.shard().Group, int64(mine))
	s.Unusual.Unlabelled = int(all) - s.Unusual.Good - s.Unusual.Bad
	return err
}

// Suspicion returns how unusual an own node's leaky farm and its dense block are, or 0.
func (s *Structures) Suspicion(u uint32) (group, block float64) {
	return s.groups.suspicion(s.GroupOf[u]), s.blocks.suspicion(s.BlockOf[u])
}

// Qualify returns a node's reason, unless that cites a leaky farm or a dense block which is not unusual.
// Those get milder words, since they are counted nowhere as farms or blocks.
func (s *Structures) Qualify(u uint32, reason Reason) Reason {
	if reason != groupSignal.reason && reason != blockSignal.reason {
		return reason
	}
	switch group, block := s.Suspicion(u); {
	case reason == groupSignal.reason && group < farm.Unusual:
		return inOrdinaryGroup
	case reason == blockSignal.reason && block < farm.Unusual:
		return inOrdinaryBlock
	}
	return reason
}
