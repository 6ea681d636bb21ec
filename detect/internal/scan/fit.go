package scan

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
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

// fit fits o.Model to the examples of so many folds, and tests it. A base rate of 0 is not known.
func (o *Outcome) fit(ctx context.Context, nodes population, examples []example, folds int, baseRate float64, progress func(string, int64, int64)) error {
	meter := option.StartMeter(progress, "fitting and validating", 2)
	m, basis, good, bad := o.Model, nodes.basis(), len(o.Labels.Good), len(o.Labels.Bad)
	m.Training = evaluation.Training{Basis: basis, Good: good, Bad: bad, BaseRate: cmp.Or(baseRate, nodes.assumedBaseRate(&o.Methods.Structures)), Probability: baseRate > 0}
	fitted, err := learn.Fit(ctx, nodes.trainingSet(examples), nodes.threads)
	if err != nil {
		return err
	}
	fitted = fitted.Calibrated(nodes.toBaseRate(examples, fitted.HeldOut, m.Training.BaseRate))
	meter.Add(1)

	labelled, listed := testSet{model: m, folds: folds, threads: nodes.threads}, testSet{model: m, folds: folds, threads: nodes.threads}
	for i, x := range examples {
		if !x.presumed {
			labelled.add(x, fitted.HeldOut[i])
		}
		if x.uniform || !x.presumed && (x.Outcome > 0.5) == (basis == evaluation.SpamList) {
			listed.add(x, fitted.HeldOut[i])
		}
	}
	m.spam, o.heldOut = fitted.Model, heldOut{labelled.examples, fitted.Without}
	if basis == evaluation.BothClasses {
		m.familiar, err = nodes.fitFamiliarity(ctx, o.evidence, m.signals, examples)
	} else {
		o.Recovery, err = listed.recovery(ctx)
	}
	if err == nil && min(good, bad) >= MinLabels {
		o.Validation, err = labelled.validation(ctx, o.Labels.Mean)
	}
	meter.Add(1)
	return err
}

// trainingSet returns the examples as the fit takes them.
func (p population) trainingSet(examples []example) []learn.Sample {
	isScarce := func(x example) bool {
		return p.basis() != evaluation.BothClasses && !x.presumed && (x.Outcome > 0.5) == (p.basis() == evaluation.TrustedList)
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
func (p population) toBaseRate(examples []example, logOdds []float64, baseRate float64) learn.Line {
	if p.basis() == evaluation.BothClasses {
		return learn.Line{Slope: 1, Intercept: learn.LogOdds(baseRate) - learn.LogOdds(p.labels.Mean)}
	}
	// The scores are turned so that the listed class is high.
	sign, share := 1.0, baseRate
	if p.basis() == evaluation.TrustedList {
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
