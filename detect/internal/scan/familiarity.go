package scan

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

const (
	// familiarSamples is about the most labelled, and unlabelled, nodes that are compared.
	familiarSamples = 2000
	// A node resembles no labelled node if its score is below a cutoff. At most rareAmongLabelled of the
	// labelled nodes lie below that, and at least timesCommoner times as large a share of the unlabelled ones.
	rareAmongLabelled = 0.01
	timesCommoner     = 10
)

// familiarity tells the nodes that resemble the labelled ones from those that do not. Its
// model is a propensity score: the log-odds that a node has a label, from the signals
// that need none. Where the labels are a fair sample, it finds no difference.
type familiarity struct {
	Model learn.Model `json:"model"`
	// Least is the lowest score of a node that resembles the labelled ones.
	Least float64 `json:"least"`
}

// fitFamiliarity returns nil if there is no kind of node that the labels miss.
func (t trial) fitFamiliarity(ctx context.Context, signals []signal.Signal) (*familiarity, error) {
	others := slices.DeleteFunc(slices.Clone(t.examples), func(x example) bool { return x.kind != uniform })
	labelled := slices.DeleteFunc(slices.Clone(t.examples), func(x example) bool { return x.kind != tested })
	if len(others) < MinLabels {
		return nil, nil
	}
	var samples []learn.Sample
	for outcome, examples := range [][]example{0: others, 1: labelled} {
		for i := 0; i < len(examples); i += max(1, len(examples)/familiarSamples) {
			row := slices.Clone(examples[i].Signals)
			for j := range row {
				if signals[j].NeedsLabels {
					row[j] = 0
				}
			}
			samples = append(samples, learn.Sample{Signals: row, Outcome: float64(outcome), Weight: 1, Key: examples[i].Key})
		}
	}
	model, err := learn.FitLinear(ctx, samples, t.threads)
	if err != nil {
		return nil, err
	}
	var scores [2][]float64 // by outcome
	scorer := model.NewScorer(nil)
	for _, sample := range samples {
		scores[int(sample.Outcome)] = append(scores[int(sample.Outcome)], scorer.Score([][]float64{sample.Signals})[0])
	}
	slices.Sort(scores[0])
	slices.Sort(scores[1])
	for below := int(rareAmongLabelled * float64(len(scores[1]))); below >= 0; below-- {
		least := scores[1][below]
		othersBelow, _ := slices.BinarySearch(scores[0], least)
		// One more labelled node is counted, as few labels leave room below them by chance.
		if float64(othersBelow)/float64(len(scores[0])) >= timesCommoner*float64(below+1)/float64(len(scores[1])) {
			return &familiarity{model, least}, nil
		}
	}
	return nil, nil
}
