package scan

import (
	"cmp"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// heldOut holds the tested examples, in node order, and the models that judge them.
type heldOut struct {
	examples []*example
	models   []learn.Model // by part
}

func (t trial) holdOut(models []learn.Model) heldOut {
	var examples []*example
	for i := range t.examples {
		if x := &t.examples[i]; x.kind == tested {
			examples = append(examples, x)
		}
	}
	slices.SortFunc(examples, func(a, b *example) int { return cmp.Compare(a.node, b.node) })
	return heldOut{examples, models}
}

// find returns the example of a node, or nil.
func (h *heldOut) find(u uint32) *example {
	if i, found := slices.BinarySearchFunc(h.examples, u, func(x *example, u uint32) int { return cmp.Compare(x.node, u) }); found {
		return h.examples[i]
	}
	return nil
}

// predict returns the log-odds that each example gets from the model of its part.
func (t trial) predict(models []learn.Model) []float64 {
	return learn.PredictByPart(models, samplesOf(t.examples), t.threads)
}

// TestedNode is a labelled node, with the score that it got while its label was hidden.
type TestedNode struct {
	Node  uint32
	Score float64
}

// testedNodes returns the tested examples in node order, given the held-out log-odds of all examples.
func (t trial) testedNodes(logOdds []float64) (nodes []TestedNode) {
	for i := range t.examples {
		if x := &t.examples[i]; x.kind == tested {
			nodes = append(nodes, TestedNode{x.node, scoreOf(logOdds[i], x.reached)})
		}
	}
	slices.SortFunc(nodes, func(a, b TestedNode) int { return cmp.Compare(a.Node, b.Node) })
	return nodes
}
