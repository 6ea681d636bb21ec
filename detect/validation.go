package detect

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// disputeMargin is how near the opposite class a held-out probability must come
// to dispute a label.
const disputeMargin = 0.1

// Validation is how the model did on labels that were hidden both from the
// signals and from the fit. It speaks for nodes that resemble the labelled ones.
type Validation struct {
	Quality
	// AUCInterval is a 95% interval for the AUC.
	AUCInterval [2]float64
	// Folds is the number of parts that were hidden; 1 is a single split.
	Folds int
	// LabelRate is the share of spam among the labels, at which Calibration is
	// measured. BaseRate is the share that the scores assume.
	LabelRate, BaseRate float64
	// Ranking holds the held-out scores, for curves and for choosing a threshold.
	Ranking metric.Ranking
	// Intercept and the Signals' weights are the linear part of the model that made the
	// scores. Its trees add to that.
	Intercept float64
	Signals   []Signal
	// Disputed lists the labelled nodes that got a held-out probability of 0.9 or
	// more for the opposite class, at LabelRate. Their labels deserve a second look.
	Disputed []uint32
}

// Recovery is how well a model found the hidden members of a list of one class. They are
// compared with a uniform sample of the unlabelled nodes, as nothing is known of the
// other class. So it cannot say how many suspects are innocent, and it also rewards
// whatever else made a node likely to be listed, such as being well known.
type Recovery struct {
	// Folds is the number of parts that were hidden; 1 is a single split.
	Folds int
	// Ranking holds the held-out scores. Beside a spam list the sample counts as good,
	// and beside a trusted list as bad.
	Ranking metric.Ranking
	// InTop1 and InTop10 are the shares of the hidden members that rank among the 1% and
	// the 10% of the sample that are most like their class. Chance gives 0.01 and 0.1.
	InTop1, InTop10 float64
	// Signals are measured on the same nodes. They have no Calibration.
	Signals []Signal
}

// Quality measures held-out scores against the labels.
type Quality struct {
	AUC, AveragePrecision float64
	Calibration           metric.Calibration
}

// Signal is one input of the model.
type Signal struct {
	Name string
	// Weight is the log-odds that the signal adds per standard deviation among the
	// labelled nodes, in the model's linear part. Walks, degrees and sizes enter as
	// logarithms.
	Weight float64
	// Quality is that of the signal alone. It is ranked as its method intends, so
	// an AUC below 0.5 means that it points the other way on this graph. The
	// calibration is that of a model with no other signal.
	Quality
}

// testSet is some examples with the log-odds that they got while they were held out.
type testSet struct {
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
func (t *testSet) scores(m *Model, baseRate float64) []float64 {
	shift := learn.LogOdds(baseRate) - learn.LogOdds(m.training.BaseRate)
	scores := make([]float64, len(t.examples))
	for i, x := range t.examples {
		scores[i] = scoreOf(t.logOdds[i]+shift, x.reached)
	}
	return scores
}

// validate tests a model on the labelled examples, and notes the outcome in it.
func (s *scanner) validate(ctx context.Context, m *Model, t testSet, folds int) (*Validation, error) {
	v := &Validation{Folds: folds, LabelRate: s.prior, BaseRate: m.training.BaseRate, Intercept: m.spam.Intercept}
	opts, probabilities := metric.Options{Threads: s.Threads}, t.scores(m, s.prior)
	for i, x := range t.examples {
		if x.reached && math.Abs(probabilities[i]-math.Round(x.Outcome)) >= 1-disputeMargin {
			v.Disputed = append(v.Disputed, x.node)
		}
	}
	var rankErr, calibrationErr, signalErr error
	v.Ranking, rankErr = metric.Rank(ctx, t.scores(m, v.BaseRate), t.outcomes, opts)
	v.AUC, v.AveragePrecision = v.Ranking.AUC(), v.Ranking.AveragePrecision()
	v.AUCInterval = aucInterval(v.Ranking, folds)
	v.Calibration, calibrationErr = metric.Calibrate(ctx, probabilities, t.outcomes, opts)
	v.Signals, signalErr = s.judgeSignals(ctx, m, t, true)
	if m.training.Basis == BothClasses {
		m.noteTest(v.Ranking, v.Signals, folds)
	}
	m.training.Probability = true
	return v, cmp.Or(rankErr, calibrationErr, signalErr)
}

// recover tests a model on the hidden members of a list and the uniform sample, and notes
// the outcome in it.
func (s *scanner) recover(ctx context.Context, m *Model, t testSet, folds int) (*Recovery, error) {
	ranking, rankErr := metric.Rank(ctx, t.scores(m, m.training.BaseRate), t.outcomes, metric.Options{Threads: s.Threads})
	signals, err := s.judgeSignals(ctx, m, t, false)
	if err := cmp.Or(rankErr, err); err != nil {
		return nil, err
	}
	m.noteTest(ranking, signals, folds)
	listedAreBad := m.training.Basis == SpamList
	return &Recovery{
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
func (s *scanner) judgeSignals(ctx context.Context, m *Model, t testSet, calibrated bool) ([]Signal, error) {
	signals, opts := make([]Signal, len(m.signals)), metric.Options{Threads: 1}
	return signals, par.Try(ctx, s.Threads, len(signals), func(_, j int) error {
		scores := make([]float64, len(t.samples))
		for i, sample := range t.samples {
			scores[i] = m.signals[j].sense * sample.Signals[j]
		}
		ranking, err := metric.Rank(ctx, scores, t.outcomes, opts)
		signals[j] = Signal{m.signals[j].name, m.spam.Weights[j], Quality{AUC: ranking.AUC(), AveragePrecision: ranking.AveragePrecision()}}
		if calibrated && err == nil {
			signals[j].Calibration, err = metric.Calibrate(ctx, learn.Alone(t.samples, j), t.outcomes, opts)
		}
		return err
	})
}
