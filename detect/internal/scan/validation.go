package scan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// A label is disputed if the odds of the opposite class are at least disputeOdds.
	disputeOdds = 9
	// The good labels are unlike the other nodes if their popularity, or their scores, tell them from the
	// uniform sample with these AUCs.
	prominentAUC, suspectAUC = 0.75, 0.6
)

// validation tests the model on hidden spam against hidden good labels. An earlier test on the
// same examples spares it some work, and may be nil.
func (t *testSet) validation(ctx context.Context, meanLabel float64, earlier *evaluation.Validation) (*evaluation.Validation, error) {
	m, opts := t.model, metric.Options{Threads: t.threads}
	v := &evaluation.Validation{Margins: t.margins(), Folds: t.folds, LabelRate: meanLabel, BaseRate: m.Training.BaseRate, Intercept: m.spam.Intercept}
	amongLabels := learn.FitLine(t.samples(), t.logOdds)
	for i, x := range t.examples {
		forSpam := amongLabels.At(t.logOdds[i]) - learn.LogOdds(meanLabel)
		if x.reached && v.AUCInterval[0] > 0.5 && (1-2*t.outcomes[i])*forSpam >= math.Log(disputeOdds) {
			v.Disputed = append(v.Disputed, x.node)
		}
	}
	slices.Sort(v.Disputed)
	var rankErr, calibrationErr, signalErr error
	v.Ranking, rankErr = metric.Rank(ctx, t.scores(unchanged), t.outcomes, opts)
	v.AUC, v.AveragePrecision = v.Ranking.AUC(), v.Ranking.AveragePrecision()
	v.Calibration, calibrationErr = metric.Calibrate(ctx, t.scores(amongLabels), t.outcomes, opts)
	if earlier != nil {
		v.Signals = t.withWeights(earlier.Signals)
	} else {
		v.Signals, signalErr = t.judgeSignals(ctx, true)
	}
	return v, cmp.Or(rankErr, calibrationErr, signalErr)
}

// recovery tests the model on the hidden labels of one class against the uniform sample. An earlier
// test on the same examples spares it some work, and may be nil.
func (t *testSet) recovery(ctx context.Context, listedAreBad bool, earlier *evaluation.Recovery) (*evaluation.Recovery, error) {
	ranking, rankErr := metric.Rank(ctx, t.scores(unchanged), t.outcomes, metric.Options{Threads: t.threads})
	var signals []evaluation.Signal
	var signalErr error
	if earlier != nil {
		signals = t.withWeights(earlier.Signals)
	} else {
		signals, signalErr = t.judgeSignals(ctx, false)
	}
	if err := cmp.Or(rankErr, signalErr); err != nil {
		return nil, err
	}
	return &evaluation.Recovery{
		Margins: t.margins(), Folds: t.folds, Ranking: ranking, Signals: signals,
		InTop1: listedInTop(ranking, listedAreBad, 0.01), InTop10: listedInTop(ranking, listedAreBad, 0.1),
	}, nil
}

// listedInTop reads a ROC curve: it returns the share of the listed class that is passed,
// from its end of a ranking, by the time that a share of the other class is.
func listedInTop(ranking metric.Ranking, listedAreBad bool, share float64) float64 {
	total := ranking.Total()
	var listed, others float64 // the shares passed so far
	for i := range ranking {
		nextListed := float64(ranking[i].Bad) / float64(total.Bad)
		nextOthers := float64(ranking[i].Good) / float64(total.Good)
		if !listedAreBad {
			var above metric.Cutoff
			if j := len(ranking) - 2 - i; j >= 0 {
				above = ranking[j]
			}
			nextListed = 1 - float64(above.Good)/float64(total.Good)
			nextOthers = 1 - float64(above.Bad)/float64(total.Bad)
		}
		if nextOthers > share {
			// Tied nodes count in proportion.
			return listed + (nextListed-listed)*(share-others)/(nextOthers-others)
		}
		listed, others = nextListed, nextOthers
	}
	return listed
}

// judgeSignals measures each signal alone.
func (t *testSet) judgeSignals(ctx context.Context, calibrated bool) ([]evaluation.Signal, error) {
	m, samples := t.model, t.samples()
	signals, opts := make([]evaluation.Signal, len(m.signals)), metric.Options{Threads: 1}
	err := par.Try(ctx, t.threads, len(signals), func(_, j int) error {
		values, s := t.column(j), &signals[j]
		var calibrationErr error
		if calibrated {
			s.Calibration, calibrationErr = metric.Calibrate(ctx, learn.Alone(samples, values), t.outcomes, opts)
		}
		floats.Scale(m.signals[j].Sense, values)
		ranking, err := metric.Rank(ctx, values, t.outcomes, opts)
		s.Name, s.AUC, s.AveragePrecision = m.signals[j].Name, ranking.AUC(), ranking.AveragePrecision()
		return cmp.Or(err, calibrationErr)
	})
	return t.withWeights(signals), err
}

// withWeights sets each signal's weight in the model. No other field of a signal depends on the model.
func (t *testSet) withWeights(signals []evaluation.Signal) []evaluation.Signal {
	for j := range signals {
		signals[j].Weight = t.model.spam.Weights[j]
	}
	return signals
}
