package detect

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Beside a list, the few labels of the other class are surer than the presumed examples.
// Together they get scarceShare of the weight of those, but none more than maxScarceBoost
// times its own.
const (
	scarceShare    = 0.25
	maxScarceBoost = 10
)

// heldOut holds the labelled examples, in node order, and the models that judge them.
type heldOut struct {
	examples []example
	models   []learn.Model // by part
}

// find returns the example of a node, or nil.
func (h *heldOut) find(u uint32) *example {
	if i, found := slices.BinarySearchFunc(h.examples, u, func(x example, u uint32) int { return cmp.Compare(x.node, u) }); found {
		return &h.examples[i]
	}
	return nil
}

// learn fits a model to the examples, tests it, and enters both in r.
func (s *scanner) learn(ctx context.Context, r *Result, examples []example, folds int) error {
	meter := option.StartMeter(s.Progress, "fitting and validating", 2)
	basis, baseRate := s.basis(), cmp.Or(s.BaseRate, s.assumedBaseRate())
	fitted, err := learn.Fit(ctx, s.trainingSet(examples), s.Threads)
	if err != nil {
		return err
	}
	fitted = fitted.Calibrated(s.toBaseRate(examples, fitted.HeldOut, baseRate))
	meter.Add(1)

	m := &Model{
		training:   Training{Basis: basis, Good: len(s.good), Bad: len(s.bad), BaseRate: baseRate, Probability: s.BaseRate > 0},
		damping:    *s.Damping,
		lambdaNorm: s.LambdaNorm,
		named:      s.naming.domains.sizes != nil,
		encodings:  s.features.encodings,
		signals:    allSignals(s.features.encodings),
		spam:       fitted.Model,
	}
	r.Model, r.heldOut.models = m, fitted.Without
	var labelled, listed testSet
	for i, x := range examples {
		if !x.presumed {
			labelled.add(x, fitted.HeldOut[i])
		}
		if x.uniform || !x.presumed && (x.Outcome > 0.5) == (basis == SpamList) {
			listed.add(x, fitted.HeldOut[i])
		}
	}
	r.heldOut.examples = labelled.examples
	if basis == BothClasses {
		m.familiar, err = s.fitFamiliarity(ctx, r.evidence, examples)
	} else {
		r.Recovery, err = s.recover(ctx, m, listed, folds)
	}
	if err == nil && min(len(s.good), len(s.bad)) >= MinLabels {
		r.Validation, err = s.validate(ctx, m, labelled, folds)
	}
	meter.Add(1)
	return err
}

// trainingSet returns the examples as the fit takes them.
func (s *scanner) trainingSet(examples []example) []learn.Sample {
	isScarce := func(x example) bool {
		return s.basis() != BothClasses && !x.presumed && (x.Outcome > 0.5) == (s.basis() == TrustedList)
	}
	var presumed, scarce float64
	for _, x := range examples {
		if x.presumed {
			presumed += x.Weight
		} else if isScarce(x) {
			scarce += x.Weight
		}
	}
	samples := make([]learn.Sample, len(examples))
	for i, x := range examples {
		samples[i] = x.Sample
		if isScarce(x) {
			samples[i].Weight *= min(max(scarceShare*presumed/scarce, 1), maxScarceBoost)
		}
	}
	return samples
}

// toBaseRate returns the line that takes a fit's log-odds to those of spam at a base rate.
func (s *scanner) toBaseRate(examples []example, logOdds []float64, baseRate float64) learn.Line {
	if s.basis() == BothClasses {
		return learn.Line{Slope: 1, Intercept: learn.LogOdds(baseRate) - learn.LogOdds(s.prior)}
	}
	// The scores are turned so that the listed class is high.
	sign, share := 1.0, baseRate
	if s.basis() == TrustedList {
		sign, share = -1, 1-baseRate
	}
	var listed, all []float64
	for i, x := range examples {
		if x.uniform {
			all = append(all, sign*logOdds[i])
		} else if !x.presumed && sign*(x.Outcome-0.5) > 0 {
			listed = append(listed, sign*logOdds[i])
		}
	}
	line := learn.FitPresence(listed, all, share)
	line.Intercept *= sign
	return line
}
