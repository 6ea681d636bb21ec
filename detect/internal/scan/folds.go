package scan

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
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
)

// example is a node of the whole graph, with the signals that it had in one fold. If it has a
// label, that was hidden then.
type example struct {
	node uint32
	// The examples of one part are judged by a model that is fitted to the others.
	learn.Sample
	reached bool
	// presumed marks an unlabelled node that stands in for the class that a list lacks,
	// and uniform those of them that are a uniform sample.
	presumed, uniform bool
}

// fold is the labels that are hidden together, and the examples that are read meanwhile,
// in node order.
type fold struct {
	hidden   []uint32
	examples []example
}

// dealFolds deals the labels, and any presumed examples, into so many folds. For 0 it chooses the number.
func (p population) dealFolds(count int) ([]fold, error) {
	fewest := min(len(p.labels.Good), len(p.labels.Bad))
	if fewest < MinLabels {
		fewest = max(len(p.labels.Good), len(p.labels.Bad))
	}
	large := p.shard.Arcs+int64(p.shard.Nodes) >= largeGraph
	var hidden [][]uint32
	switch {
	case count == 1 && fewest >= splitParts*MinLabels, count == 0 && large && fewest >= manyLabels:
		hidden = holdout.Deal(p.labels.Good, p.labels.Bad, splitParts, p.seed)[:1]
	case count > 1:
		hidden = holdout.Deal(p.labels.Good, p.labels.Bad, count, p.seed)
	default:
		hidden = holdout.Deal(p.labels.Good, p.labels.Bad, defaultFolds, p.seed)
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
			l := p.labels.Of(u)
			add(k, example{node: u, Sample: learn.Sample{Outcome: l.Value, Weight: l.Confidence}})
		}
	}
	presumed, err := p.presume(slices.Concat(hidden...))
	for i, x := range presumed {
		add(i%len(folds), x)
	}
	for _, f := range folds {
		slices.SortFunc(f.examples, byNode)
	}
	return folds, err
}

func byNode(a, b example) int { return cmp.Compare(a.node, b.node) }

// shownSets returns the labels that each fold shows, and then all labels.
func shownSets(labels *signal.Labels, folds []fold, progress func(stage string, done, total int64)) (sets []*signal.Shown) {
	for k, f := range folds {
		shown := labels.Hide(f.hidden)
		shown.Sample = f.sample()
		if progress != nil {
			prefix := fmt.Sprintf("fold %d of %d, ", k+1, len(folds))
			if len(folds) == 1 {
				prefix = "held-out split, "
			}
			shown.Progress = func(stage string, done, total int64) { progress(prefix+stage, done, total) }
		}
		sets = append(sets, shown)
	}
	all := labels.Hide(nil)
	all.Progress = progress
	return append(sets, all)
}

// sample returns the nodes of the fold's examples. Its key is part of the checkpoints' format.
func (f fold) sample() *backend.Sample {
	s := &backend.Sample{Key: uint64(len(f.hidden))}
	for _, u := range f.hidden {
		s.Key = checkpoint.Mix(s.Key, uint64(u))
	}
	for _, x := range f.examples {
		s.Nodes, s.Key = append(s.Nodes, x.node), checkpoint.Mix(s.Key, uint64(x.node))
	}
	return s
}

// readFolds returns the examples of all folds with their signals, in node order.
func (p population) readFolds(ctx context.Context, signals *signal.Set, folds []fold, sets []*signal.Shown) (examples []example, err error) {
	for k, f := range folds {
		evidence, err := signals.Under(ctx, sets[k])
		if err != nil {
			return nil, err
		}
		if err := p.readExamples(ctx, evidence, f.examples, true); err != nil {
			return nil, err
		}
		examples = append(examples, f.examples...)
	}
	slices.SortFunc(examples, byNode)
	return examples, nil
}

// readExamples gives each example its signals. The examples must be in node order, as each process
// reads its own for all. If the evidence is that of a fold, they must be the fold's examples.
func (p population) readExamples(ctx context.Context, evidence *signal.Evidence, examples []example, ofFold bool) error {
	const taskSize = 64
	mine := par.Select(1, len(examples), func(i uint32) bool { return p.shard.Owns(examples[i].node) })
	width := evidence.Width()
	rows, reached := make([]float64, len(mine)*width), make([]bool, len(mine))
	err := par.Run(ctx, p.threads, (len(mine)+taskSize-1)/taskSize, func(_, task int) {
		r := signal.Reader{Evidence: evidence}
		for i := task * taskSize; i < min(len(mine), (task+1)*taskSize); i++ {
			u := examples[mine[i]].node - p.shard.First()
			place := u
			if ofFold {
				place = mine[i]
			}
			reached[i] = r.Read(u, place, rows[i*width:][:width])
		}
	})
	if err != nil {
		return err
	}
	rows, _ = shard.Pool(p.shard, rows)
	reached, err = shard.Pool(p.shard, reached)
	if err != nil {
		return err
	}
	for i := range examples {
		examples[i].Signals, examples[i].reached = rows[i*width:][:width:width], reached[i]
	}
	return nil
}
