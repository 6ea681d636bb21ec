package scan

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// disputeMargin is how near the opposite class a held-out probability must come
// to dispute a label.
const disputeMargin = 0.1

// testSet is some examples with the log-odds that they got while they were held out.
type testSet struct {
	// model is the one that is tested, on so many folds.
	model          *Model
	folds, threads int

	examples []example
	samples  []learn.Sample
	outcomes []float64
	logOdds  []float64
}

func (t *testSet) add(x example, logOdds float64) {
	t.examples, t.samples = append(t.examples, x), append(t.samples, x.Sample)
	t.outcomes, t.logOdds = append(t.outcomes, x.Outcome), append(t.logOdds, logOdds)
}

// scores returns the held-out scores at a base rate.
func (t *testSet) scores(baseRate float64) []float64 {
	shift := learn.LogOdds(baseRate) - learn.LogOdds(t.model.Training.BaseRate)
	scores := make([]float64, len(t.examples))
	for i, x := range t.examples {
		scores[i] = scoreOf(t.logOdds[i]+shift, x.reached)
	}
	return scores
}

// validation tests the model on labelled examples, and notes the outcome in it.
func (t *testSet) validation(ctx context.Context, meanLabel float64) (*evaluation.Validation, error) {
	m, folds := t.model, t.folds
	v := &evaluation.Validation{Folds: folds, LabelRate: meanLabel, BaseRate: m.Training.BaseRate, Intercept: m.spam.Intercept}
	opts, probabilities := metric.Options{Threads: t.threads}, t.scores(meanLabel)
	for i, x := range t.examples {
		if x.reached && math.Abs(probabilities[i]-math.Round(x.Outcome)) >= 1-disputeMargin {
			v.Disputed = append(v.Disputed, x.node)
		}
	}
	var rankErr, calibrationErr, signalErr error
	v.Ranking, rankErr = metric.Rank(ctx, t.scores(v.BaseRate), t.outcomes, opts)
	v.AUC, v.AveragePrecision = v.Ranking.AUC(), v.Ranking.AveragePrecision()
	v.AUCInterval = aucInterval(v.Ranking, folds)
	v.Calibration, calibrationErr = metric.Calibrate(ctx, probabilities, t.outcomes, opts)
	v.Signals, signalErr = t.judgeSignals(ctx, true)
	if m.Training.Basis == evaluation.BothClasses {
		m.noteTest(v.Ranking, v.Signals, folds)
	}
	m.Training.Probability = true
	return v, cmp.Or(rankErr, calibrationErr, signalErr)
}

// recovery tests the model on the hidden members of a list and the uniform sample, and notes
// the outcome in it.
func (t *testSet) recovery(ctx context.Context) (*evaluation.Recovery, error) {
	m, folds := t.model, t.folds
	ranking, rankErr := metric.Rank(ctx, t.scores(m.Training.BaseRate), t.outcomes, metric.Options{Threads: t.threads})
	signals, err := t.judgeSignals(ctx, false)
	if err := cmp.Or(rankErr, err); err != nil {
		return nil, err
	}
	m.noteTest(ranking, signals, folds)
	listedAreBad := m.Training.Basis == evaluation.SpamList
	return &evaluation.Recovery{
		Folds: folds, Ranking: ranking, Signals: signals,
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
	m := t.model
	signals, opts := make([]evaluation.Signal, len(m.signals)), metric.Options{Threads: 1}
	return signals, par.Try(ctx, t.threads, len(signals), func(_, j int) error {
		scores := make([]float64, len(t.samples))
		for i, sample := range t.samples {
			scores[i] = m.signals[j].Sense * sample.Signals[j]
		}
		ranking, err := metric.Rank(ctx, scores, t.outcomes, opts)
		signals[j] = evaluation.Signal{Name: m.signals[j].Name, Weight: m.spam.Weights[j], Quality: evaluation.Quality{AUC: ranking.AUC(), AveragePrecision: ranking.AveragePrecision()}}
		if calibrated && err == nil {
			signals[j].Calibration, err = metric.Calibrate(ctx, learn.Alone(t.samples, j), t.outcomes, opts)
		}
		return err
	})
}
