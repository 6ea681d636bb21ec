package detect

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	defaultFolds = 5

	// One split replaces the folds from this many nodes and arcs, if each class that is
	// learnt from has manyLabels. It hides one part in splitParts.
	largeGraph = 1 << 24
	manyLabels = 150
	splitParts = 3

	// The walks of several folds run together while their nodes add up to no more than this.
	sharedWalkNodes = 1 << 23
)

// example is a node with the signals that it had in one fold, while its label, if it has
// one, was hidden.
type example struct {
	node uint32
	// The examples of one part are judged by a model that is fitted to the others.
	learn.Sample
	reached bool
	// presumed marks an unlabelled node that stands in for the class that a list lacks,
	// and uniform those of them that are a uniform sample.
	presumed, uniform bool
}

// fold is the labels that are hidden together, and the examples that are read meanwhile.
type fold struct {
	hidden   []uint32
	examples []example
}

// dealFolds returns nil if no model is to be fitted.
func (s *scanner) dealFolds() []fold {
	if s.Model != nil || !s.usesModel() {
		return nil
	}
	fewest := min(len(s.good), len(s.bad))
	if fewest < MinLabels {
		fewest = max(len(s.good), len(s.bad))
	}
	large := s.Graph.Arcs()+int64(s.Graph.Nodes()) >= largeGraph
	var hidden [][]uint32
	switch {
	case s.Folds == 1 && fewest >= splitParts*MinLabels, s.Folds == 0 && large && fewest >= manyLabels:
		hidden = holdout.Deal(s.good, s.bad, splitParts, s.Seed)[:1]
	case s.Folds > 1:
		hidden = holdout.Deal(s.good, s.bad, s.Folds, s.Seed)
	default:
		hidden = holdout.Deal(s.good, s.bad, defaultFolds, s.Seed)
	}

	folds := make([]fold, len(hidden))
	dealt := 0
	add := func(k int, x example) {
		// With few folds, a model would see too few of the examples if the parts were the folds.
		x.Part = k
		if len(folds) < defaultFolds {
			x.Part = dealt % defaultFolds
		}
		folds[k].examples = append(folds[k].examples, x)
		dealt++
	}
	for k, nodes := range hidden {
		folds[k].hidden = nodes
		for _, u := range nodes {
			add(k, example{node: u, Sample: learn.Sample{Outcome: s.Labels[u], Weight: s.confidence(u)}})
		}
	}
	for i, x := range s.presume(slices.Concat(hidden...)) {
		add(i%len(folds), x)
	}
	return folds
}

// gatherAll runs the methods once a fold and once with all labels. It returns the
// evidence of that last run, and the folds' examples in node order.
func (s *scanner) gatherAll(ctx context.Context, folds []fold) (whole *evidence, examples []example, err error) {
	whole = s.newEvidence(nil)
	batchSize := max(2, sharedWalkNodes/(s.Graph.Nodes()+1))
	for k, batch := 0, []*evidence{whole}; k < len(folds) || len(batch) > 0; batch = nil {
		first, waiting := s.pageRank == nil, len(batch)
		for _, f := range folds[k:min(len(folds), k+batchSize-waiting)] {
			batch = append(batch, s.newEvidence(f.hidden))
		}
		if err := s.walk(ctx, batch); err != nil {
			return nil, nil, err
		}
		if first {
			if err := s.describe(ctx); err != nil {
				return nil, nil, err
			}
		}
		for i := waiting; i < len(batch); i++ {
			if err := batch[i].complete(ctx, s.foldProgress(k, len(folds))); err != nil {
				return nil, nil, err
			}
			if err := batch[i].readExamples(ctx, folds[k].examples); err != nil {
				return nil, nil, err
			}
			examples = append(examples, folds[k].examples...)
			batch[i] = nil // its arrays can serve the next
			k++
		}
	}
	slices.SortFunc(examples, func(a, b example) int { return cmp.Compare(a.node, b.node) })
	return whole, examples, whole.complete(ctx, s.Progress)
}

// readExamples gives each example its signals.
func (e *evidence) readExamples(ctx context.Context, examples []example) error {
	const taskSize = 64
	return par.Run(ctx, e.Threads, (len(examples)+taskSize-1)/taskSize, func(_, task int) {
		r := reader{evidence: e}
		for i := task * taskSize; i < min(len(examples), (task+1)*taskSize); i++ {
			x := &examples[i]
			x.Signals = make([]float64, e.width())
			x.reached = r.read(x.node, x.Signals)
		}
	})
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
