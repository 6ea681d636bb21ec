// Package logistic fits logistic regressions with a ridge penalty.
package logistic

import "math"

// Sample is one observation.
type Sample struct {
	Features []float64
	Outcome  float64 // from 0 to 1
	Weight   float64
}

// Model gives the log-odds of the outcome 1 as Intercept plus a term a feature.
type Model struct {
	Intercept float64
	Features  []Feature
}

// Feature is what a Model knows of one feature.
type Feature struct {
	Weight       float64 // log-odds per Spread
	Mean, Spread float64
	Least, Most  float64 // the range seen in training
}

// standard returns x in units of Spread. A value beyond the range seen in
// training counts as the end of that range: the model does not extrapolate.
func (f *Feature) standard(x float64) float64 {
	return (min(max(x, f.Least), f.Most) - f.Mean) / f.Spread
}

// Term returns what the value x adds to the log-odds.
func (f *Feature) Term(x float64) float64 { return f.Weight * f.standard(x) }

// LogOdds returns the model's prediction.
func (m *Model) LogOdds(features []float64) float64 {
	sum := m.Intercept
	for i := range m.Features {
		sum += m.Features[i].Term(features[i])
	}
	return sum
}

// Probability converts log-odds to a probability.
func Probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// LogOdds converts a probability to log-odds.
func LogOdds(p float64) float64 { return math.Log(p / (1 - p)) }
