package learn

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Predict returns the log-odds of each sample.
func (m *Model) Predict(samples []Sample, threads int) []float64 {
	const taskSamples = 8 * Batch
	logOdds := make([]float64, len(samples))
	par.Each(threads, (len(samples)+taskSamples-1)/taskSamples, func(_, task int) {
		lo, hi := task*taskSamples, min(len(samples), (task+1)*taskSamples)
		m.scoreEach(samples[lo:hi], func(*Sample) bool { return true }, func(i, row int, scorer *Scorer) { logOdds[lo+i] = scorer.logOdds[row] })
	})
	return logOdds
}

// PredictByPart returns the log-odds that each sample gets from the model of its part.
func PredictByPart(models []Model, samples []Sample, threads int) []float64 {
	logOdds := make([]float64, len(samples))
	par.Each(threads, len(models), func(_, part int) {
		models[part].scoreEach(samples, func(s *Sample) bool { return s.Part == part }, func(i, row int, scorer *Scorer) { logOdds[i] = scorer.logOdds[row] })
	})
	return logOdds
}

// scoreEach scores the chosen samples in batches. It calls use with the index of each, and its row in the scorer's last batch.
func (m *Model) scoreEach(samples []Sample, chosen func(*Sample) bool, use func(i, row int, scorer *Scorer)) {
	var members []int
	for i := range samples {
		if chosen(&samples[i]) {
			members = append(members, i)
		}
	}
	scorer := m.NewScorer(nil)
	for batch := range slices.Chunk(members, Batch) {
		rows := make([][]float64, len(batch))
		for row, i := range batch {
			rows[row] = samples[i].Signals
		}
		scorer.Score(rows)
		for row, i := range batch {
			use(i, row, scorer)
		}
	}
}
