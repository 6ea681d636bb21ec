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
	table levelTable
	// deviations[j][row] is the standard value of encoder j less the neutral one.
	deviations [][Batch]float64
	sums       [Batch]float32
	logOdds    [Batch]float64
	// linear and forest are the two parts of logOdds, before the forest is weighed.
	linear, forest [Batch]float64
}

// NewScorer returns a Scorer whose terms are measured from a row of neutral values.
// Nil stands for the means.
func (m *Model) NewScorer(neutral []float64) *Scorer {
	s := &Scorer{model: m, used: encoders(m.Scales), table: newLevelTable(len(m.Scales), Batch)}
	s.neutral, s.deviations = make([]float64, len(s.used)), make([][Batch]float64, len(s.used))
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
	for i := range rows {
		s.linear[i] = start
	}
	for j := range s.used {
		s.encodeColumn(j, rows)
	}
	sums := s.sums[:wholeGroups(len(rows))]
	clear(sums)
	addTrees(sums, m.Forest.Trees, s.table)
	for i := range rows {
		s.forest[i] = m.Forest.logOdds(sums[i])
		s.logOdds[i] = s.linear[i] + m.ForestWeight*s.forest[i]
	}
	return s.logOdds[:len(rows)]
}

// encodeColumn finds the deviations and the levels of one encoder, and adds its terms.
func (s *Scorer) encodeColumn(j int, rows [][]float64) {
	e, neutral := s.used[j], s.neutral[j]
	weight, deviations, levels := s.model.Weights[e.signal], &s.deviations[j], (*[Batch]uint8)(s.table.column(e.signal))
	for i, row := range rows[:min(len(rows), Batch)] {
		x := row[e.signal]
		deviation := e.standard(x) - neutral
		deviations[i], levels[i] = deviation, e.level(x)
		s.linear[i] += weight * deviation
	}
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
		terms[s.used[j].signal] += s.model.Weights[s.used[j].signal] * s.deviations[j][row]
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

// Strongest finds the signal that pushes each row of the last batch furthest up, if the row's
// direction is 1, or down, for -1. It considers only signals whose value lies that way from the
// neutral one, where senses has 1 for a signal whose high values point up, -1 for one whose low
// values do, and otherwise 0. It sets -1 if none pushes that way. It takes each question of
// the trees at its mean effect, which is many times faster than Terms.
func (s *Scorer) Strongest(strongest []int, directions []float64, senses []int) {
	if s.effects == nil {
		s.tabulateEffects()
	}
	rows := min(len(strongest), Batch)
	var signs, perUnit [Batch]float64
	for i := range rows {
		signs[i], perUnit[i] = directions[i], math.Abs(s.logOddsPerUnit(i, float64(s.sums[i])))
	}
	// Positive numbers are ordered as their bits are. A key is the bits of a push, with the
	// last replaced by the signal, so the greatest key is found without a branch.
	const signalBits = 1<<16 - 1
	var keys [Batch]int64
	for j := range s.used {
		signal := s.used[j].signal
		weight, sense := s.model.Weights[signal], float64(senses[signal])
		deviations, effects, levels := &s.deviations[j], &s.effects[j], (*[Batch]uint8)(s.table.column(signal))
		for i := range rows {
			push := signs[i] * (weight*deviations[i] + perUnit[i]*float64(effects[levels[i]%Levels]))
			pointing := signs[i] * sense * deviations[i]
			// The lesser of the two is positive only if both are.
			considered := min(int64(math.Float64bits(pointing)), int64(math.Float64bits(push)))
			key := int64(math.Float64bits(push))&^signalBits | int64(signalBits-signal)
			if considered <= 0 {
				key = 0
			}
			keys[i] = max(keys[i], key)
		}
	}
	for i, key := range keys[:rows] {
		strongest[i] = signalBits - int(key&signalBits)
		if key == 0 {
			strongest[i] = -1
		}
	}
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
