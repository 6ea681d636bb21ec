package detect

import (
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/logistic"
)

// model turns signals into probabilities.
type model struct {
	fit      logistic.Model
	shift    float64 // takes log-odds from the labels' share of spam to the base rate
	baseRate float64

	neutral signals // the features that say nothing
	// citable marks the signals whose weight points the way that they point alone.
	// The others only correct for correlated signals, and would be baffling as a Reason.
	citable [signalCount]bool
}

// newModel completes a fit with what the validation knows of the rates and of each signal.
func newModel(fit logistic.Model, v *Validation) *model {
	m := &model{fit: fit, baseRate: v.BaseRate, shift: logistic.LogOdds(v.BaseRate) - logistic.LogOdds(v.LabelRate)}
	for i, f := range fit.Features {
		m.neutral[i] = catalogue[i].scale.neutral(f.Mean)
		m.citable[i] = f.Weight*catalogue[i].sense*(v.Signals[i].AUC-0.5) > 0
	}
	return m
}

// unknownScore is the probability of a node that no evidence reaches: the base
// rate, but never enough to make spam the likelier class.
func unknownScore(baseRate float64) float64 { return min(baseRate, 0.49) }

// judge returns a node's probability, and the citable signal that pushes it
// furthest in the direction it went.
func (m *model) judge(values *signals) (float64, Reason) {
	if !values.reached() {
		return unknownScore(m.baseRate), Unknown
	}
	features := values.features()
	p := logistic.Probability(m.fit.LogOdds(features[:]) + m.shift)
	direction := math.Copysign(1, p-min(m.baseRate, 0.5))
	reason, strongest := weakEvidence, 0.0
	for s := range signalCount {
		if push := direction * m.adds(s, features[s]); m.citable[s] && push > strongest {
			reason, strongest = signalReason(s, features[s] > m.neutral[s]), push
		}
	}
	return p, reason
}

// start returns the log-odds of a node on which no signal says anything.
func (m *model) start() float64 { return m.fit.LogOdds(m.neutral[:]) + m.shift }

// adds returns how far one feature moves the log-odds from start.
func (m *model) adds(s signal, feature float64) float64 {
	f := &m.fit.Features[s]
	return f.Term(feature) - f.Term(m.neutral[s])
}
