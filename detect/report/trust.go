package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

const strongAUC, usefulAUC = 0.9, 0.75

const doNotAct = "Do not act on these scores: the labels are too few, or the links say nothing about them."

// tested returns the low end of the interval of the model's AUC, and whether it was
// measured on labels of both classes. There must be a model.
func (r *Report) tested() (low float64, bothClasses bool) {
	if v := r.result.Validation; v != nil {
		return v.AUCInterval[0], true
	}
	t := r.result.Model.Training()
	return t.AUCInterval[0], t.Basis == evaluation.BothClasses
}

func (r *Report) noBetterThanChance() bool {
	if r.result.Model == nil {
		return false
	}
	low, _ := r.tested()
	return low <= 0.5
}

// Verdict says in a few words how well the scores separate the classes. It goes by the
// low end of the AUC's interval, so that few labels earn no praise.
func (r *Report) Verdict() string {
	if r.result.Model == nil {
		return "Not validated"
	}
	switch low, bothClasses := r.tested(); {
	case r.noBetterThanChance():
		return "No better than chance"
	case !bothClasses:
		return "Partly validated"
	case low >= strongAUC:
		return "Strong"
	case low >= usefulAUC:
		return "Useful"
	}
	return "Weak"
}

// Reliable reports whether a test on both classes gives grounds to act on the scores.
func (r *Report) Reliable() bool {
	if r.result.Model == nil {
		return false
	}
	low, bothClasses := r.tested()
	return bothClasses && low >= usefulAUC
}

// Trust returns a few sentences on how far to trust the scores. The first can stand alone.
func (r *Report) Trust() []string {
	res := &r.result
	var sentences []string
	switch {
	case res.Model == nil:
		return r.ruleCaveats()
	case res.Validation != nil:
		sentences = r.describeValidation()
	case res.Recovery == nil:
		t := res.Model.Training()
		sentences = []string{fmt.Sprintf("%s when the model was fitted: AUC %.3f (95%% interval %.2f to %.2f; 0.5 is chance), on %s. This scan did not test it again.",
			r.Verdict(), t.AUC, t.AUCInterval[0], t.AUCInterval[1], describeLabels(t))}
	}
	if res.Recovery != nil {
		sentences = append(sentences, r.describeRecovery()...)
	}
	if r.noBetterThanChance() {
		return append(sentences, doNotAct)
	}
	return append(sentences, r.describeScale())
}

func describeLabels(t evaluation.Training) string {
	switch t.Basis {
	case evaluation.SpamList:
		return fmt.Sprintf("a list of %s against unlabelled ones", human.Plural(t.Bad, "spam node"))
	case evaluation.TrustedList:
		return fmt.Sprintf("a list of %s against unlabelled ones", human.Plural(t.Good, "trusted node"))
	}
	return human.Plural(t.Good+t.Bad, "label")
}

func (r *Report) describeValidation() []string {
	v := r.result.Validation
	total, flagged := v.Ranking.Total(), v.Ranking.At(r.threshold)
	best := bySeparation(v.Signals)[0]
	return []string{
		fmt.Sprintf("%s: AUC %.3f on %s hidden labels (95%% interval %.2f to %.2f; 0.5 is chance). The best single signal, %s, has %.3f.",
			r.Verdict(), v.AUC, human.Count(total.Bad+total.Good), v.AUCInterval[0], v.AUCInterval[1], best.Name, max(best.AUC, 1-best.AUC)),
		fmt.Sprintf("A threshold of %v caught %s of %s hidden spam nodes and wrongly flagged %s of %s good ones.",
			r.threshold, human.Count(flagged.Bad), human.Count(total.Bad), human.Count(flagged.Good), human.Count(total.Good)),
	}
}

func (r *Report) describeRecovery() []string {
	found := r.result.Recovery
	hidden, end := human.Plural(found.Ranking.Total().Bad, "hidden spam node"), "top"
	assumed := "It learnt from the spam list, presuming that most unlabelled nodes are good, and much-linked ones above all."
	lacking := "good"
	if r.result.Model.Training().Basis == evaluation.TrustedList {
		hidden, end = human.Plural(found.Ranking.Total().Good, "hidden trusted node"), "bottom"
		assumed = "It learnt from the trusted list, so a high score means unlike the trusted nodes, which honest ones can be too."
		lacking = "spam"
	}
	recovered := fmt.Sprintf("f %s, %s rank in the %s 1%% of all nodes and %s in the %[3]s 10%%.", hidden, human.Percent(found.InTop1), end, human.Percent(found.InTop10))
	if r.result.Validation != nil {
		return []string{"O" + recovered, assumed}
	}
	return []string{
		r.Verdict() + ": o" + recovered,
		fmt.Sprintf("%s It takes %d %s labels to measure how many suspects are innocent.", assumed, detect.MinLabels, lacking),
	}
}

// describeScale says whether the scores are probabilities, and what they assume.
func (r *Report) describeScale() string {
	t, v := r.result.Model.Training(), r.result.Validation
	rate := human.Percent(t.BaseRate)
	switch {
	case !r.result.Probability:
		return fmt.Sprintf("Scores rank the nodes, and are not probabilities: they rest on a cautious estimate that %s of the nodes are spam. If more is, too few are suspects; --base-rate gives the true share.", rate)
	case t.Basis != evaluation.BothClasses:
		return fmt.Sprintf("Scores are probabilities if %s of the nodes are spam and the list is a fair sample of its class; --base-rate changes that share.", rate)
	case v == nil:
		return fmt.Sprintf("Scores are probabilities that assume %s spam; --base-rate changes that.", rate)
	case v.BaseRate == v.LabelRate:
		return fmt.Sprintf("Scores are probabilities that assume %s spam, as in the labels; --base-rate changes that.", rate)
	}
	return fmt.Sprintf("Scores are probabilities, corrected from %s spam among the labels to %s among all nodes.", human.Percent(v.LabelRate), rate)
}

func (r *Report) ruleCaveats() []string {
	order := "their in-links"
	if len(r.result.Good)+len(r.result.Bad) > 0 {
		order += " and their nearness to the labels"
	}
	return []string{
		fmt.Sprintf("The score is a lead and not a verdict. It is not a probability and is not validated: it is a fixed rule. "+
			"Only an unusual farm or dense block makes a suspect, and close-knit honest sites can look like farms too. Below 0.5, the nodes are ordered for review by %s.", order),
		fmt.Sprintf("With %d labels of a class, such as a blocklist for --spam, scan learns which signals work on this graph and measures itself.", detect.MinLabels),
	}
}

// bySeparation orders signals by how far their AUC lies from chance, furthest first.
func bySeparation(signals []evaluation.Signal) []evaluation.Signal {
	return slices.SortedStableFunc(slices.Values(signals), func(a, b evaluation.Signal) int {
		return cmp.Compare(math.Abs(b.AUC-0.5), math.Abs(a.AUC-0.5))
	})
}
