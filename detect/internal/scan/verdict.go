package scan

import "github.com/linkwinnow/linkwinnow/detect/evaluation"

const (
	strongAUC, usefulAUC = 0.9, 0.75
	// Classes that popularity alone tells apart with this AUC differ chiefly in how they were chosen.
	chosenAUC = 0.8
	// manyGoodLabels is more good labels than a reviewer is likely to mark among the suspects.
	manyGoodLabels = 200
	// With fewer unlabelled nodes than this in the sample, a test against them says little.
	leastSample = 100
)

// grade returns the verdict for the low end of an AUC's interval on labels of both classes.
func grade(low float64) evaluation.Verdict {
	switch {
	case low >= strongAUC:
		return evaluation.Strong
	case low >= usefulAUC:
		return evaluation.Useful
	case low > 0.5:
		return evaluation.Weak
	}
	return evaluation.NoBetterThanChance
}

// judge returns the verdict of the two tests, of which either may be nil.
func judge(labels census, v *evaluation.Validation, r *evaluation.Recovery) evaluation.Verdict {
	switch {
	case v == nil && r == nil, !labels.canTest():
		return evaluation.NotValidated
	case v != nil && !v.Misleads:
		if verdict := grade(v.AUCInterval[0]); verdict.Failed() || v.BeatsPopularity {
			return verdict
		}
	case r.AUCInterval[0] <= 0.5:
		return evaluation.NoBetterThanChance
	case r.BeatsPopularity, v != nil && v.AUCInterval[0] > 0.5 && v.BeatsPopularity:
		return evaluation.PartlyValidated
	}
	return evaluation.NoBetterThanPopularity
}

// misleads reports whether a test on both classes tells of how the labels were chosen, and not of the
// scores. Top sites flatter any model, and marked false alarms wrong it.
func misleads(v *evaluation.Validation, r *evaluation.Recovery) bool {
	low := v.AUCInterval[0]
	switch {
	case r == nil || r.Ranking.Total().Good < leastSample:
		return false
	case r.AUCInterval[0] <= 0.5:
		// However well the model parts the two classes of labels, it finds no spam among other nodes.
		return low > 0.5
	case !v.GoodAreProminent && !v.GoodLookSuspect:
		return false
	case v.GoodAreProminent && v.PopularityAUC >= chosenAUC:
		return true
	case v.Ranking.Total().Good >= manyGoodLabels:
		return low > 0.5 && !v.BeatsPopularity
	}
	return low < usefulAUC || !v.BeatsPopularity
}
