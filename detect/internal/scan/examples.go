package scan

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// kind says how a node came to be an example.
type kind uint8

const (
	// tested is a labelled node whose whole cohort was hidden.
	tested kind = iota
	// guided is a labelled node that was hidden while others of its cohort were shown. It teaches the
	// model what the rest of a cohort says of a node, and is used in no test.
	guided
	// uniform is an unlabelled node of a uniform sample.
	uniform
	// prominent is an unlabelled node that was drawn for its many links.
	prominent
)

// example is a node of the whole graph, with the signals that it had in one fold. If it has a
// label, that was hidden then.
type example struct {
	node uint32
	kind kind
	// The examples of one part are judged by a model that is fitted to the others.
	learn.Sample
	// worth is the share of an independent label that a tested example counts as.
	worth   float64
	reached bool
}

func (x *example) isLabelled() bool { return x.kind == tested || x.kind == guided }
func (x *example) isSpam() bool     { return x.isLabelled() && x.Outcome > 0.5 }
func (x *example) isGood() bool     { return x.isLabelled() && x.Outcome < 0.5 }

// count returns how many observations the example is.
func (x *example) count() float64 {
	if x.isLabelled() {
		return x.Weight
	}
	return 1
}

func samplesOf(examples []example) []learn.Sample {
	samples := make([]learn.Sample, len(examples))
	for i := range examples {
		samples[i] = examples[i].Sample
	}
	return samples
}

func byNode(a, b example) int { return cmp.Compare(a.node, b.node) }

// readFolds returns the examples of all folds with their signals, in an order that their names decide.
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
	slices.SortFunc(examples, func(a, b example) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.kind, b.kind)) })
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

func isTestedSpam(x *example) bool { return x.kind == tested && x.isSpam() }
func isTestedGood(x *example) bool { return x.kind == tested && x.isGood() }
func isUniform(x *example) bool    { return x.kind == uniform }
