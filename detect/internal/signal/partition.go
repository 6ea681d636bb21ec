package signal

import (
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// noPart is the part of a node that lies in none.
const noPart = math.MaxUint32

// Partition divides the nodes into parts, such as domains, farms or a feature's categories.
type Partition struct {
	// partOf gives the part of each local node, and partOfLabel that of each label's node.
	partOf, partOfLabel []uint32
	// sizes counts each part's nodes in the whole graph. It is nil if there is no part.
	sizes []uint32
}

// NewPartition takes the leader's part of each node of the whole graph, or nil.
func NewPartition(labels *Labels, partOf []uint32) (p Partition, err error) {
	for _, part := range partOf {
		if part == noPart {
			continue
		}
		if missing := int(part) + 1 - len(p.sizes); missing > 0 {
			p.sizes = append(p.sizes, make([]uint32, missing)...)
		}
		p.sizes[part]++
	}
	for i := 0; i < len(labels.All) && partOf != nil; i++ {
		p.partOfLabel = append(p.partOfLabel, partOf[labels.All[i].Node])
	}
	s := labels.shard
	p.sizes, _ = shard.Broadcast(s, p.sizes)
	p.partOfLabel, _ = shard.Broadcast(s, p.partOfLabel)
	own, _ := shard.Scatter(s, partOf)
	p.partOf, err = shard.Extend(s, own)
	return p, err
}

// IsEmpty reports whether there is no part.
func (p Partition) IsEmpty() bool { return p.sizes == nil }

// weighParts returns the weight of the shown labels in each part.
func (s *Shown) weighParts(p Partition) []Weights {
	byPart := make([]Weights, len(p.sizes))
	for i := 0; i < len(s.indexes) && !p.IsEmpty(); i++ {
		if part := p.partOfLabel[s.indexes[i]]; part != noPart {
			byPart[part].add(s.All[s.indexes[i]])
		}
	}
	return byPart
}
