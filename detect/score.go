package detect

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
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

// scoreAll gives every node its score and its reason.
func (r *Result) scoreAll(ctx context.Context) error {
	s := r.evidence.scanner
	n := s.shard.Own
	r.Scores, r.Reasons = mem.Make[float64](n), mem.Make[Reason](n)
	if r.Model != nil && r.Model.familiar != nil {
		r.Extrapolated = mem.Make[bool](n)
	}
	if len(s.features.encodings) > 0 {
		r.cited = mem.Make[uint16](n)
	}
	meter := option.StartMeter(s.Progress, "scoring", int64(n))
	const taskSize = 8 * learn.Batch
	judges := make([]*judge, par.Workers(s.Threads))
	err := par.Run(ctx, s.Threads, (n+taskSize-1)/taskSize, func(worker, task int) {
		lo, hi := task*taskSize, min(n, (task+1)*taskSize)
		if r.Model == nil {
			for u := uint32(lo); u < uint32(hi); u++ {
				r.Scores[u], r.Reasons[u] = r.evidence.ruleTerms(u).judge()
			}
		} else {
			if judges[worker] == nil {
				judges[worker] = newJudge(r)
			}
			for first := lo; first < hi; first += learn.Batch {
				judges[worker].scoreBatch(uint32(first), min(learn.Batch, hi-first))
			}
		}
		meter.Add(int64(hi - lo))
	})
	if err == nil {
		r.applyLabels()
	}
	return err
}

// applyLabels moves each labelled node's score to its label, all the way at a confidence of 1.
func (r *Result) applyLabels() {
	s := r.evidence.scanner
	scorers := make([]*learn.Scorer, len(r.heldOut.models))
	for _, l := range s.ownLabels() {
		u, global, weight := l.node, s.shard.Global(l.node), min(1, l.confidence)
		if x := r.heldOut.find(global); x != nil && weight < 1 {
			if scorers[x.Part] == nil {
				scorers[x.Part] = r.heldOut.models[x.Part].NewScorer(r.Model.neutral())
			}
			r.Scores[u] = scoreOf(scorers[x.Part].Score([][]float64{x.Signals})[0], x.reached)
		}
		r.Scores[u] = weight*l.value + (1-weight)*r.Scores[u]
		disputed := false
		if r.Validation != nil {
			_, disputed = slices.BinarySearch(r.Validation.Disputed, global)
		}
		r.Reasons[u] = labelReason(l.class(), disputed)
		if r.Extrapolated != nil {
			r.Extrapolated[u] = false
		}
	}
}

// judge scores nodes by a result's model, for one goroutine.
type judge struct {
	*Result
	reader         reader
	spam, familiar *learn.Scorer
	neutral        []float64
	rows           [learn.Batch][]float64
	reached        [learn.Batch]bool
	// directions holds 1 for a score that went up and -1 for one that went down, and
	// strongest the signal that did most for that, or -1.
	directions [learn.Batch]float64
	strongest  [learn.Batch]int
}

func newJudge(r *Result) *judge {
	j := &judge{Result: r, reader: reader{evidence: r.evidence}, neutral: r.Model.neutral()}
	j.spam = r.Model.spam.NewScorer(j.neutral)
	if r.Model.familiar != nil {
		j.familiar = r.Model.familiar.Model.NewScorer(nil)
	}
	for i := range j.rows {
		j.rows[i] = make([]float64, len(j.neutral))
	}
	return j
}

func (j *judge) scoreBatch(first uint32, count int) {
	rows, baseRate := j.rows[:count], j.Model.training.BaseRate
	for i, row := range rows {
		j.reached[i] = j.reader.read(first+uint32(i), first+uint32(i), row)
	}
	for i, logOdds := range j.spam.Score(rows) {
		u := first + uint32(i)
		j.Scores[u] = scoreOf(logOdds, j.reached[i])
		j.directions[i] = math.Copysign(1, j.Scores[u]-min(baseRate, 0.5))
	}
	// Only a value that points the score's way alone is cited. The others correct for
	// correlated signals, and would be baffling as a Reason.
	j.spam.Strongest(j.strongest[:count], j.directions[:count], j.Model.directions)
	for i, row := range rows {
		if j.reached[i] {
			j.cite(first+uint32(i), j.strongest[i], row)
		}
	}
	if j.familiar != nil {
		for i, score := range j.familiar.Score(rows) {
			j.Extrapolated[first+uint32(i)] = j.reached[i] && score < j.Model.familiar.Least
		}
	}
}

// cite makes a signal, or none for -1, the reason of the node that has a row.
func (j *judge) cite(u uint32, strongest int, row []float64) {
	if strongest < 0 {
		j.Reasons[u] = weakEvidence
		return
	}
	j.Reasons[u] = signalReason(strongest, row[strongest] > j.neutral[strongest])
	if strongest >= builtInSignals {
		j.cited[u] = uint16(strongest)
	}
}
