package detect

import "math"

// smoothing is the weight of the imagined labels, at the mean, that keep a share among
// few labelled nodes from being extreme.
const smoothing = 1

// tally is the weight of the labels in a set of nodes, split between the classes. A soft
// label counts for both.
type tally struct{ spam, good float64 }

func (t tally) weight() float64 { return t.spam + t.good }

func (t *tally) add(label, confidence float64) {
	t.spam += confidence * label
	t.good += confidence * (1 - label)
}

// excess returns the smoothed share of spam, less the mean label. It is exactly 0 for a
// set without labels.
func (t tally) excess(meanLabel float64) float64 {
	return (t.spam - meanLabel*t.weight()) / (t.weight() + smoothing)
}

// tallyOf adds up the labels of some labelled nodes.
func (p Problem) tallyOf(nodes []uint32) (t tally) {
	for _, u := range nodes {
		t.add(p.Labels[u], p.confidence(u))
	}
	return t
}

// none is the class of a node that has none.
const none = math.MaxUint32

// partition sorts the nodes into classes, such as domains or a feature's categories.
type partition struct {
	classOf []uint32
	sizes   []uint32
}

// newPartition returns the zero partition for nil.
func newPartition(classOf []uint32) partition {
	p := partition{classOf: classOf}
	for _, class := range classOf {
		if class == none {
			continue
		}
		if missing := int(class) + 1 - len(p.sizes); missing > 0 {
			p.sizes = append(p.sizes, make([]uint32, missing)...)
		}
		p.sizes[class]++
	}
	return p
}

// tallies returns the labels shown in each class of a partition.
func (e *evidence) tallies(p partition) []tally {
	if p.classOf == nil {
		return nil
	}
	byClass := make([]tally, len(p.sizes))
	for _, u := range e.seeds {
		if class := p.classOf[u]; class != none {
			byClass[class].add(e.Labels[u], e.confidence(u))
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
