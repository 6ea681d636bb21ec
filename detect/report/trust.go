package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

const strongAUC, usefulAUC = 0.9, 0.75

// AUCInterval returns a 95% interval for the AUC. It is Hanley and McNeil's, with
// two imagined labels of each class at chance, as in Agresti and Coull's interval
// for a proportion, so that a perfect AUC on a few labels is not taken as certain.
func AUCInterval(r metric.Ranking) (low, high float64) {
	const z, imagined = 1.96, 2
	auc, bad, good := r.AUC(), float64(r.Total().Bad), float64(r.Total().Good)
	a := (auc*min(bad, good) + imagined/2) / (min(bad, good) + imagined)
	variance := a * (1 - a) * (1 + (bad-1)*(1-a)/(2-a) + (good-1)*a/(1+a)) / (bad * good)
	margin := z * math.Sqrt(variance)
	return max(0, min(a-margin, auc)), min(1, max(a+margin, auc))
}

// Verdict says in a word or two how well the scores separate the classes. It goes
// by the low end of the interval, so that few labels earn no praise.
func (f *Findings) Verdict() string {
	if f.Validation == nil {
		return "Not validated"
	}
	switch low, _ := AUCInterval(f.Validation.Ranking); {
	case low >= strongAUC:
		return "Strong"
	case low >= usefulAUC:
		return "Useful"
	case low > 0.5:
		return "Weak"
	}
	return "No better than chance"
}

// Trust returns a few sentences on how far to trust the scores.
func (f *Findings) Trust() []string {
	v := f.Validation
	if v == nil {
		return f.ruleCaveats()
	}
	total, flagged := v.Ranking.Total(), v.Ranking.At(f.Threshold)
	low, high := AUCInterval(v.Ranking)
	best := bySeparation(v.Signals)[0]
	sentences := []string{
		fmt.Sprintf("%s: AUC %.3f on %s hidden labels (95%% interval %.2f to %.2f; 0.5 is chance). The best single signal, %s, has %.3f.",
			f.Verdict(), v.AUC, human.Count(total.Bad+total.Good), low, high, best.Name, max(best.AUC, 1-best.AUC)),
		fmt.Sprintf("A threshold of %v caught %s of %s hidden spam nodes and wrongly flagged %s of %s good ones.",
			f.Threshold, human.Count(flagged.Bad), human.Count(total.Bad), human.Count(flagged.Good), human.Count(total.Good)),
	}
	if low <= 0.5 {
		return append(sentences, "Do not act on these scores: the labels are too few, or the links say nothing about them.")
	}
	if v.BaseRate == v.LabelRate {
		return append(sentences, fmt.Sprintf("Scores are probabilities that assume %s spam, as in the labels; --base-rate changes that.", human.Percent(v.BaseRate)))
	}
	return append(sentences, fmt.Sprintf("Scores are probabilities, corrected from %s spam among the labels to %s among all nodes.", human.Percent(v.LabelRate), human.Percent(v.BaseRate)))
}

func (f *Findings) ruleCaveats() []string {
	basis := "farms, TrustRank and AntiTrustRank"
	switch {
	case len(f.Good)+len(f.Bad) == 0:
		basis = "farms alone"
	case len(f.Good) == 0:
		basis = "farms and AntiTrustRank"
	case len(f.Bad) == 0:
		basis = "farms and TrustRank"
	}
	return []string{
		fmt.Sprintf("The score is not a probability and is not validated: it is a fixed rule over %s. Honest sites that link nowhere else look like farms too.", basis),
		fmt.Sprintf("With --labels for at least %d good and %d spam nodes, scan learns which signals work on this graph and measures itself.", detect.MinLabels, detect.MinLabels),
	}
}

// bySeparation orders signals by how far their AUC lies from chance, furthest first.
func bySeparation(signals []detect.Signal) []detect.Signal {
	return slices.SortedStableFunc(slices.Values(signals), func(a, b detect.Signal) int {
		return cmp.Compare(math.Abs(b.AUC-0.5), math.Abs(a.AUC-0.5))
	})
}

// Reliable reports whether the validation gives grounds to act on the scores.
func (f *Findings) Reliable() bool {
	if f.Validation == nil {
		return false
	}
	low, _ := AUCInterval(f.Validation.Ranking)
	return low >= usefulAUC
}
