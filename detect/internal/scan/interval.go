package scan

import (
	"math"
)

// foldAllowance is how many standard errors are taken off the low end of the interval of
// an AUC near chance, if it comes from several folds. Two neighbours in different folds
// each see the other's label, so a model can learn from one that the pair happens to agree
// and be confirmed by the other. On shuffled labels that adds up to about two standard
// errors. A single split has no such pairs.
const foldAllowance = 2.5

// aucInterval returns a 95% interval for the AUC of so many independent labels. It is Hanley and McNeil's, with
// two imagined labels of each class at chance, as in Agresti and Coull's interval
// for a proportion, so that a perfect AUC on a few labels is not taken as certain.
func aucInterval(auc, bad, good float64, folds int) [2]float64 {
	const z, imagined = 1.96, 2
	standardError := func(a float64) float64 {
		return math.Sqrt(a * (1 - a) * (1 + (bad-1)*(1-a)/(2-a) + (good-1)*a/(1+a)) / (bad * good))
	}
	shrunk := (auc*min(bad, good) + imagined/2) / (min(bad, good) + imagined)
	low, high := shrunk-z*standardError(shrunk), shrunk+z*standardError(shrunk)
	if folds > 1 {
		// The allowance fades as the AUC nears 1, where chance has no room left to add.
		low -= foldAllowance * standardError(0.5) * min(1, 2*(1-auc))
	}
	return [2]float64{max(0, min(low, auc)), min(1, max(high, auc))}
}
