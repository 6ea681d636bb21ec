package scan

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// The log-odds are a blend of the model's and the rule's. The model's share starts to grow at two
	// independent labels below MinLabels, and is a half after halfTrustLabels more.
	halfTrustLabels = 5
	// leastTrustLabels keeps that share above 0, so that the model can order the nodes that the rule ties.
	leastTrustLabels = 0.3
	// More trees make the scores steadier, and every node slower to score. A graph of up to smallGraph nodes gets many.
	manyTrees, fewTrees = 600, 200
	smallGraph          = 1 << 17
	// The scores are probabilities only if the model has at least this share of the log-odds.
	probabilityShare = 0.9
)

// modelShare returns the model's share of the log-odds, from 0 to 1. The rule has the rest, so that the
// tenth label changes little, and labels on one farm do not clear the others. A trusted list says
// nothing of what spam is like, and leaves the rule half.
func (c census) modelShare() float64 {
	beyond := max(leastTrustLabels, max(c.spam, c.good)-MinLabels+2) / halfTrustLabels
	return beyond * beyond / (beyond*beyond + 1) * (1 - c.trustedShare()/2)
}

// fit fits o.Model, and tests it.
func (o *Outcome) fit(ctx context.Context, t trial) error {
	m := o.Model
	m.Training = evaluation.Training{Basis: t.basis(), Good: len(t.labels.Good), Bad: len(t.labels.Bad)}
	rule := m.placeOfRule()
	typical, err := t.typicality(ctx, m)
	if err != nil {
		return err
	}
	samples := trainingSet(t.examples, t.census, typical)
	par.Each(t.threads, len(samples), func(_, i int) {
		samples[i].Signals = slices.Clone(samples[i].Signals)
		samples[i].Signals[rule] = 0 // a fit leaves out what is constant
	})
	trees := manyTrees
	if t.shard.Nodes > smallGraph {
		trees = fewTrees
	}
	fitted, err := learn.Fit(ctx, samples, trees, t.threads)
	if err != nil {
		return err
	}
	share := t.census.modelShare()
	err = o.calibrateAndTest(ctx, t, fitted.HeldOut, func(line learn.Line) []float64 {
		next := fitted.Calibrated(line).Calibrated(learn.Line{Slope: share})
		for part, without := range next.Without {
			next.Without[part] = without.WithOffset(rule, 1-share)
		}
		m.spam, o.heldOut = next.Model.WithOffset(rule, 1-share), t.holdOut(next.Without)
		return t.predict(next.Without)
	})
	if err != nil {
		return err
	}
	m.Training.Verdict, m.Training.Probability = o.Verdict, m.Training.Probability && share >= probabilityShare
	m.directions = directionsOf(samples)
	m.directions[rule] = 1
	if r := o.Recovery; r != nil {
		m.Training.AUC, m.Training.AUCInterval = r.Ranking.AUC(), r.AUCInterval
	}
	if v := o.Validation; v != nil {
		if !v.Misleads {
			m.Training.AUC, m.Training.AUCInterval = v.AUC, v.AUCInterval
		}
		m.familiar, err = t.fitFamiliarity(ctx, m.signals)
	}
	return err
}
