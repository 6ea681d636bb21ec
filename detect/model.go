package detect

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/metric"
)

// Model turns a node's signals into a score. Scan fits one, Write and ReadModel keep it,
// and Options.Model applies it to another graph. It holds no labels and no names of
// nodes, and is safe for concurrent use.
type Model struct {
	training            Training
	damping, lambdaNorm float64
	// named says whether the nodes had Domains.
	named     bool
	encodings []encoding
	signals   []signal
	// directions holds, for each signal, 1 if high values alone pointed to spam, -1 if low
	// ones did, and otherwise 0.
	directions []int

	spam     learn.Model
	familiar *familiarity // nil if all kinds of node had labels
}

// Training says how a Model was fitted, and how it did then.
type Training struct {
	Basis Basis
	// Good and Bad count the labels.
	Good, Bad int
	// BaseRate is the share of spam that the scores assume. Unless one was given, it is the
	// share among the labels for BothClasses. It is as many again as are listed for a
	// SpamList and 2% for a TrustedList, or the share of nodes in unusual farms and blocks if
	// that is more and the list bears them out.
	BaseRate float64
	// Probability says whether the scores are probabilities, as in Result.
	Probability bool
	// AUC is that of the Validation for BothClasses, and otherwise of the Recovery.
	// AUCInterval is its 95% interval.
	AUC         float64
	AUCInterval [2]float64
}

// Training returns how the model was fitted.
func (m *Model) Training() Training { return m.training }

// noteTest keeps what a test found of the model and of each signal.
func (m *Model) noteTest(ranking metric.Ranking, signals []Signal, folds int) {
	m.training.AUC, m.training.AUCInterval = ranking.AUC(), aucInterval(ranking, folds)
	m.directions = make([]int, len(signals))
	for j, signal := range signals {
		m.directions[j] = cmp.Compare(m.signals[j].sense*(signal.AUC-0.5), 0)
	}
}

// suits refuses a scan that lacks something that the model was fitted with.
func (m *Model) suits(s *scanner, p Problem) error {
	switch {
	case m.signals == nil:
		return errors.New("the model is empty; take one from a scan's result, or from ReadModel")
	case m.training.Bad > 0 && len(s.bad) == 0:
		return errors.New("the model measures how near a node is to known spam, but no node is labelled spam; give it labels of the kinds that it was fitted with")
	case m.training.Good > 0 && len(s.good) == 0:
		return errors.New("the model measures how near a node is to good nodes, but none is labelled good; give it labels of the kinds that it was fitted with")
	case m.named && p.Domains == nil:
		return errors.New("the model was fitted to hosts or URLs, and these nodes are neither")
	case s.Damping != nil && *s.Damping != m.damping:
		return fmt.Errorf("the model was fitted with a damping factor of %v, not %v", m.damping, *s.Damping)
	case s.LambdaNorm != 0 && s.LambdaNorm != m.lambdaNorm:
		return fmt.Errorf("the model was fitted with a norm of lambda of %v, not %v", m.lambdaNorm, s.LambdaNorm)
	}
	for _, e := range m.encodings {
		if err := p.hasFeature(e); err != nil {
			return err
		}
	}
	return nil
}

// atBaseRate returns the model with its odds corrected to another base rate, unless that is 0.
func (m *Model) atBaseRate(baseRate float64) *Model {
	if baseRate == 0 {
		return m
	}
	moved := *m
	moved.spam = m.spam.Calibrated(learn.Line{Slope: 1, Intercept: learn.LogOdds(baseRate) - learn.LogOdds(m.training.BaseRate)})
	moved.training.BaseRate, moved.training.Probability = baseRate, true
	return &moved
}

// neutral returns the row of signals that say nothing.
func (m *Model) neutral() []float64 {
	row := make([]float64, len(m.signals))
	for j := range row {
		row[j] = m.signals[j].neutral(m.spam.Scales[j].Mean)
	}
	return row
}
