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

// judge measures the settings of one study.
type judge struct {
	Study
	folds [][]uint32 // for AUC; the same in every trial
}

func newJudge(ctx context.Context, s Study) (judge, error) {
	j := judge{Study: s}
	if j.Priors == nil {
		j.Priors = func(g *csr.Graph, share float64) ([]float64, error) {
			return mrf.DegreePriors(ctx, g, share, mrf.Options{Threads: s.Threads})
		}
	}
	if s.Objective == Modularity {
		if s.Graph.Arcs() == 0 {
			return j, errors.New("the graph has no arcs, so no modularity to maximise")
		}
		return j, nil
	}
	good, bad := holdout.Classes(s.Labels, s.Confidence)
	if min(len(good), len(bad)) < foldCount {
		return j, fmt.Errorf("a held-out AUC needs %d good and %d bad labels, but there are %d and %d; add labels or use --objective modularity",
			foldCount, foldCount, len(good), len(bad))
	}
	j.folds = holdout.Deal(good, bad, foldCount, s.Seed)
	return j, nil
}

// evaluate fills in what a setting achieves.
func (j judge) evaluate(ctx context.Context, t Trial) (Trial, error) {
	measure := j.modularity
	if j.Objective == AUC {
		measure = j.heldOutAUC
	}
	outcomes, err := measure(ctx, t)
	t.Value = math.NaN()
	if len(outcomes) > 0 {
		t = outcomes[Best(outcomes)]
	}
	return t, err
}

// modularity returns one outcome for each scoring that the setting gives.
func (j judge) modularity(ctx context.Context, t Trial) ([]Trial, error) {
	labels := j.Labels
	if !math.IsNaN(t.DegreePriors) {
		// On a small graph the lowest shares would give no prior at all.
		t.DegreePriors = min(0.5, max(t.DegreePriors, 1.001/float64(j.Graph.Nodes())))
		var err error
		labels, err = j.Priors(j.Graph, t.DegreePriors)
		if err != nil {
			return nil, err
		}
	}
	scorings, err := j.score(ctx, t, labels)
	if err != nil {
		return nil, err
	}
	var outcomes []Trial
	for _, s := range scorings {
		t.Partition, err = metric.BestSplit(ctx, j.Graph, s.scores, metric.Options{Percentiles: j.Percentiles, Threads: j.Threads})
		if err != nil {
			return nil, err
		}
		t.Minimizer, t.Value = s.minimizer, t.Partition.Modularity(metric.Asymmetric)
		outcomes = append(outcomes, t)
	}
	return outcomes, nil
}

// heldOutAUC is modularity's counterpart for the other objective.
func (j judge) heldOutAUC(ctx context.Context, t Trial) ([]Trial, error) {
	var outcomes []Trial
	for _, fold := range j.folds {
		scorings, err := j.score(ctx, t, holdout.Hide(j.Labels, fold))
		if err != nil || scorings == nil {
			return nil, err
		}
		for i, s := range scorings {
			ranking, err := metric.Rank(ctx, holdout.Pick(s.scores, fold), holdout.Pick(j.Labels, fold), metric.Options{Threads: j.Threads})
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

// scoring is one score a node, the higher the more suspect.
type scoring struct {
	minimizer Minimizer
	scores    []float64
}

// score runs the method. It returns nothing for a walk that did not converge.
func (j judge) score(ctx context.Context, t Trial, labels []float64) ([]scoring, error) {
	if j.Method == MRF {
		lambda, err := mrf.NormalizedLambda(ctx, j.Graph, labels, t.LambdaNorm, mrf.Options{Threads: j.Threads})
		if err != nil {
			return nil, err
		}
		solved, err := mrf.Solve(ctx, mrf.Problem{Graph: j.Graph, Labels: labels, Confidence: j.Confidence, Lambda: lambda},
			mrf.Options{Only: map[Minimizer]mrf.Minimizer{Low: mrf.Low, High: mrf.High}[j.Minimizer], Threads: j.Threads})
		low, high := scoring{Low, solved.Low}, scoring{High, solved.High}
		return map[Minimizer][]scoring{Low: {low}, High: {high}, Either: {low, high}}[j.Minimizer], err
	}
	method := map[Method]rank.Method{PageRank: rank.PageRank, TrustRank: rank.TrustRank, AntiTrustRank: rank.AntiTrustRank}[j.Method]
	walk, err := rank.Solve(ctx, rank.Problem{Graph: j.Graph, Method: method, Labels: labels, Confidence: j.Confidence, Damping: &t.Damping},
		rank.Options{Threads: j.Threads})
	if err != nil || walk.Status != krylov.Converged {
		return nil, err
	}
	if method != rank.AntiTrustRank {
		floats.Scale(-1, walk.Scores) // the order of the paper's 1-π, without its rounding
	}
	return []scoring{{scores: walk.Scores}}, nil
}
