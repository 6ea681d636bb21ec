// Package tune searches a detector's hyperparameters with the tree-structured
// Parzen estimator, as section 5 of Hochbaum, Spaen and Velednitsky, "Detecting
// Aberrant Linking Behavior in Directed Networks", does.
//
//	for each trial:
//	    draw a setting: at random for the first third, then from the estimator
//	    run the method, and measure the objective on its scores
//	    tell the estimator the value
//
// The estimator's library also draws from the global generator of math/rand. A
// search is therefore repeatable only if it is the only one running, in a program
// built with //go:debug randseednop=0. That is why this package is not public.
package tune

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand"

	"github.com/c-bata/goptuna"
	"github.com/c-bata/goptuna/tpe"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Method is a detector.
type Method string

// The detectors.
const (
	MRF           Method = "mrf"
	TrustRank     Method = "trustrank"
	AntiTrustRank Method = "antitrustrank"
	PageRank      Method = "pagerank"
)

// Objective is what a search maximises.
type Objective string

// The objectives: asymmetric modularity at the best threshold, and the mean AUC
// on each fifth of the labels when it is hidden.
const (
	Modularity Objective = "modularity"
	AUC        Objective = "auc"
)

// Minimizer says which of the MRF's extreme minimisers gives the scores.
type Minimizer string

// The minimisers. Either tries both and keeps the better.
const (
	Low    Minimizer = "low"
	High   Minimizer = "high"
	Either Minimizer = "either"
)

func (m Method) String() string    { return string(m) }
func (o Objective) String() string { return string(o) }
func (m Minimizer) String() string { return string(m) }

// Study describes a search.
type Study struct {
	Graph *csr.Graph
	// Labels and Confidence are the priors. Without them the priors come from the
	// degrees, and their share is searched too.
	Labels, Confidence []float64
	// Priors, when set, takes the place of mrf.DegreePriors.
	Priors func(g *csr.Graph, share float64) ([]float64, error)

	Method    Method
	Objective Objective
	Minimizer Minimizer
	// Percentiles limits the thresholds as metric.Options describes.
	Percentiles bool

	Trials   int
	Seed     uint64
	Threads  int
	Progress func(stage string, done, total int64)
}

// Trial is one setting and what it achieved. A hyperparameter that the study does
// not have is NaN, and so is the Value of a walk that did not converge.
type Trial struct {
	DegreePriors, LambdaNorm, Damping float64

	Minimizer Minimizer // Low or High, for the MRF
	Value     float64
	Partition metric.Partition // the best one, when the objective is Modularity
}

// The paper's distributions.
var (
	degreePriors = distuv.Uniform{Min: 0.01, Max: 0.5}
	lambdaNorm   = distuv.LogNormal{Mu: 0, Sigma: 2}
	damping      = distuv.Uniform{Min: 0, Max: 1}
)

const (
	// tail is the share cut from each end of a distribution, where λ would be 0 or
	// infinite and the damping 1.
	tail = 1e-4
	// One trial in exploreShare is drawn at random before the estimator takes over.
	exploreShare = 3
)

// Run returns the trials in the order they were made.
func Run(ctx context.Context, s Study) ([]Trial, error) {
	trialEvaluator, err := newEvaluator(ctx, s)
	if err != nil {
		return nil, err
	}
	rand.Seed(int64(s.Seed)) //nolint:staticcheck // the estimator uses the global generator
	sampler := tpe.NewSampler(tpe.SamplerOptionSeed(int64(s.Seed)), tpe.SamplerOptionNumberOfStartupTrials(max(2, s.Trials/exploreShare)))
	study, err := goptuna.CreateStudy("tune", goptuna.StudyOptionSampler(sampler), goptuna.StudyOptionLogger(silent{}))
	if err != nil {
		return nil, err
	}
	var trials []Trial
	meter := option.StartMeter(s.Progress, "trials", int64(s.Trials))
	err = study.Optimize(func(source goptuna.Trial) (loss float64, err error) {
		trial, err := s.draw(source)
		if err == nil {
			trial, err = trialEvaluator.evaluate(ctx, trial)
		}
		trials = append(trials, trial)
		meter.Add(1)
		if math.IsNaN(trial.Value) {
			return math.MaxFloat64, err
		}
		return -trial.Value, err
	}, s.Trials)
	return trials, err
}

// Best returns the index of the first trial with the highest Value.
func Best(trials []Trial) (best int) {
	for i, t := range trials {
		if cmp.Less(trials[best].Value, t.Value) { // NaN is the least
			best = i
		}
	}
	return best
}

// draw asks for the next setting. The estimator works on quantiles, so that its
// uniform prior becomes each hyperparameter's own distribution.
func (s Study) draw(source goptuna.Trial) (Trial, error) {
	var failure error
	ask := func(wanted bool, name string, from distuv.Quantiler) float64 {
		if !wanted {
			return math.NaN()
		}
		q, err := source.SuggestFloat(name, tail, 1-tail)
		failure = errors.Join(failure, err)
		return from.Quantile(q)
	}
	trial := Trial{
		DegreePriors: ask(s.Labels == nil && s.Method != PageRank, "priors", degreePriors),
		LambdaNorm:   ask(s.Method == MRF, "lambda", lambdaNorm),
		Damping:      ask(s.Method != MRF, "damping", damping),
	}
	return trial, failure
}

// silent is a goptuna.Logger that says nothing.
type silent struct{}

func (silent) Debug(string, ...any) {}
func (silent) Info(string, ...any)  {}
func (silent) Warn(string, ...any)  {}
func (silent) Error(string, ...any) {}
