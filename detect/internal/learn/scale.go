package learn

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// Levels is the number of equal steps in which the trees see a signal's range. A
	// level has seven bits, so eight of them are compared in one machine word.
	Levels = 128

	// The regression takes a value further than this many standard deviations from the
	// mean as that far, so that no single signal can outvote the others.
	maxDeviations = 3
	// leastSpread stands in for a smaller standard deviation. Signals are taken
	// to be of order 1, so that one which hardly varies is not blown up into noise.
	leastSpread = 0.01
	// Two values are alike if they differ by no more than this.
	alike = 1e-4
)

// Sample is one observation.
type Sample struct {
	Signals []float64
	Outcome float64 // from 0 to 1
	Weight  float64
	// Part numbers the samples that are held out together, from 0.
	Part int
	// Key is a random number of the sample's own. It decides which trees see the sample,
	// so that the other samples and their order do not.
	Key uint64
}

// random returns a number from 0 to 1 that depends only on the sample's key and the number of the draw.
func (s *Sample) random(draw uint64) float64 {
	var source rand.PCG
	source.Seed(s.Key, s.Key^draw*0x9e3779b97f4a7c15)
	return float64(source.Uint64()>>11) / (1 << 53)
}

// Scale describes a signal's values among the samples. The zero Scale is that of a
// signal which the model does not use.
type Scale struct {
	Mean   float64 `json:"mean"`
	Spread float64 `json:"spread"` // the standard deviation
	Least  float64 `json:"least"`
	Most   float64 `json:"most"`
}

// Used reports whether the model uses the signal.
func (s Scale) Used() bool { return s.Spread > 0 }

// encoder is a Scale in the form that is fastest to apply.
type encoder struct {
	signal          int
	low, high       float64 // the range that the regression sees
	mean, perSpread float64
	least, perLevel float64
}

// encoders returns an encoder for each signal that is used.
func encoders(scales []Scale) (used []encoder) {
	for signal, s := range scales {
		if s.Used() {
			used = append(used, encoder{
				signal:    signal,
				low:       max(s.Least, s.Mean-maxDeviations*s.Spread),
				high:      min(s.Most, s.Mean+maxDeviations*s.Spread),
				mean:      s.Mean,
				perSpread: 1 / s.Spread,
				least:     s.Least,
				perLevel:  (Levels - 1) / (s.Most - s.Least),
			})
		}
	}
	return used
}

// standard returns x in standard deviations from the mean. A value beyond the range
// seen in training counts as the end of that range.
func (e *encoder) standard(x float64) float64 {
	// The built-in min and max are several times slower, as they care for NaN.
	if x < e.low {
		x = e.low
	}
	if x > e.high {
		x = e.high
	}
	return (x - e.mean) * e.perSpread
}

// level returns the step of the range in which x lies.
func (e *encoder) level(x float64) uint8 {
	return uint8(min(max(int((x-e.least)*e.perLevel+0.5), 0), Levels-1))
}

// measure returns the scale of each signal. It leaves out those that are constant, and
// those that repeat an earlier one, as half of them do on an undirected graph.
func measure(samples []Sample) []Scale {
	scales := make([]Scale, len(samples[0].Signals))
	for j := range scales {
		scales[j] = Scale{Least: math.Inf(1), Most: math.Inf(-1)}
	}
	var total float64
	for _, sample := range samples {
		total += sample.Weight
		for j, x := range sample.Signals {
			s := &scales[j]
			s.Mean += sample.Weight * x
			s.Least, s.Most = min(s.Least, x), max(s.Most, x)
		}
	}
	for j := range scales {
		scales[j].Mean /= total
	}
	variances := make([]float64, len(scales))
	for _, sample := range samples {
		for j, x := range sample.Signals {
			variances[j] += sample.Weight / total * (x - scales[j].Mean) * (x - scales[j].Mean)
		}
	}
	for j := range scales {
		scales[j].Spread = max(math.Sqrt(variances[j]), leastSpread)
		if scales[j].Most-scales[j].Least <= alike || repeatsEarlier(samples, scales, j) {
			scales[j] = Scale{}
		}
	}
	return scales
}

func repeatsEarlier(samples []Sample, scales []Scale, signal int) bool {
	for earlier := range signal {
		differs := func(s Sample) bool { return math.Abs(s.Signals[earlier]-s.Signals[signal]) > alike }
		if scales[earlier].Used() && math.Abs(scales[earlier].Mean-scales[signal].Mean) <= alike && !slices.ContainsFunc(samples, differs) {
			return true
		}
	}
	return false
}
