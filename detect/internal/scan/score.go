package scan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxUnknownScore keeps a node that no evidence reaches from making spam the likelier class.
const maxUnknownScore = 0.49

// scoreOf returns the score of a node with some log-odds.
func scoreOf(logOdds float64, reached bool) float64 {
	if !reached {
		return min(learn.Probability(logOdds), maxUnknownScore)
	}
	return learn.Probability(logOdds)
}

// Scores has an entry for each own node.
type Scores struct {
	Values  []float64
	Reasons []signal.Reason
	// Extrapolated is nil if there is no telling which nodes resemble no labelled one.
	Extrapolated []bool
	// Cited gives, for a node whose reason is a feature, the place of that signal in a row.
	// It is nil without features.
	Cited []uint16
}

// scoreAll gives every own node its score and its reason.
func (o *Outcome) scoreAll(ctx context.Context, arcs backend.Backend) error {
	n, settings := arcs.Shard().Own, arcs.Settings()
	o.Values, o.Reasons = mem.Make[float64](n), mem.Make[signal.Reason](n)
	if o.Model != nil && o.Model.familiar != nil {
		o.Extrapolated = mem.Make[bool](n)
	}
	if o.Model != nil && len(o.Model.layout.Features) > 0 {
		o.Cited = mem.Make[uint16](n)
	}
	meter := option.StartMeter(settings.Progress, "scoring", int64(n))
	const taskSize = 8 * learn.Batch
	scorers := make([]*batchScorer, par.Workers(settings.Threads))
	err := par.Run(ctx, settings.Threads, (n+taskSize-1)/taskSize, func(worker, task int) {
		lo, hi := task*taskSize, min(n, (task+1)*taskSize)
		defer meter.Add(int64(hi - lo))
		if o.Model == nil {
			for u := uint32(lo); u < uint32(hi); u++ {
				o.Values[u], o.Reasons[u] = o.Methods.Rule(u).Score()
			}
		} else {
			if scorers[worker] == nil {
				scorers[worker] = newBatchScorer(o.Model, o.Methods, o.evidence)
			}
			for first := lo; first < hi; first += learn.Batch {
				scorers[worker].score(&o.Scores, uint32(first), min(learn.Batch, hi-first))
			}
		}
		for u := uint32(lo); u < uint32(hi); u++ {
			o.Reasons[u] = o.Methods.Qualify(u, o.Reasons[u])
		}
	})
	if err == nil {
		o.applyLabels(arcs.Shard())
	}
	return err
}

// applyLabels moves each labelled node's score to its label, all the way at a confidence of 1.
func (o *Outcome) applyLabels(s *shard.Shard) {
	scorers := make([]*learn.Scorer, len(o.heldOut.models))
	for _, l := range o.Labels.Own() {
		u, global, weight := l.Node, s.Global(l.Node), min(1, l.Confidence)
		if weight < 1 {
			if x := o.heldOut.find(global); x != nil {
				if scorers[x.Part] == nil {
					scorers[x.Part] = o.heldOut.models[x.Part].NewScorer(o.Model.neutral())
				}
				o.Values[u] = scoreOf(scorers[x.Part].Score([][]float64{x.Signals})[0], x.reached)
			}
		}
		o.Values[u] = weight*l.Value + (1-weight)*o.Values[u]
		disputed := false
		if o.Validation != nil {
			_, disputed = slices.BinarySearch(o.Validation.Disputed, global)
		}
		o.Reasons[u] = l.Reason(disputed)
		if o.Extrapolated != nil {
			o.Extrapolated[u] = false
		}
	}
}

// batchScorer scores nodes by a model, for one goroutine.
type batchScorer struct {
	model          *Model
	methods        *signal.Methods
	reader         signal.Reader
	spam, familiar *learn.Scorer
	neutral        []float64
	rows           [learn.Batch][]float64
	reached        [learn.Batch]bool
	// directions holds 1 for a score that went up and -1 for one that went down, and
	// strongest the signal that did most for that, or -1.
	directions [learn.Batch]float64
	strongest  [learn.Batch]int
}

func newBatchScorer(m *Model, methods *signal.Methods, evidence *signal.Evidence) *batchScorer {
	b := &batchScorer{model: m, methods: methods, reader: signal.Reader{Evidence: evidence}, neutral: m.neutral()}
	b.spam = m.spam.NewScorer(b.neutral)
	if m.familiar != nil {
		b.familiar = m.familiar.Model.NewScorer(nil)
	}
	for i := range b.rows {
		b.rows[i] = make([]float64, len(b.neutral))
	}
	return b
}

// score writes the scores and reasons of count nodes, starting at first.
func (b *batchScorer) score(scores *Scores, first uint32, count int) {
	rows, baseRate := b.rows[:count], b.model.Training.BaseRate
	for i, row := range rows {
		b.reached[i] = b.reader.Read(first+uint32(i), first+uint32(i), row)
	}
	for i, logOdds := range b.spam.Score(rows) {
		u := first + uint32(i)
		scores.Values[u] = scoreOf(logOdds, b.reached[i])
		b.directions[i] = math.Copysign(1, scores.Values[u]-min(baseRate, 0.5))
	}
	// Only a value that points the score's way alone is cited. The others correct for
	// correlated signals, and would be baffling as a reason.
	b.spam.Strongest(b.strongest[:count], b.directions[:count], b.model.directions)
	for i, row := range rows {
		switch u, j := first+uint32(i), b.strongest[i]; {
		case !b.reached[i]:
		case j < 0:
			scores.Reasons[u] = signal.WeakEvidence
		case signal.IsRule(b.model.signals[j].Name):
			_, scores.Reasons[u] = b.methods.Rule(u).Score()
			scores.Reasons[u] = cmp.Or(scores.Reasons[u], signal.WeakEvidence)
		default:
			scores.Reasons[u] = b.model.signals[j].Reason(row[j] > b.neutral[j])
			if scores.Cited != nil {
				scores.Cited[u] = uint16(j)
			}
		}
	}
	if b.familiar != nil {
		for i, score := range b.familiar.Score(rows) {
			scores.Extrapolated[first+uint32(i)] = b.reached[i] && score < b.model.familiar.Least
		}
	}
}
