package detect

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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

// example is a node of the whole graph with the signals that it had in one fold, while its label, if it has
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

// fold is the labels that are hidden together, and the examples that are read meanwhile,
// in node order.
type fold struct {
	hidden   []uint32
	examples []example
}

// dealFolds returns nil if no model is to be fitted.
func (s *scanner) dealFolds() ([]fold, error) {
	if s.Model != nil || !s.usesModel() {
		return nil, nil
	}
	fewest := min(len(s.good), len(s.bad))
	if fewest < MinLabels {
		fewest = max(len(s.good), len(s.bad))
	}
	large := s.shard.Arcs+int64(s.shard.Nodes) >= largeGraph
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
			l := s.labelOf(u)
			add(k, example{node: u, Sample: learn.Sample{Outcome: l.value, Weight: l.confidence}})
		}
	}
	presumed, err := s.presume(slices.Concat(hidden...))
	for i, x := range presumed {
		add(i%len(folds), x)
	}
	for _, f := range folds {
		slices.SortFunc(f.examples, byNode)
	}
	return folds, err
}

func byNode(a, b example) int { return cmp.Compare(a.node, b.node) }

// gatherAll runs the methods once a fold and once with all labels. It returns the
// evidence of that last run, and the folds' examples in node order. The methods that need
// the most working memory go first, while little else is held.
func (s *scanner) gatherAll(ctx context.Context, folds []fold) (whole *evidence, examples []example, err error) {
	var all []*evidence
	for k := range folds {
		all = append(all, s.newEvidence(&folds[k], s.foldProgress(k, len(folds))))
	}
	whole = s.newEvidence(nil, s.Progress)
	all = append(all, whole)
	if err := s.walkAndSearch(ctx, all); err != nil {
		return nil, nil, err
	}
	for _, e := range all {
		if err := e.cut(ctx); err != nil {
			return nil, nil, err
		}
	}
	if err := s.indexStructures(); err != nil || !s.usesModel() {
		return whole, nil, err
	}
	s.profiles, err = s.profileNodes(ctx)
	if err != nil {
		return nil, nil, err
	}
	for k, f := range folds {
		if err := all[k].tallyAll(ctx); err != nil {
			return nil, nil, err
		}
		if err := all[k].readExamples(ctx, f.examples); err != nil {
			return nil, nil, err
		}
		examples = append(examples, f.examples...)
		all[k] = nil // its arrays can serve the next
	}
	slices.SortFunc(examples, byNode)
	return whole, examples, whole.tallyAll(ctx)
}

// searchBytesPerNode is about what the walks' scores and the search for structures take together.
const searchBytesPerNode = 180

// walkAndSearch runs the walks and finds the structures. If there is no room for the search
// beside all the walks' scores, it follows PageRank, which then has passes of its own.
func (s *scanner) walkAndSearch(ctx context.Context, all []*evidence) error {
	before, after := all, []*evidence(nil)
	if mem.Check("the scan", searchBytesPerNode*int64(s.shard.Own)) != nil && s.shard.Alone() {
		before, after = nil, all
	}
	if err := s.walkAll(ctx, before); err != nil {
		return err
	}
	if err := s.findStructures(ctx); err != nil || after == nil {
		return err
	}
	mem.Dropped(searchBytesPerNode * int64(s.shard.Own))
	return s.walkAll(ctx, after)
}

// readExamples gives each example its signals. Under a fold they are its examples. Among
// several processes they must be in node order, and each reads its own for all.
func (e *evidence) readExamples(ctx context.Context, examples []example) error {
	const taskSize = 64
	mine := par.Select(1, len(examples), func(i uint32) bool { return e.shard.Owns(examples[i].node) })
	width := e.width()
	rows, reached := make([]float64, len(mine)*width), make([]bool, len(mine))
	err := par.Run(ctx, e.Threads, (len(mine)+taskSize-1)/taskSize, func(_, task int) {
		r := reader{evidence: e}
		for i := task * taskSize; i < min(len(mine), (task+1)*taskSize); i++ {
			u := examples[mine[i]].node - e.shard.First()
			place := u
			if e.fold != nil {
				place = mine[i]
			}
			reached[i] = r.read(u, place, rows[i*width:][:width])
		}
	})
	if err != nil {
		return err
	}
	// After a failure every collective call returns the same error, so only the last is checked.
	rows, _ = shard.Pool(e.shard, rows)
	reached, err = shard.Pool(e.shard, reached)
	if err != nil {
		return err
	}
	for i := range examples {
		examples[i].Signals, examples[i].reached = rows[i*width:][:width:width], reached[i]
	}
	return nil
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
