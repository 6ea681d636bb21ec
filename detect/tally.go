package detect

import (
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// smoothing is the weight of the imagined labels, at the mean, that keep a share among
// few labelled nodes from being extreme.
const smoothing = 1

// tally is the weight of the labels in a set of nodes, split between the classes. A soft
// label counts for both.
type tally struct{ spam, good float64 }

func (t tally) weight() float64 { return t.spam + t.good }

func (t *tally) add(l label) {
	t.spam += l.confidence * l.value
	t.good += l.confidence * (1 - l.value)
}

// excess returns the smoothed share of spam, less the mean label. It is exactly 0 for a
// set without labels.
func (t tally) excess(meanLabel float64) float64 {
	return (t.spam - meanLabel*t.weight()) / (t.weight() + smoothing)
}

// none is the class of a node that has none.
const none = math.MaxUint32

// partition sorts the nodes into classes, such as domains or a feature's categories.
type partition struct {
	// classOf gives the class of each local node, and classOfLabel that of each label's node.
	classOf, classOfLabel []uint32
	// sizes counts each class's nodes in the whole graph. It is nil if there is no class.
	sizes []uint32
}

// newPartition takes the leader's classes of all nodes, or nil.
func (s *scanner) newPartition(classOf []uint32) (p partition, err error) {
	for _, class := range classOf {
		if class == none {
			continue
		}
		if missing := int(class) + 1 - len(p.sizes); missing > 0 {
			p.sizes = append(p.sizes, make([]uint32, missing)...)
		}
		p.sizes[class]++
	}
	if classOf != nil {
		for _, l := range s.labels {
			p.classOfLabel = append(p.classOfLabel, classOf[l.node])
		}
	}
	// After a failure every collective call returns the same error, so only the last is checked.
	p.sizes, _ = shard.Broadcast(s.shard, p.sizes)
	p.classOfLabel, _ = shard.Broadcast(s.shard, p.classOfLabel)
	own, err := shard.Scatter(s.shard, classOf)
	if err != nil {
		return p, err
	}
	p.classOf, err = shard.Extend(s.shard, own)
	return p, err
}

// tallies returns the labels shown in each of so many classes, given the class of each label.
func (e *evidence) tallies(classes int, classOfLabel []uint32) []tally {
	if classes == 0 {
		return nil
	}
	byClass := make([]tally, classes)
	for _, place := range e.seeds {
		if class := classOfLabel[place]; class != none {
			byClass[class].add(e.labels[place])
		}
	}
	return byClass
}

// enrichment returns the logarithm of how many times more spam labels there are among
// so many nodes than chance would put there. Half an imagined label on each side keeps
// it near 0 for small sets.
func (e *evidence) enrichment(t tally, nodes float64) float64 {
	return math.Log((t.spam + 0.5) / (nodes*e.perNode.spam + 0.5))
}
