package scan

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// testSet is the examples of two classes, with the log-odds that they got while they were held out.
type testSet struct {
	// model is the one that is tested, on so many folds.
	model          *Model
	folds, threads int

	examples []*example
	// outcomes is 1 for the class that should score higher.
	outcomes, logOdds []float64
}

// testSet sets the examples that should score high against those that should score low.
func (t trial) testSet(m *Model, logOdds []float64, high, low func(*example) bool) *testSet {
	set := &testSet{model: m, folds: len(t.folds), threads: t.threads}
	for i := range t.examples {
		if x := &t.examples[i]; high(x) || low(x) {
			outcome := 0.0
			if high(x) {
				outcome = 1
			}
			set.examples, set.outcomes, set.logOdds = append(set.examples, x), append(set.outcomes, outcome), append(set.logOdds, logOdds[i])
		}
	}
	return set
}

// hasBothClasses reports whether there is anything to compare.
func (t *testSet) hasBothClasses() bool {
	return slices.Contains(t.outcomes, 0) && slices.Contains(t.outcomes, 1)
}

// scores returns the held-out scores, after a line is applied to their log-odds.
func (t *testSet) scores(line learn.Line) []float64 {
	scores := make([]float64, len(t.examples))
	for i, x := range t.examples {
		scores[i] = scoreOf(line.At(t.logOdds[i]), x.reached)
	}
	return scores
}

// unchanged is the line that leaves log-odds as they are.
var unchanged = learn.Line{Slope: 1}

// samples returns the examples with their labels as given.
func (t *testSet) samples() []learn.Sample {
	samples := make([]learn.Sample, len(t.examples))
	for i, x := range t.examples {
		samples[i] = learn.Sample{Signals: x.Signals, Outcome: x.Outcome, Weight: 1, Part: x.Part}
	}
	return samples
}

// column returns the examples' values of one signal.
func (t *testSet) column(place int) []float64 {
	values := make([]float64, len(t.examples))
	for i := range t.examples {
		values[i] = t.examples[i].Signals[place]
	}
	return values
}
