package learn

import "math"

// Batch is the most rows that a Scorer takes at once. Their levels fit in the
// processor's cache.
const Batch = 256

// column holds a number for each row of a batch.
type column = [Batch]float64

// weighedEncoder is an encoder with its part in the regression.
type weighedEncoder struct {
	encoder
	// neutral is the standard value that adds nothing.
	neutral, weight float64
}

// Scorer applies a model to batches of rows. It is for one goroutine.
type Scorer struct {
	model *Model
	used  []weighedEncoder
	// forestStart is the forest's log-odds before any question.
	forestStart float64
	// effects[j][level] is what the trees add on average for a level of encoder j.
	effects [][Levels]float64

	// These describe the last batch.
	table levelTable
	// deviations[j][row] is the standard value of encoder j less the neutral one.
	deviations []column
	sums       [Batch]float32
	logOdds    [Batch]float64
	// linear and forest are the two parts of logOdds, before the forest is weighed.
	linear, forest [Batch]float64
}

// NewScorer returns a Scorer whose terms are measured from a row of neutral values.
// Nil stands for the means.
func (m *Model) NewScorer(neutral []float64) *Scorer {
	s := &Scorer{model: m, forestStart: m.Forest.logOdds(0), table: newLevelTable(len(m.Scales), Batch)}
	for _, e := range encoders(m.Scales) {
		weighed := weighedEncoder{encoder: e, weight: m.Weights[e.signal]}
		if neutral != nil {
			weighed.neutral = e.standard(neutral[e.signal])
		}
		s.used = append(s.used, weighed)
	}
	s.deviations = make([]column, len(s.used))
	return s
}

// Score returns the log-odds of at most Batch rows. They last until the next call.
func (s *Scorer) Score(rows [][]float64) []float64 {
	m, start := s.model, s.linearStart()
	for i, row := range rows {
		_ = row[len(m.Scales)-1] // the assembly checks no bounds
		s.linear[i] = start
	}
	for j := range s.used {
		encodeSignal(&s.used[j], rows, &s.deviations[j], &s.linear, s.levels(s.used[j].signal))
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

func (s *Scorer) levels(signal int) *[Batch]uint8 { return (*[Batch]uint8)(s.table.column(signal)) }

func (s *Scorer) linearStart() float64 {
	sum := s.model.Intercept
	for j := range s.used {
		sum += s.used[j].weight * s.used[j].neutral
	}
	return sum
}

// Start returns the log-odds before any signal is known.
func (s *Scorer) Start() float64 {
	return s.linearStart() + s.model.ForestWeight*s.forestStart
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
		terms[s.used[j].signal] += s.used[j].weight * s.deviations[j][row]
	}
	return terms
}

// logOddsPerUnit spreads the log-odds that the forest adds to a row evenly over the
// sum of its trees.
func (s *Scorer) logOddsPerUnit(row int, sum float64) float64 {
	if sum == 0 {
		return 0
	}
	return s.model.ForestWeight * (s.forest[row] - s.forestStart) / sum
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
	var p pushes
	rows := copy(p.directions[:], directions[:len(strongest)])
	for i := range rows {
		p.strongest[i], p.perUnit[i] = -1, math.Abs(s.logOddsPerUnit(i, float64(s.sums[i])))
	}
	for j := range s.used {
		if e := &s.used[j]; senses[e.signal] != 0 {
			comparePushes(&p, rows, e, float64(senses[e.signal]), &s.deviations[j], s.levels(e.signal), &s.effects[j])
		}
	}
	copy(strongest, p.strongest[:rows])
}

func (s *Scorer) tabulateEffects() {
	bySignal := make([][Levels]float64, len(s.model.Scales))
	for t := range s.model.Forest.Trees {
		for _, split := range s.model.Forest.Trees[t].Splits {
			for level := range uint8(Levels) {
				answer := 0
				if level > split.Level {
					answer = 1
				}
				bySignal[split.Signal][level] += float64(split.Effects[answer])
			}
		}
	}
	s.effects = make([][Levels]float64, len(s.used))
	for j := range s.used {
		s.effects[j] = bySignal[s.used[j].signal]
	}
}
