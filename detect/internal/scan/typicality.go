package scan

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

const (
	// A good label is crowded where the good labels are this many times as dense as the spam and the sample together.
	crowding = 3
	// The typicality is 1 if at least typicalShare of the good labels are not crowded. It falls to
	// leastTypicality as that share falls to atypicalShare.
	typicalShare, atypicalShare = 0.6, 0.3
	leastTypicality             = 0.1
	// Good labels that cover much of the graph cannot lie in one corner of it. So the typicality also
	// rises from 0 to 1 as their share of all nodes rises from cornerShare to broadShare.
	cornerShare, broadShare = 0.05, 0.2
)

// typicality returns how far the good labels may stand for all good nodes, up to 1. Top sites are chosen by their
// degree, and marked false alarms by how much they look like spam. Either kind crowds one corner of the graph, and at
// full weight would teach a model that the way to that corner leads away from spam.
func (t trial) typicality(ctx context.Context, m *Model) (float64, error) {
	spam, good, sampled := t.weigh((*example).isSpam), t.weigh((*example).isGood), t.weigh(isUniform)
	if spam == 0 || good == 0 || sampled == 0 {
		return 1, nil
	}
	var listed []learn.Sample
	for i := range t.examples {
		if x := &t.examples[i]; x.isSpam() {
			listed = append(listed, x.Sample)
		} else if isUniform(x) {
			listed = append(listed, learn.Sample{Signals: x.Signals, Key: x.Key, Weight: x.count() * mixtureWeight * spam / sampled})
		}
	}
	likeSpam, err := learn.FitLinear(ctx, listed, t.threads)
	if err != nil {
		return 0, err
	}

	// A second regression tells the good labels from the others by how much they look like spam, and by their degree.
	samples := make([]learn.Sample, 0, len(t.examples))
	spamLogOdds, degree := likeSpam.Predict(samplesOf(t.examples), t.threads), m.totalDegree()
	for i := range t.examples {
		x := &t.examples[i]
		sample := learn.Sample{Signals: []float64{spamLogOdds[i], math.Log1p(degree(x.Signals))}, Key: x.Key}
		switch {
		case x.isGood():
			sample.Outcome, sample.Weight = 1, x.Weight
		case x.isSpam():
			sample.Weight = x.Weight * good / spam / 2
		case isUniform(x):
			sample.Weight = good / sampled / 2
		}
		samples = append(samples, sample)
	}
	samples = slices.DeleteFunc(samples, func(s learn.Sample) bool { return s.Weight == 0 })
	chosen, err := learn.FitLinear(ctx, samples, t.threads)
	if err != nil {
		return 0, err
	}
	var uncrowded float64
	for i, logOdds := range chosen.Predict(samples, t.threads) {
		const sharpness = 4
		uncrowded += samples[i].Outcome * samples[i].Weight / good * learn.Probability(sharpness*(math.Log(crowding)-logOdds))
	}
	return max(leastTypicality, ramp(uncrowded, atypicalShare, typicalShare), ramp(good/float64(t.shard.Nodes), cornerShare, broadShare)), nil
}

// ramp is 0 at one value, 1 at another, linear between them, and constant beyond.
func ramp(x, zero, one float64) float64 { return min(max((x-zero)/(one-zero), 0), 1) }
