package tune

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/krylov"
)

const foldCount = 5

// evaluator measures the settings of one study.
type evaluator struct {
	Study
	folds [][]uint32 // for AUC; the same in every trial
}

func newEvaluator(ctx context.Context, s Study) (evaluator, error) {
	e := evaluator{Study: s}
	if e.Priors == nil {
		e.Priors = func(g *csr.Graph, share float64) ([]float64, error) {
			return mrf.DegreePriors(ctx, g, share, mrf.Options{Threads: s.Threads})
		}
	}
	if s.Objective == Modularity {
		if s.Graph.Arcs() == 0 {
			return e, errors.New("the graph has no arcs, so no modularity to maximise")
		}
		return e, nil
	}
	good, bad := holdout.Classes(s.Labels, s.Confidence)
	if min(len(good), len(bad)) < foldCount {
		return e, fmt.Errorf("a held-out AUC needs %d good and %d bad labels, but there are %d and %d; add labels or use --objective modularity",
			foldCount, foldCount, len(good), len(bad))
	}
	e.folds = holdout.Deal(good, bad, foldCount, s.Seed)
	return e, nil
}

// evaluate fills in what a setting achieves.
func (e evaluator) evaluate(ctx context.Context, t Trial) (Trial, error) {
	measure := e.modularity
	if e.Objective == AUC {
		measure = e.heldOutAUC
	}
	outcomes, err := measure(ctx, t)
	t.Value = math.NaN()
	if len(outcomes) > 0 {
		t = outcomes[Best(outcomes)]
	}
	return t, err
}

// modularity returns one outcome for each scoring that the setting gives.
func (e evaluator) modularity(ctx context.Context, t Trial) ([]Trial, error) {
	labels := e.Labels
	if !math.IsNaN(t.DegreePriors) {
		// On a small graph the lowest shares would give no prior at all.
		t.DegreePriors = min(0.5, max(t.DegreePriors, 1.001/float64(e.Graph.Nodes())))
		var err error
		labels, err = e.Priors(e.Graph, t.DegreePriors)
		if err != nil {
			return nil, err
		}
	}
	scorings, err := e.score(ctx, t, labels)
	if err != nil {
		return nil, err
	}
	var outcomes []Trial
	for _, s := range scorings {
		t.Partition, err = metric.BestSplit(ctx, e.Graph, s.scores, metric.Options{Percentiles: e.Percentiles, Threads: e.Threads})
		if err != nil {
			return nil, err
		}
		t.Minimizer = s.minimizer
		t.Value = t.Partition.Modularity(metric.Asymmetric)
		outcomes = append(outcomes, t)
	}
	return outcomes, nil
}

// heldOutAUC returns one outcome for each scoring, with its mean AUC over the folds.
func (e evaluator) heldOutAUC(ctx context.Context, t Trial) ([]Trial, error) {
	var outcomes []Trial
	for _, fold := range e.folds {
		scorings, err := e.score(ctx, t, holdout.Hide(e.Labels, fold))
		if err != nil || scorings == nil {
			return nil, err
		}
		for i, s := range scorings {
			ranking, err := metric.Rank(ctx, holdout.Pick(s.scores, fold), holdout.Pick(e.Labels, fold), metric.Options{Threads: e.Threads})
			if err != nil {
				return nil, err
			}
			t.Minimizer = s.minimizer
			if i == len(outcomes) {
				outcomes = append(outcomes, t)
			}
			outcomes[i].Value += ranking.AUC() / foldCount
		}
	}
	return outcomes, nil
}

// scoring is a score for each node. A higher score is more suspect.
type scoring struct {
	minimizer Minimizer
	scores    []float64
}

// score runs the method. It returns nothing for a walk that did not converge.
func (e evaluator) score(ctx context.Context, t Trial, labels []float64) ([]scoring, error) {
	if e.Method == MRF {
		lambda, err := mrf.NormalizedLambda(ctx, e.Graph, labels, t.LambdaNorm, mrf.Options{Threads: e.Threads})
		if err != nil {
			return nil, err
		}
		only := map[Minimizer]mrf.Minimizer{Low: mrf.Low, High: mrf.High}[e.Minimizer] // zero, for both, if Either
		solved, err := mrf.Solve(ctx, mrf.Problem{Graph: e.Graph, Labels: labels, Confidence: e.Confidence, Lambda: lambda},
			mrf.Options{Only: only, Threads: e.Threads})
		low := scoring{Low, solved.Low}
		high := scoring{High, solved.High}
		wanted := map[Minimizer][]scoring{Low: {low}, High: {high}, Either: {low, high}}
		return wanted[e.Minimizer], err
	}
	method := map[Method]rank.Method{PageRank: rank.PageRank, TrustRank: rank.TrustRank, AntiTrustRank: rank.AntiTrustRank}[e.Method]
	walk, err := rank.Solve(ctx, rank.Problem{Graph: e.Graph, Method: method, Labels: labels, Confidence: e.Confidence, Damping: &t.Damping},
		rank.Options{Threads: e.Threads})
	if err != nil || walk.Status != krylov.Converged {
		return nil, err
	}
	if method != rank.AntiTrustRank {
		floats.Scale(-1, walk.Scores) // the order of the paper's 1-π, without its rounding
	}
	return []scoring{{scores: walk.Scores}}, nil
}
