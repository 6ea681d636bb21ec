package scan

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// failedCaution divides the estimated base rate of a model that fails its tests, so that it accuses hardly any node.
const failedCaution = 20

// trial is the examples of all folds, on which a model is fitted and tested.
type trial struct {
	population
	structures *signal.Structures
	census     census
	folds      []fold
	examples   []example
	// baseRate is the caller's, or 0.
	baseRate float64
}

// parts returns the number of parts that the examples lie in.
func (t trial) parts() int { return max(len(t.folds), defaultFolds) }

// weigh returns how many observations some of the examples are.
func (t trial) weigh(is func(*example) bool) (sum float64) {
	for i := range t.examples {
		if is(&t.examples[i]) {
			sum += t.examples[i].count()
		}
	}
	return sum
}

// calibrateAndTest finds the line that takes the examples' held-out log-odds to the base rate. The
// function use puts a line into o.Model, and returns the held-out log-odds that it then gives.
func (o *Outcome) calibrateAndTest(ctx context.Context, t trial, logOdds []float64, use func(learn.Line) []float64) error {
	training := &o.Model.Training
	training.BaseRate = t.baseRate
	if t.baseRate == 0 {
		training.BaseRate = t.estimateBaseRate(o.Model, logOdds)
	}
	line := t.toBaseRate(logOdds, training.BaseRate)
	err := o.test(ctx, t, use(line))
	if err == nil && o.Verdict.Failed() && t.baseRate == 0 {
		// A trusted list may fail merely because most unlabelled nodes are good too. That is no reason
		// to clear the farms, so the more the model rests on one, the less its rate is lowered.
		lower := training.BaseRate / math.Pow(failedCaution, 1-t.census.trustedShare())
		line.Intercept += learn.LogOdds(lower) - learn.LogOdds(training.BaseRate)
		training.BaseRate = lower
		verdict := o.Verdict
		err = o.test(ctx, t, use(line))
		o.Verdict = verdict
	}
	training.Probability = t.baseRate > 0 && !o.Verdict.Failed()
	return err
}

// test runs the tests that the labels allow on the examples' held-out log-odds, and gives the verdict.
func (o *Outcome) test(ctx context.Context, t trial, logOdds []float64) (err error) {
	o.Tested = t.testedNodes(logOdds)
	basis := t.basis()
	listed := t.testSet(o.Model, logOdds, isTestedSpam, isUniform)
	if basis == evaluation.TrustedList {
		listed = t.testSet(o.Model, logOdds, isUniform, isTestedGood)
	}
	if listed.hasBothClasses() && t.unlabelled() >= MinLabels {
		o.Recovery, err = listed.recovery(ctx, basis != evaluation.TrustedList, o.Recovery)
	}
	if both := t.testSet(o.Model, logOdds, isTestedSpam, isTestedGood); err == nil && basis == evaluation.BothClasses && both.hasBothClasses() {
		o.Validation, err = both.validation(ctx, t.labels.Mean, o.Validation)
		if good := t.testSet(o.Model, logOdds, isTestedGood, isUniform); t.unlabelled() >= leastSample {
			o.Validation.GoodAreProminent = good.popularity(1).auc() >= prominentAUC
			o.Validation.GoodLookSuspect = good.place(good.scores(unchanged)).auc() >= suspectAUC
		}
	}
	if o.Validation != nil {
		o.Validation.Misleads = misleads(o.Validation, o.Recovery)
	}
	o.Verdict = judge(t.census, o.Validation, o.Recovery)
	if o.Validation != nil && o.Verdict < evaluation.Weak {
		o.Validation.Disputed = nil
	}
	return err
}
