package verbs

import (
	"math"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// givenLabels holds what the outputs of a scan need of its labels. Most nodes have none, and take no room here.
type givenLabels struct {
	// values has the label of each of the nodes. It is nil if the user named no labels.
	values  []float64
	nodes   nodeset.Numbering
	entries formats.Entries
}

func keepLabels(labels formats.Values, threads int) givenLabels {
	kept := givenLabels{entries: labels.Entries}
	if labels.Value == nil {
		return kept
	}
	labelled := par.Select(threads, len(labels.Value), func(u uint32) bool { return !math.IsNaN(labels.Value[u]) })
	nodes := nodeset.New(len(labels.Value))
	kept.values = make([]float64, len(labelled))
	for i, u := range labelled {
		nodes.Add(u)
		kept.values[i] = labels.Value[u]
	}
	kept.nodes = nodes.Numbering(threads)
	return kept
}

// of returns a node's label, or NaN.
func (l *givenLabels) of(u int) float64 {
	if l.values == nil || !l.nodes.Has(uint32(u)) {
		return math.NaN()
	}
	return l.values[l.nodes.Of(uint32(u))]
}

// perNode returns the labels with a value for each node, as they were read but without confidences.
func (l *givenLabels) perNode(nodes, threads int) formats.Values {
	labels := formats.Values{Entries: l.entries}
	if l.values != nil {
		labels.Value = make([]float64, nodes)
		par.Blocks(threads, nodes, func(lo, hi int) {
			for u := lo; u < hi; u++ {
				labels.Value[u] = l.of(u)
			}
		})
	}
	return labels
}
