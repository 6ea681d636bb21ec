package detect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/holdout"
)

const (
	defaultFolds = 5

	// One split replaces the folds from this many nodes and arcs, if each class
	// has manyLabels. It hides one part in splitParts.
	largeGraph = 1 << 24
	manyLabels = 150
	splitParts = 3
)

// example is a labelled node with the signals that it had while its label was hidden.
type example struct {
	node   uint32
	values signals
	// The examples of one part are judged by a model that is fitted to the others.
	part     int
	model    *model
	disputed bool
}

// findExample searches examples that are in node order. It returns nil if u is not among them.
func findExample(examples []example, u uint32) *example {
	if i, found := slices.BinarySearchFunc(examples, u, func(x example, u uint32) int { return cmp.Compare(x.node, u) }); found {
		return &examples[i]
	}
	return nil
}

// dealFolds returns the sets of nodes whose labels are hidden in turn.
func (s *scanner) dealFolds() [][]uint32 {
	rarer := min(len(s.good), len(s.bad))
	large := s.Graph.Arcs()+int64(s.Graph.Nodes()) >= largeGraph
	switch {
	case s.Folds == 1 && rarer >= splitParts*MinLabels, s.Folds == 0 && large && rarer >= manyLabels:
		return holdout.Deal(s.good, s.bad, splitParts, s.Seed)[:1]
	case s.Folds > 1:
		return holdout.Deal(s.good, s.bad, s.Folds, s.Seed)
	}
	return holdout.Deal(s.good, s.bad, defaultFolds, s.Seed)
}

// holdOut runs the methods once a fold, and returns the examples in node order.
func (s *scanner) holdOut(ctx context.Context, folds [][]uint32) ([]example, error) {
	var examples []example
	for k, fold := range folds {
		e, err := s.gather(ctx, holdout.Hide(s.Labels, fold), s.foldProgress(k, len(folds)))
		if err != nil {
			return nil, err
		}
		// The trusted part of PageRank grows with the number of good labels, so it
		// is scaled to what all of them will give. The walks need no such care.
		trustGain := s.trustWeight(s.Labels) / s.trustWeight(e.shown)
		for i, u := range fold {
			x := example{node: u, values: e.at(u), part: k}
			x.values[spamMass] = 1 - trustGain*(1-x.values[spamMass])
			if len(folds) == 1 {
				x.part = i % defaultFolds
			}
			examples = append(examples, x)
		}
	}
	slices.SortFunc(examples, func(a, b example) int { return cmp.Compare(a.node, b.node) })
	return examples, nil
}

func (s *scanner) trustWeight(labels []float64) (sum float64) {
	for u, label := range labels {
		if !math.IsNaN(label) {
			sum += s.confidence(uint32(u)) * (1 - label)
		}
	}
	return sum
}

func (s *scanner) foldProgress(k, folds int) func(string, int64, int64) {
	if s.Progress == nil {
		return nil
	}
	prefix := fmt.Sprintf("fold %d of %d, ", k+1, folds)
	if folds == 1 {
		prefix = "held-out split, "
	}
	return func(stage string, done, total int64) { s.Progress(prefix+stage, done, total) }
}
