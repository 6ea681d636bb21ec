package signal

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Label is a node labelled spam or good. A label of exactly 0.5, or of confidence 0, is ignored.
type Label struct {
	Node uint32
	// Entry is the same for the nodes that one entry of a list labelled, and 0 for a node labelled on its own.
	Entry             uint32
	Value, Confidence float64
}

// IsSpam tells the two classes apart.
func (l Label) IsSpam() bool { return l.Value > 0.5 }

// Labels holds a graph's labels as lists, since most nodes usually have none.
type Labels struct {
	// All has the labels of the whole graph, in node order. Good and Bad list their nodes.
	All       []Label
	Good, Bad []uint32
	// Mean is the mean label.
	Mean float64

	shard  *shard.Shard
	weight Weights // of All
	// local has the labels of the local nodes, by their local numbers and in that order.
	// places gives such a node's index in it.
	local  []Label
	places nodeset.Numbering
}

// NewLabels gives every process the leader's labels, which must be in node order.
func NewLabels(s *shard.Shard, labels []Label, threads int) (*Labels, error) {
	all, err := shard.Broadcast(s, labels)
	l := &Labels{All: all, shard: s}
	nodes := nodeset.New(s.Len() + 1) // the end of the own nodes has a place too
	for _, label := range all {
		l.weight.add(label)
		if label.IsSpam() {
			l.Bad = append(l.Bad, label.Node)
		} else {
			l.Good = append(l.Good, label.Node)
		}
		if u, present := s.Local(label.Node); present {
			l.local = append(l.local, Label{u, label.Entry, label.Value, label.Confidence})
			nodes.Add(u)
		}
	}
	slices.SortFunc(l.local, func(a, b Label) int { return cmp.Compare(a.Node, b.Node) })
	l.places, l.Mean = nodes.Numbering(threads), l.weight.mean()
	return l, err
}

// Own returns the labels of the own nodes, by their local numbers.
func (l *Labels) Own() []Label { return l.local[:l.places.Of(uint32(l.shard.Own))] }

// Local returns the label of a local node, and whether it has one.
func (l *Labels) Local(u uint32) (Label, bool) {
	if !l.places.Has(u) {
		return Label{}, false
	}
	return l.local[l.places.Of(u)], true
}

// Shown is the labels that the signals may see: all of them, or all but those of one fold.
type Shown struct {
	*Labels
	// Sample has the only nodes whose rows will be read. It is nil if any may be.
	Sample *backend.Sample
	// Progress is told of the work on these labels, and may be nil.
	Progress func(stage string, done, total int64)

	// indexes lists where the shown labels are in All, and nodes marks their local nodes.
	indexes []uint32
	nodes   nodeset.Set
	// total is the weight of those labels, perNode that divided by the number of nodes,
	// and nodesPer its inverse, or 0.
	total, perNode, nodesPer Weights
}

// Hide returns the labels without those of some nodes of the whole graph.
func (l *Labels) Hide(hidden []uint32) *Shown {
	s := &Shown{Labels: l, nodes: nodeset.New(l.shard.Len())}
	hidden = slices.Sorted(slices.Values(hidden))
	for place, label := range l.All {
		if len(hidden) > 0 && hidden[0] == label.Node {
			hidden = hidden[1:]
			continue
		}
		s.indexes = append(s.indexes, uint32(place))
		s.total.add(label)
		if u, present := l.shard.Local(label.Node); present {
			s.nodes.Add(u)
		}
	}
	n := float64(l.shard.Nodes)
	s.perNode = Weights{s.total.Spam / n, s.total.Good / n}
	if s.total.Spam > 0 {
		s.nodesPer.Spam = n / s.total.Spam
	}
	if s.total.Good > 0 {
		s.nodesPer.Good = n / s.total.Good
	}
	return s
}

// own yields the shown labels of the own nodes.
func (s *Shown) own(yield func(Label) bool) {
	for _, label := range s.Own() {
		if s.nodes.Has(label.Node) && !yield(label) {
			return
		}
	}
}

// among adds up the shown labels of some local nodes.
func (s *Shown) among(nodes []uint32) (w Weights) {
	for part := range slices.Chunk(nodes, nodeset.AmongLength) {
		for members := s.nodes.Among(part); members != 0; members &= members - 1 {
			w.add(s.local[s.places.Of(part[bits.TrailingZeros64(members)])])
		}
	}
	return w
}
