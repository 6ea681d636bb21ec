package detect

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// cutTolerance is that of the cut unless Options.Exact is set.
const cutTolerance = 0.01

// evidence is what the methods find under one set of labels: all of them, or all but
// those that a fold hides. A method that lacks its labels leaves nil.
type evidence struct {
	*scanner
	// fold is nil if no label is hidden.
	fold *fold
	// report is told the progress.
	report func(stage string, done, total int64)

	// seeds has the places in labels of those that the signals may see, and shown marks
	// their local nodes.
	seeds []uint32
	shown nodeset.Set
	// total is the weight of those labels, perNode that divided by the number of nodes,
	// and nodesPer its inverse, or 0.
	total, perNode, nodesPer tally
	// trustGain is the weight of all good labels over that of the shown ones.
	trustGain float64

	// These have an entry for each own node, or in a fold for each of its examples.
	walks                     [walkCount][]float64
	spamMass, mrfLow, mrfHigh []float64

	// neighborhoods holds, by side, what each node's labelled neighbours say.
	neighborhoods [2]neighborhoods
	farmTallies   []tally
	names         nameEvidence
	categories    [][]categoryEvidence // by feature
}

// newEvidence starts on the evidence of a fold, or for nil on that of all labels.
func (s *scanner) newEvidence(f *fold, report func(string, int64, int64)) *evidence {
	e := &evidence{scanner: s, fold: f, report: report, shown: nodeset.New(s.shard.Len()), trustGain: 1}
	var hidden []uint32
	if f != nil {
		hidden = slices.Sorted(slices.Values(f.hidden))
	}
	for place, l := range s.labels {
		if len(hidden) > 0 && hidden[0] == l.node {
			hidden = hidden[1:]
			continue
		}
		e.seeds = append(e.seeds, uint32(place))
		e.total.add(l)
		if u, present := s.shard.Local(l.node); present {
			e.shown.Add(u)
		}
	}
	n := float64(s.shard.Nodes)
	e.perNode = tally{e.total.spam / n, e.total.good / n}
	if e.total.spam > 0 {
		e.nodesPer.spam = n / e.total.spam
	}
	if e.total.good > 0 {
		e.nodesPer.good = n / e.total.good
		e.trustGain = (s.tallyOf(s.good).good + s.tallyOf(s.bad).good) / e.total.good
	}
	return e
}

// keep returns what the evidence keeps of a method's values at the own nodes. A fold needs
// only those at its examples, and every process gets them all.
func (e *evidence) keep(values []float64) ([]float64, error) {
	if e.fold == nil {
		return values, nil
	}
	var mine []float64
	for _, x := range e.fold.examples {
		if e.shard.Owns(x.node) {
			mine = append(mine, values[x.node-e.shard.First()])
		}
	}
	return shard.Pool(e.shard, mine)
}

// cut finds the least and the greatest scores of the Markov random field.
func (e *evidence) cut(ctx context.Context) error {
	if len(e.seeds) == 0 {
		return nil
	}
	outcome := e.outcome(column{"mrf_low", &e.mrfLow}, column{"mrf_high", &e.mrfHigh})
	if saved, err := outcome.load(); saved || err != nil {
		return err
	}
	opts := cut.Options{Threads: e.Threads, Progress: e.report}
	if !e.Exact {
		opts.Tolerance = cutTolerance
	}
	labels, confidence := e.shownVectors()
	low, high, err := field.Scores(ctx, e.shard, labels, confidence, e.LambdaNorm, opts)
	if err != nil {
		return err
	}
	defer mem.Dropped(cutBytesPerNode * int64(e.shard.Len()))
	return outcome.set(low, high)
}

// cutBytesPerNode is about what a cut leaves to the collector.
const cutBytesPerNode = 40

// tallyAll counts the shown labels near each node, and in each farm, domain and category.
func (e *evidence) tallyAll(ctx context.Context) error {
	e.categories, e.farmTallies = e.tallyCategories(), e.tallies(len(e.farmSizes), e.farmOfLabel)
	if err := e.tallyNames(); err != nil {
		return err
	}
	return e.tallyNeighborhoods(ctx)
}
