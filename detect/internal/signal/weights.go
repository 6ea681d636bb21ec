package signal

import (
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// smoothing is the weight of the imagined labels, at the mean, that keep a share among
// few labelled nodes from being extreme.
const smoothing = 1

// Weights is the weight of the labels in a set of nodes, split between the classes. A soft
// label counts for both.
type Weights struct{ Spam, Good float64 }

// Sum returns the weight of both classes.
func (w Weights) Sum() float64 { return w.Spam + w.Good }

// mean returns the mean label, or 0 if there is none.
func (w Weights) mean() float64 {
	if w.Sum() == 0 {
		return 0
	}
	return w.Spam / w.Sum()
}

func (w *Weights) add(l Label) {
	w.Spam += l.Confidence * l.Value
	w.Good += l.Confidence * (1 - l.Value)
}

// excess returns the smoothed share of spam in a set, less the mean label. It is exactly 0 for
// a set without labels.
func (s *Shown) excess(w Weights) float64 { return (w.Spam - s.Mean*w.Sum()) / (w.Sum() + smoothing) }

// enrichment returns the logarithm of how many times more spam labels there are among
// so many nodes than chance would put there. Half an imagined label on each side keeps
// it near 0 for small sets.
func (s *Shown) enrichment(w Weights, nodes float64) float64 {
	return math.Log((w.Spam + 0.5) / (nodes*s.perNode.Spam + 0.5))
}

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
