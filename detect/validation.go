package detect

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/logistic"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// disputeMargin is how near the opposite class a held-out probability must come
// to dispute a label.
const disputeMargin = 0.1

// Validation is how the model did on labels that were hidden both from the
// signals and from the fit. It speaks for nodes that resemble the labelled ones.
type Validation struct {
	Quality
	// Folds is the number of parts that were hidden; 1 is a single split.
	Folds int
	// LabelRate is the share of spam among the labels, at which Calibration is
	// measured. BaseRate is the share that the scores assume.
	LabelRate, BaseRate float64
	// Ranking holds the held-out scores, for curves and for choosing a threshold.
	Ranking metric.Ranking
	// Intercept and the Signals' weights are the model that made the scores.
	Intercept float64
	Signals   []Signal
	// Disputed lists the labelled nodes that got a held-out probability of 0.9 or
	// more for the opposite class, at LabelRate. Their labels deserve a second look.
	Disputed []uint32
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
	// labelled nodes. Walks, degrees and sizes enter as logarithms.
	Weight float64
	// Quality is that of the signal alone. It is ranked as its method intends, so
	// an AUC below 0.5 means that it points the other way on this graph. The
	// calibration is that of a model with no other signal.
	Quality
}

// course is the examples as the fits and the measures need them.
type course struct {
	examples []example
	samples  []logistic.Sample
	labels   []float64
	parts    int
	threads  int
}

// learn fits the model to held-out signals, validates it, and enters both in r.
func (s *scanner) learn(ctx context.Context, r *Result) (err error) {
	folds := s.dealFolds()
	r.examples, err = s.holdOut(ctx, folds)
	if err != nil {
		return err
	}
	c := course{examples: r.examples, threads: s.Threads}
	for _, x := range r.examples {
		features := x.values.features()
		c.samples = append(c.samples, logistic.Sample{Features: features[:], Outcome: s.Labels[x.node], Weight: s.confidence(x.node)})
		c.labels, c.parts = append(c.labels, s.Labels[x.node]), max(c.parts, x.part+1)
	}

	v := &Validation{Folds: len(folds), LabelRate: s.prior, BaseRate: cmp.Or(s.BaseRate, s.prior), Signals: make([]Signal, signalCount)}
	meter := option.StartMeter(s.Progress, "fitting and validating", int64(signalCount))
	err = par.Try(ctx, s.Threads, int(signalCount), func(_, i int) (err error) {
		v.Signals[i].Quality, err = c.judgeSignal(ctx, signal(i))
		meter.Add(1)
		return err
	})
	if err != nil {
		return err
	}
	fit, err := logistic.Fit(ctx, c.samples)
	if err != nil {
		return err
	}
	r.model, r.Validation = newModel(fit, v), v
	v.Intercept = fit.Intercept + r.model.shift
	for i, f := range fit.Features {
		v.Signals[i].Name, v.Signals[i].Weight = catalogue[i].name, f.Weight
	}
	return c.judgeModel(ctx, v)
}

func (c course) judgeSignal(ctx context.Context, s signal) (Quality, error) {
	fits, err := c.crossFit(ctx, s, s+1)
	if err != nil {
		return Quality{}, err
	}
	scores, probabilities := make([]float64, len(c.examples)), make([]float64, len(c.examples))
	for i, x := range c.examples {
		scores[i] = catalogue[s].sense * x.values[s]
		probabilities[i] = logistic.Probability(fits[x.part].LogOdds(c.samples[i].Features[s:]))
	}
	quality, _, err := c.measure(ctx, scores, probabilities)
	return quality, err
}

// judgeModel gives every example the model that judges it, and completes the validation.
func (c course) judgeModel(ctx context.Context, v *Validation) error {
	fits, err := c.crossFit(ctx, 0, signalCount)
	if err != nil {
		return err
	}
	judges := make([]*model, c.parts)
	for part, fit := range fits {
		judges[part] = newModel(fit, v)
	}
	scores, probabilities := make([]float64, len(c.examples)), make([]float64, len(c.examples))
	for i := range c.examples {
		x := &c.examples[i]
		x.model = judges[x.part]
		scores[i], _ = x.model.judge(&x.values)
		probabilities[i] = unknownScore(v.LabelRate)
		if x.values.reached() {
			probabilities[i] = logistic.Probability(x.model.fit.LogOdds(c.samples[i].Features))
			x.disputed = math.Abs(probabilities[i]-math.Round(c.labels[i])) >= 1-disputeMargin
		}
		if x.disputed {
			v.Disputed = append(v.Disputed, x.node)
		}
	}
	v.Quality, v.Ranking, err = c.measure(ctx, scores, probabilities)
	return err
}

func (c course) measure(ctx context.Context, scores, probabilities []float64) (Quality, metric.Ranking, error) {
	ranking, rankErr := metric.Rank(ctx, scores, c.labels, metric.Options{Threads: c.threads})
	calibration, err := metric.Calibrate(ctx, probabilities, c.labels, metric.Options{Threads: c.threads})
	return Quality{ranking.AUC(), ranking.AveragePrecision(), calibration}, ranking, cmp.Or(rankErr, err)
}

// crossFit returns for each part a fit to the other parts, on the signals from first up to end.
func (c course) crossFit(ctx context.Context, first, end signal) ([]logistic.Model, error) {
	fits := make([]logistic.Model, c.parts)
	for part := range fits {
		var training []logistic.Sample
		for i, sample := range c.samples {
			if c.examples[i].part != part {
				sample.Features = sample.Features[first:end]
				training = append(training, sample)
			}
		}
		var err error
		fits[part], err = logistic.Fit(ctx, training)
		if err != nil {
			return nil, err
		}
	}
	return fits, nil
}
