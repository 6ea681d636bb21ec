package signal

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// The signals of the closed farm, the leaky farm and the dense block that a node is in.
const (
	inFarm = iota
	farmSize
	farmSpamShare
	leakyFarm
	denseBlock
)

var structureFamily = Family{"farms and blocks", []Signal{
	inFarm:        declare("farm", fromNodes, fromZero, 1, "in a closed farm", ""),
	farmSize:      declare("farm_size", fromNodes, sizeScale, 1, "in a closed farm", ""),
	farmSpamShare: declare("farm_spam_share", fromLabels, shareScale, 1, "in a farm with known spam", "in a farm with good nodes"),
	leakyFarm:     declare("leaky_farm", fromNodes, fromZero, 1, "in a group that hoards PageRank", ""),
	denseBlock:    declare("dense_block", fromNodes, fromZero, 1, "in a dense block of links", ""),
}, prepareStructures}

// Structures are the farms and blocks, and which of them each own node is in.
type Structures struct {
	Lists backend.Structures
	// These give each own node's index in a list, or -1. GroupOf and BlockOf are nil if the
	// backend does not look for those.
	FarmOf, GroupOf, BlockOf []int32
	// farms has no part for each node, which is in FarmOf.
	farms Partition
}

// indexStructures tells each own node which structures it is in.
func (s *Structures) indexStructures(in *Inputs) (err error) {
	own := in.shard()
	if in.Backend.Graph() != nil {
		s.GroupOf = farm.GroupResult{Groups: s.Lists.Groups}.Membership(own.Nodes)
		s.BlockOf = farm.BlockResult{Blocks: s.Lists.Blocks}.Membership(own.Nodes)
	}
	if own.Group.Leads() {
		s.FarmOf = farm.Result{Farms: s.Lists.Farms}.Membership(own.Nodes)
		for _, f := range s.Lists.Farms {
			s.farms.sizes = append(s.farms.sizes, uint32(len(f.Nodes)))
		}
		for _, label := range in.Labels.All {
			s.farms.partOfLabel = append(s.farms.partOfLabel, uint32(s.FarmOf[label.Node])) // -1 becomes noPart
		}
	}
	s.farms.sizes, _ = shard.Broadcast(own, s.farms.sizes)
	s.farms.partOfLabel, _ = shard.Broadcast(own, s.farms.partOfLabel)
	s.FarmOf, err = shard.Scatter(own, s.FarmOf)
	return err
}

// Suspicion returns how unusual an own node's leaky farm and its dense block are, or 0.
func (s *Structures) Suspicion(u uint32) (group, block float64) {
	if s.GroupOf == nil {
		return 0, 0
	}
	if i := s.GroupOf[u]; i >= 0 {
		group = s.Lists.Groups[i].Suspicion
	}
	if i := s.BlockOf[u]; i >= 0 {
		block = s.Lists.Blocks[i].Suspicion
	}
	return group, block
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

func prepareStructures(_ context.Context, in *Inputs) (prepared, error) {
	s := &in.Methods.Structures
	return func(_ context.Context, shown *Shown) (filler, error) {
		inFarms := shown.weighParts(s.farms)
		return func(n node, row []float64, _ *scratch) (inStructure bool) {
			row[leakyFarm], row[denseBlock] = s.Suspicion(n.u)
			row[inFarm], row[farmSize], row[farmSpamShare] = 0, 0, 0
			if f := s.FarmOf[n.u]; f >= 0 {
				row[inFarm], row[farmSize], row[farmSpamShare] = 1, logCount(int(s.farms.sizes[f])), shown.excess(inFarms[f])
			}
			return row[inFarm]+row[leakyFarm]+row[denseBlock] > 0
		}, nil
	}, nil
}
