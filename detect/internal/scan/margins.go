package scan

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// placements holds, for the low class and the high one, the share of the other class that each
// example is rightly ordered against. The mean of either is the AUC (DeLong, DeLong and Clarke-Pearson,
// "Comparing the areas under two or more correlated receiver operating characteristic curves").
type placements [2][]float64

func (p placements) auc() float64 { return stat.Mean(p[1], nil) }

// place returns the placements of the examples under some scores. A tie counts as half right.
func (t *testSet) place(scores []float64) (p placements) {
	type entry struct {
		score float64
		// index is that among the examples of its class.
		class, index int32
	}
	var sizes, below [2]int32
	entries := make([]entry, len(scores))
	for i, score := range scores {
		class := int32(t.outcomes[i])
		entries[i] = entry{score, class, sizes[class]}
		sizes[class]++
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.score, b.score) })
	p = placements{make([]float64, sizes[0]), make([]float64, sizes[1])}
	for len(entries) > 0 {
		tied, notAbove := 0, below
		for ; tied < len(entries) && !cmp.Less(entries[0].score, entries[tied].score); tied++ {
			notAbove[entries[tied].class]++
		}
		passed := func(class int) float64 {
			return (float64(below[class]) + float64(notAbove[class])) / (2 * float64(sizes[class]))
		}
		right := [2]float64{1 - passed(1), passed(0)}
		for _, e := range entries[:tied] {
			p[e.class][e.index] = right[e.class]
		}
		entries, below = entries[tied:], notAbove
	}
	return p
}

// reversed returns the placements under the opposite order.
func (p placements) reversed() (opposite placements) {
	for class := range p {
		opposite[class] = make([]float64, len(p[class]))
		for i, right := range p[class] {
			opposite[class][i] = 1 - right
		}
	}
	return opposite
}

// popularity returns the placements under the measure of popularity with the highest AUC. It tries each
// measure in the given senses: 1 ranks popular nodes high, and -1 ranks them low.
func (t *testSet) popularity(senses ...float64) (best placements) {
	column := func(name string) func([]float64) float64 {
		place := t.model.placeOf(name)
		return func(row []float64) float64 { return row[place] }
	}
	measures := []func(row []float64) float64{t.model.totalDegree(), column("in_degree"), column("out_degree"), column("pagerank")}
	tried := make([]placements, len(measures))
	par.Each(t.threads, len(tried), func(_, i int) {
		values := make([]float64, len(t.examples))
		for j := range values {
			values[j] = measures[i](t.examples[j].Signals)
		}
		tried[i] = t.place(values)
	})
	for _, sense := range senses {
		for _, p := range tried {
			if sense < 0 {
				p = p.reversed()
			}
			if best[1] == nil || p.auc() > best.auc() {
				best = p
			}
		}
	}
	return best
}

// independent returns how many independent examples each class is worth in a mean. It is Kish's effective
// size, so one large cohort among single labels leaves few.
func (t *testSet) independent() (counts [2]float64) {
	var sums [2]float64
	for i, x := range t.examples {
		counts[int(t.outcomes[i])]++
		if x.kind == tested {
			sums[int(t.outcomes[i])] += 1 / x.worth
		} else {
			sums[int(t.outcomes[i])]++
		}
	}
	return [2]float64{counts[0] * counts[0] / sums[0], counts[1] * counts[1] / sums[1]}
}

// margins compares the held-out scores with chance, and with popularity.
func (t *testSet) margins() evaluation.Margins {
	const oneSidedZ = 1.645
	model, popular, counts := t.place(t.scores(unchanged)), t.popularity(1, -1), t.independent()
	var variance float64
	for class, count := range counts {
		gains := floats.SubTo(make([]float64, len(model[class])), model[class], popular[class])
		variance += stat.PopVariance(gains, nil) / count
	}
	return evaluation.Margins{
		AUCInterval:     aucInterval(model.auc(), counts[1], counts[0], t.folds),
		PopularityAUC:   popular.auc(),
		BeatsPopularity: model.auc()-popular.auc() > oneSidedZ*math.Sqrt(variance),
	}
}
