package detect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/metric"
)

// keep returns the labels with at most so many of each class.
func keep(labels []float64, good, bad int) []float64 {
	kept, left := unlabelled(len(labels)), map[float64]int{0: good, 1: bad}
	for u, label := range labels {
		if left[label] > 0 {
			kept[u] = label
			left[label]--
		}
	}
	return kept
}

// withheld returns the truth about the nodes that have no label.
func withheld(truth, labels []float64) []float64 {
	rest := slices.Clone(truth)
	for u, label := range labels {
		if !math.IsNaN(label) {
			rest[u] = math.NaN()
		}
	}
	return rest
}

func TestListsOfOneClass(t *testing.T) {
	const all = math.MaxInt
	web := leakyWeb(t, 3000)
	for _, c := range []struct {
		good, bad int
		basis     evaluation.Basis
		leastAUC  float64
	}{
		{0, all, evaluation.SpamList, 0.95},
		{3, all, evaluation.SpamList, 0.95},
		{12, all, evaluation.BothClasses, 0.95},
		{all, 0, evaluation.TrustedList, 0.8},
		{all, 3, evaluation.TrustedList, 0.8},
	} {
		labels := keep(web.Labels, c.good, c.bad)
		r := scan(t, web.Graph, labels, detect.Options{})
		ranking := must(metric.Rank(t.Context(), r.Scores, withheld(web.Truth, labels), metric.Options{}))
		validated := min(len(r.Good), len(r.Bad)) >= detect.MinLabels
		if r.Model.Training().Basis != c.basis || r.Recovery == nil || (r.Validation != nil) != validated || r.Probability {
			t.Fatalf("%d good and %d spam labels: %+v", len(r.Good), len(r.Bad), r.Model.Training())
		}
		if caught := ranking.At(0.5).Bad; caught < ranking.Total().Bad/3 {
			t.Errorf("%d good and %d spam labels: %d of %d spam nodes are suspects", len(r.Good), len(r.Bad), caught, ranking.Total().Bad)
		}
		if accused := ranking.At(0.5).Good; ranking.AUC() < c.leastAUC || accused > ranking.Total().Good/100 {
			t.Errorf("%d good and %d spam labels: AUC %v, with %d good nodes accused", len(r.Good), len(r.Bad), ranking.AUC(), accused)
		}
	}
}

func TestABlocklistWithTheTrueBaseRateGivesProbabilities(t *testing.T) {
	web := leakyWeb(t, 5000)
	labels := keep(web.Labels, 0, math.MaxInt)
	truth := withheld(web.Truth, labels)
	total := must(metric.Rank(t.Context(), truth, truth, metric.Options{})).Total()
	r := scan(t, web.Graph, labels, detect.Options{BaseRate: total.Precision()})
	if miss := must(metric.Calibrate(t.Context(), r.Scores, truth, metric.Options{})).Error; !r.Probability || miss > 0.03 {
		t.Errorf("the calibration error is %v; called a probability: %v", miss, r.Probability)
	}

	// What the scan says of its hidden labels holds for the spam that it never saw.
	var scores []float64
	for u, label := range truth {
		if !math.IsNaN(label) {
			scores = append(scores, r.Scores[u])
		}
	}
	slices.Sort(scores)
	top := must(metric.Rank(t.Context(), r.Scores, truth, metric.Options{})).At(scores[len(scores)*9/10])
	if found := float64(top.Bad) / float64(total.Bad); math.Abs(found-r.Recovery.InTop10) > 0.1 {
		t.Errorf("%v of the spam is in the top tenth, and the scan said %v", found, r.Recovery.InTop10)
	}
}

func TestARandomListIsNotRecovered(t *testing.T) {
	web := leakyWeb(t, 3000)
	for _, label := range []float64{0, 1} {
		labels := unlabelled(3000)
		for u := 0; u < len(labels); u += 15 {
			labels[u] = label
		}
		r := scan(t, web.Graph, labels, detect.Options{})
		if low := r.Model.Training().AUCInterval[0]; low > 0.5 || r.Recovery.InTop10 > 0.2 || r.Recovery.InTop1 > 0.05 || len(r.Suspects(0.5)) > len(r.Bad) {
			t.Errorf("a list of %v: the interval starts at %v, with %v and %v at the top and %d suspects",
				label, low, r.Recovery.InTop1, r.Recovery.InTop10, len(r.Suspects(0.5)))
		}
	}
}
