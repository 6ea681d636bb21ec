package scan

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// Model turns a node's signals into a score. It holds no labels and no names of nodes.
type Model struct {
	Training            evaluation.Training
	Damping, LambdaNorm float64
	Orientation         Orientation
	// named says whether the nodes had domains.
	named bool
	// signals describes the row that the layout gives.
	layout  signal.Layout
	signals []signal.Signal
	// directions holds, for each signal, 1 if high values alone pointed to spam, -1 if low
	// ones did, and otherwise 0.
	directions []int

	spam     learn.Model
	familiar *familiarity // nil if all kinds of node had labels
}

// Phrase says in words what a high or a low value of the signal at some place in a row means.
func (m *Model) Phrase(place int, high bool) string { return m.signals[place].Phrase(high) }

// VerbatimFeatures returns the names of the features whose categories were told apart exactly as they were written.
func (m *Model) VerbatimFeatures() (names []string) {
	for _, e := range m.layout.Features {
		if e.Categories && !e.Caseless {
			names = append(names, e.Name)
		}
	}
	return names
}

// SearchesInNodeOrder reports whether the model needs the search for leaky farms and dense blocks to run in
// node order. A saved model without the signals of support was fitted after such a search, and gives
// the same scores only after another.
func (m *Model) SearchesInNodeOrder() bool { return m.layout.OmitSupport }

// Features returns the names of the features that the model was fitted with.
func (m *Model) Features() (names []string) {
	for _, e := range m.layout.Features {
		names = append(names, e.Name)
	}
	return names
}

// placeOf returns the place of a built-in signal in a row.
func (m *Model) placeOf(name string) int {
	return slices.IndexFunc(m.signals, func(s signal.Signal) bool { return s.Name == name })
}

// placeOfRule returns the place of the rule's log-odds in a row.
func (m *Model) placeOfRule() int {
	return slices.IndexFunc(m.signals, func(s signal.Signal) bool { return signal.IsRule(s.Name) })
}

// totalDegree returns a function that reads the number of a node's links, in and out, from its row.
func (m *Model) totalDegree() func(row []float64) float64 {
	in, out := m.placeOf("in_degree"), m.placeOf("out_degree")
	return func(row []float64) float64 {
		return math.Round(m.signals[in].Value(row[in], 0) + m.signals[out].Value(row[out], 0))
	}
}

// directionsOf returns the sign of each signal's covariance with spam.
func directionsOf(samples []learn.Sample) []int {
	outcomes, weights := make([]float64, len(samples)), make([]float64, len(samples))
	for i, sample := range samples {
		outcomes[i], weights[i] = sample.Outcome, sample.Weight
	}
	mean, first := stat.Mean(outcomes, weights), samples[0].Signals
	covariances, directions := make([]float64, len(first)), make([]int, len(first))
	for i, sample := range samples {
		for j, x := range sample.Signals {
			covariances[j] += weights[i] * (outcomes[i] - mean) * (x - first[j])
		}
	}
	for j, covariance := range covariances {
		directions[j] = cmp.Compare(covariance, 0)
	}
	return directions
}

// checkInputs refuses a scan that lacks something that the model was fitted with.
func (m *Model) checkInputs(labels *signal.Labels, p Problem) error {
	switch {
	case m.Training.Bad > 0 && len(labels.Bad) == 0:
		return errors.New("the model measures how near a node is to known spam, but no node is labelled spam; give it labels of the kinds that it was fitted with")
	case m.Training.Good > 0 && len(labels.Good) == 0:
		return errors.New("the model measures how near a node is to good nodes, but none is labelled good; give it labels of the kinds that it was fitted with")
	case m.named && p.Domains == nil && !p.SoughtDomains:
		return errors.New("the model was fitted to hosts or URLs, and no domains are known; if these nodes are such, set Problem.Domains and Problem.Suffixes from formats.FindDomains")
	case m.named && p.Domains == nil:
		return errors.New("the model was fitted to hosts or URLs, and these nodes are neither")
	}
	for _, e := range m.layout.Features {
		if err := e.Check(p.Features); err != nil {
			return err
		}
	}
	return nil
}

// atBaseRate returns a copy of the model with its odds corrected to another base rate, unless that is 0.
func (m *Model) atBaseRate(baseRate float64) *Model {
	moved := *m
	if baseRate == 0 {
		return &moved
	}
	moved.spam = m.spam.Calibrated(learn.Line{Slope: 1, Intercept: learn.LogOdds(baseRate) - learn.LogOdds(m.Training.BaseRate)})
	moved.Training.BaseRate, moved.Training.Probability = baseRate, true
	return &moved
}

// hadEnoughLabels reports whether the labels left the rule so small a share of the log-odds that the
// scores can be probabilities. That share is the weight of the rule's signal.
func (m *Model) hadEnoughLabels() bool {
	rule := m.placeOfRule()
	scale := m.spam.Scales[rule]
	return m.Training.Probability || !scale.Used() || m.spam.Weights[rule]/scale.Spread <= 1-probabilityShare
}

// neutral returns the row of signals that say nothing.
func (m *Model) neutral() []float64 {
	row := make([]float64, len(m.signals))
	for j := range row {
		row[j] = m.signals[j].Neutral(m.spam.Scales[j].Mean)
	}
	return row
}
