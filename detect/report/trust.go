package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Verdict says in a few words how well the scores separate the classes. It is the result's, as text.
func (r *Report) Verdict() string { return r.result.Verdict.String() }

// Reliable reports whether a test on both classes gives grounds to act on the scores.
func (r *Report) Reliable() bool { return r.result.Verdict >= evaluation.Useful }

// Trust returns a few sentences on how far to trust the scores. The first can stand alone.
func (r *Report) Trust() []string {
	res := &r.result
	var sentences []string
	switch {
	case res.Model == nil:
		return r.ruleCaveats()
	case res.Validation == nil && res.Recovery == nil:
		t := res.Model.Training()
		sentences = []string{fmt.Sprintf("%s when the model was fitted: AUC %.3f (95%% interval %.2f to %.2f; 0.5 is chance), on %s. It takes %d labels of a class to test it again.",
			r.Verdict(), t.AUC, t.AUCInterval[0], t.AUCInterval[1], describeLabels(t), detect.MinLabels)}
	case res.Verdict == evaluation.NotValidated:
		return []string{
			"Not validated: the labels lie on too few farms, domains or list entries to test a model.",
			"The scores are leads, and not probabilities. Label nodes elsewhere too, such as those that audit draws.",
		}
	case res.Validation != nil && !res.Validation.Misleads:
		sentences = r.describeValidation()
	default:
		sentences = r.describeRecovery()
	}
	if t := res.Model.Training(); res.VerdictIsSaved && (res.Validation != nil || res.Recovery != nil) {
		sentences = append(sentences, fmt.Sprintf("The verdict is that of the model's own test, on %s: it may have been fitted to the labels here, which would flatter it.", describeLabels(t)))
	}
	switch res.Verdict {
	case evaluation.NoBetterThanChance:
		return append(sentences, "Do not act on these scores: the labels are too few, or the links say nothing about them.")
	case evaluation.NoBetterThanPopularity:
		return append(sentences, "Do not act on these scores: they are not shown to say more than how many links a node has. Label nodes of all sizes.")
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

// goodLabelBias says how the good labels differ from the other nodes. It is empty if they do not.
func goodLabelBias(v *evaluation.Validation) string {
	switch {
	case v.GoodAreProminent:
		return "The good labels are unlike the other nodes: they have far more links"
	case v.GoodLookSuspect:
		return "The good labels are unlike the other nodes: they look more like spam"
	}
	return ""
}

func (r *Report) describeValidation() []string {
	v := r.result.Validation
	total, flagged := v.Ranking.Total(), v.Ranking.At(r.threshold)
	best := bySeparation(v.Signals)[0]
	sentences := []string{
		fmt.Sprintf("%s: AUC %.3f on %s hidden labels (95%% interval %.2f to %.2f; 0.5 is chance). Popularity alone has %.3f, and the best single signal, %s, has %.3f.",
			r.Verdict(), v.AUC, human.Count(total.Bad+total.Good), v.AUCInterval[0], v.AUCInterval[1], v.PopularityAUC, best.Name, max(best.AUC, 1-best.AUC)),
		fmt.Sprintf("A threshold of %v caught %s of %s hidden spam nodes and wrongly flagged %s of %s good ones.",
			r.threshold, human.Count(flagged.Bad), human.Count(total.Bad), human.Count(flagged.Good), human.Count(total.Good)),
	}
	if unlike := goodLabelBias(v); unlike != "" {
		sentences = append(sentences, unlike+". The test speaks only for nodes like them.")
	}
	return sentences
}

func (r *Report) describeRecovery() []string {
	found, v := r.result.Recovery, r.result.Validation
	hidden, end := human.Plural(found.Ranking.Total().Bad, "hidden spam node"), "top"
	limit := fmt.Sprintf("It presumes that most unlabelled nodes are good, and much-linked ones above all. It takes %d good labels to measure how many suspects are innocent.", detect.MinLabels)
	switch {
	case len(r.result.Bad) < detect.MinLabels:
		hidden, end = human.Plural(found.Ranking.Total().Good, "hidden trusted node"), "bottom"
		limit = fmt.Sprintf("A high score means unlike the trusted nodes, which honest ones can be too. It takes %d spam labels to measure how many suspects are innocent.", detect.MinLabels)
	case v != nil:
		limit = fmt.Sprintf("%s. So the AUC of %.3f against them, where popularity alone has %.3f, tells how the labels were chosen, and not how many suspects are innocent.",
			cmp.Or(goodLabelBias(v), "The labels are unlike the other nodes"), v.AUC, v.PopularityAUC)
	}
	return []string{
		fmt.Sprintf("%s: of %s, %s rank in the %s 1%% of all nodes and %s in the %[4]s 10%%.", r.Verdict(), hidden, human.Percent(found.InTop1), end, human.Percent(found.InTop10)),
		fmt.Sprintf("That is an AUC of %.3f (95%% interval %.2f to %.2f; 0.5 is chance), where popularity alone has %.3f.",
			found.Ranking.AUC(), found.AUCInterval[0], found.AUCInterval[1], found.PopularityAUC),
		limit,
	}
}

// describeScale says whether the scores are probabilities, and what they assume.
func (r *Report) describeScale() string {
	rate := human.Percent(r.result.Model.Training().BaseRate)
	if r.result.Probability {
		return fmt.Sprintf("Scores are probabilities if %s of the unlabelled nodes are spam, and the labelled spam is typical of it.", rate)
	}
	return fmt.Sprintf("Scores rank the nodes, and are not probabilities: they assume, to be cautious, that %s of the unlabelled nodes are spam.", rate)
}

func (r *Report) ruleCaveats() []string {
	order := "their in-links"
	if len(r.result.Good)+len(r.result.Bad) > 0 {
		order += " and their nearness to the labels"
	}
	return []string{
		fmt.Sprintf("The score is a lead and not a verdict. It is not a probability and is not validated: it is a fixed rule. "+
			"Its suspects are in unusual farms or dense blocks, or link only to known spam. Close-knit honest sites can look like farms too. Below 0.5, the nodes are ordered for review by %s.", order),
		fmt.Sprintf("With %d labels of a class, such as a blocklist for %v, scan learns which signals work on this graph and measures itself.", detect.MinLabels, optname.Spam),
	}
}

// bySeparation orders signals by how far their AUC lies from chance, furthest first.
func bySeparation(signals []evaluation.Signal) []evaluation.Signal {
	return slices.SortedStableFunc(slices.Values(signals), func(a, b evaluation.Signal) int {
		return cmp.Compare(math.Abs(b.AUC-0.5), math.Abs(a.AUC-0.5))
	})
}
