package scan

import (
	"math"
	"slices"
	"sort"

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
	var sorted [2][]float64
	for i, score := range scores {
		sorted[int(t.outcomes[i])] = append(sorted[int(t.outcomes[i])], score)
	}
	slices.Sort(sorted[0])
	slices.Sort(sorted[1])
	for i, score := range scores {
		class := int(t.outcomes[i])
		others := sorted[1-class]
		notAbove := sort.Search(len(others), func(j int) bool { return others[j] > score })
		right := float64(sort.SearchFloat64s(others, score)+notAbove) / float64(2*len(others))
		if class == 0 {
			right = 1 - right
		}
		p[class] = append(p[class], right)
	}
	return p
}

// popularity returns the placements by the measure of popularity that does best, in one of some senses.
func (t *testSet) popularity(senses ...float64) (best placements) {
	total, degree := make([]float64, len(t.examples)), t.model.totalDegree()
	for i := range total {
		total[i] = degree(t.examples[i].Signals)
	}
	column := func(name string) []float64 { return t.column(t.model.placeOf(name)) }
	measures := [][]float64{total, column("in_degree"), column("out_degree"), column("pagerank")}
	tried := make([]placements, len(senses)*len(measures))
	par.Each(t.threads, len(tried), func(_, i int) {
		tried[i] = t.place(floats.ScaleTo(make([]float64, len(total)), senses[i/len(measures)], measures[i%len(measures)]))
	})
	for _, p := range tried {
		if best[1] == nil || p.auc() > best.auc() {
			best = p
		}
	}
	return best
}

// independent returns how many independent examples each class is worth in a mean. It is Kish's effective
// size, so one great cohort among single labels leaves few.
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
