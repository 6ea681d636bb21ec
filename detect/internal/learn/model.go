package learn

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Model gives log-odds by the equation in the package comment.
type Model struct {
	// Scales and Weights have an entry for each signal. A weight is log-odds per
	// standard deviation.
	Scales       []Scale   `json:"scales"`
	Weights      []float64 `json:"weights"`
	Intercept    float64   `json:"intercept"`
	ForestWeight float64   `json:"forest_weight"`
	Forest       Forest    `json:"forest"`
}

// Calibrated returns the model whose log-odds are a line of m's. They share their trees.
func (m Model) Calibrated(line Line) Model {
	m.Weights = floats.ScaleTo(make([]float64, len(m.Weights)), line.Slope, m.Weights)
	m.Intercept = line.At(m.Intercept)
	m.ForestWeight *= line.Slope
	return m
}

// WithOffset returns the model with a multiple of an unused signal added to its log-odds. The signal
// is itself log-odds, and counts up to offsetRange either way.
func (m Model) WithOffset(signal int, multiple float64) Model {
	const offsetRange = 9.0
	m.Scales, m.Weights = slices.Clone(m.Scales), slices.Clone(m.Weights)
	m.Scales[signal] = Scale{Spread: offsetRange / maxDeviations, Least: -offsetRange, Most: offsetRange}
	m.Weights[signal] = multiple * m.Scales[signal].Spread
	return m
}

// Rearranged returns the model for rows of another width, in which signal j stands at
// places[j].
func (m Model) Rearranged(places []int, width int) Model {
	scales, weights := make([]Scale, width), make([]float64, width)
	for j, place := range places {
		scales[place], weights[place] = m.Scales[j], m.Weights[j]
	}
	m.Scales, m.Weights = scales, weights
	m.Forest.Trees = slices.Clone(m.Forest.Trees)
	for t := range m.Forest.Trees {
		for d := range Depth {
			split := &m.Forest.Trees[t].Splits[d]
			split.Signal = places[split.Signal]
		}
	}
	return m
}

// maxMagnitude bounds the numbers of a valid model, so that no sum of them overflows.
const maxMagnitude = 1e12

// Validate refuses a model that could not be applied to rows of the given width.
func (m *Model) Validate(width int) error {
	sane := func(numbers ...float64) bool {
		return !slices.ContainsFunc(numbers, func(x float64) bool { return !(math.Abs(x) <= maxMagnitude) })
	}
	switch {
	case len(m.Scales) != width || len(m.Weights) != width:
		return errors.New("its scales or weights are not one a signal")
	case !sane(m.Weights...) || !sane(m.Intercept, m.ForestWeight):
		return errors.New("a weight is out of range")
	case !(m.Forest.Base >= 1/maxMagnitude && m.Forest.Base < 1):
		return errors.New("its forest's base is no probability")
	}
	for _, s := range m.Scales {
		if !sane(s.Mean, s.Spread, s.Least, s.Most) || s.Used() && !(s.Spread >= leastSpread && s.Most-s.Least > alike) {
			return errors.New("a scale is out of range")
		}
	}
	for t := range m.Forest.Trees {
		tree := &m.Forest.Trees[t]
		for _, split := range tree.Splits {
			if split.Signal < 0 || split.Signal >= width || split.Level >= Levels {
				return errors.New("a tree asks about a signal or a level that does not exist")
			}
		}
		if tree.Values[1] != 0 || slices.ContainsFunc(tree.Values[:], func(x float32) bool { return !sane(float64(x)) }) {
			return errors.New("a tree's value is out of range")
		}
	}
	return nil
}
