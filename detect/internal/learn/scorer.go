package learn

import "math"

// Batch is the most rows that a Scorer takes at once. Their levels fit in the
// processor's cache.
const Batch = 256

// Scorer applies a model to batches of rows. It is for one goroutine.
type Scorer struct {
	model *Model
	used  []encoder
	// neutral is each encoder's standard value that adds nothing.
	neutral []float64
	// effects[j][level] is what the trees add on average for a level of encoder j.
	effects [][Levels]float32

	// These describe the last batch.
	table   levelTable
	terms   [][]float64 // the regression's, by row and then encoder
	sums    [Batch]float32
	logOdds [Batch]float64
	// linear and forest are the two parts of logOdds, before the forest is weighed.
	linear, forest [Batch]float64
}

// NewScorer returns a Scorer whose terms are measured from a row of neutral values.
// Nil stands for the means.
func (m *Model) NewScorer(neutral []float64) *Scorer {
	s := &Scorer{model: m, used: encoders(m.Scales), table: newLevelTable(len(m.Scales), Batch)}
	s.neutral = make([]float64, len(s.used))
	for j := range s.used {
		if neutral != nil {
			s.neutral[j] = s.used[j].standard(neutral[s.used[j].signal])
		}
	}
	return s
}

// Score returns the log-odds of at most Batch rows. They last until the next call.
func (s *Scorer) Score(rows [][]float64) []float64 {
	m, start := s.model, s.linearStart()
	for len(s.terms) < len(rows) {
		s.terms = append(s.terms, make([]float64, len(s.used)))
	}
	for i, row := range rows {
		sum, terms := start, s.terms[i]
		for j := range s.used {
			e := &s.used[j]
			terms[j] = m.Weights[e.signal] * (e.standard(row[e.signal]) - s.neutral[j])
			sum += terms[j]
			s.table.levels[e.signal*Batch+i] = e.level(row[e.signal])
		}
		s.linear[i] = sum
	}
	sums := s.sums[:(len(rows)+7)&^7]
	clear(sums)
	for t := range m.Forest.Trees {
		m.Forest.Trees[t].addTo(sums, s.table)
	}
	for i := range rows {
		s.forest[i] = m.Forest.logOdds(sums[i])
		s.logOdds[i] = s.linear[i] + m.ForestWeight*s.forest[i]
	}
	return s.logOdds[:len(rows)]
}

func (s *Scorer) linearStart() float64 {
	sum := s.model.Intercept
	for j := range s.used {
		sum += s.model.Weights[s.used[j].signal] * s.neutral[j]
	}
	return sum
}

// Start returns the log-odds before any signal is known.
func (s *Scorer) Start() float64 {
	return s.linearStart() + s.model.ForestWeight*s.model.Forest.logOdds(0)
}

// Terms returns what each signal adds to Start for a row of the last batch. A tree
// credits each change of its prediction to the signal that it had asked about.
func (s *Scorer) Terms(row int) []float64 {
	terms := make([]float64, len(s.model.Scales))
	for t := range s.model.Forest.Trees {
		s.model.Forest.Trees[t].attribute(terms, s.table, row)
	}
	var sum float64
	for _, term := range terms {
		sum += term
	}
	perUnit := s.logOddsPerUnit(row, sum)
	for signal := range terms {
		terms[signal] *= perUnit
	}
	for j := range s.used {
		terms[s.used[j].signal] += s.terms[row][j]
	}
	return terms
}

// logOddsPerUnit spreads the log-odds that the forest adds to a row evenly over the
// sum of its trees.
func (s *Scorer) logOddsPerUnit(row int, sum float64) float64 {
	if sum == 0 {
		return 0
	}
	return s.model.ForestWeight * (s.forest[row] - s.model.Forest.logOdds(0)) / sum
}

// Strongest returns the signal that pushes a row of the last batch furthest up, for
// the direction 1, or down, for -1. It considers those that pass a test, and returns -1
// if none pushes that way. It takes each question of the trees at its mean effect, which
// is many times faster than Terms.
func (s *Scorer) Strongest(row int, direction float64, considered func(signal int) bool) int {
	if s.effects == nil {
		s.tabulateEffects()
	}
	perUnit := math.Abs(s.logOddsPerUnit(row, float64(s.sums[row])))
	strongest, furthest := -1, 0.0
	for j, term := range s.terms[row] {
		signal := s.used[j].signal
		push := direction * (term + perUnit*float64(s.effects[j][s.table.levels[signal*Batch+row]%Levels]))
		if push > furthest && considered(signal) {
			strongest, furthest = signal, push
		}
	}
	return strongest
}

func (s *Scorer) tabulateEffects() {
	bySignal := make([][Levels]float32, len(s.model.Scales))
	for t := range s.model.Forest.Trees {
		for _, split := range s.model.Forest.Trees[t].Splits {
			for level := range uint8(Levels) {
				answer := 0
				if level > split.Level {
					answer = 1
				}
				bySignal[split.Signal][level] += split.Effects[answer]
			}
		}
	}
	s.effects = make([][Levels]float32, len(s.used))
	for j := range s.used {
		s.effects[j] = bySignal[s.used[j].signal]
	}
}
