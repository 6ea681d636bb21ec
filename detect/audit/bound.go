package audit

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

const (
	// risk is a little below 1 − Confidence, so that rounding cannot favour a claim.
	risk = (1 - Confidence) * (1 - 1e-10)
	// negligibleTerm is a probability, relative to the greatest, that cannot change a sum.
	negligibleTerm = 1e-25
)

// criticalCount returns the largest x for which P(X ≤ x) is below the risk, or −1 if there is none.
// X is the number of innocents in a uniform sample from a population that has the given number of them.
//
// The terms of the hypergeometric distribution come from their ratios, outwards from the mode.
// Logarithms of factorials would lose half of their digits on a long list.
func criticalCount(population, innocents, sample int) int {
	spam := population - innocents
	ratio := func(x int) float64 { // of the terms x+1 and x
		return float64(innocents-x) * float64(sample-x) / (float64(x+1) * float64(spam-sample+x+1))
	}
	least, most := max(0, sample-spam), min(sample, innocents)
	mode := min(max(least, int(float64(sample+1)*float64(innocents+1)/float64(population+2))), most)
	terms, first := []float64{1}, mode
	for ; first > least && terms[len(terms)-1] > negligibleTerm; first-- {
		terms = append(terms, terms[len(terms)-1]/ratio(first-1))
	}
	slices.Reverse(terms)
	for x := mode; x < most && terms[len(terms)-1] > negligibleTerm; x++ {
		terms = append(terms, terms[len(terms)-1]*ratio(x))
	}
	sums := floats.CumSum(terms, terms)
	return first - 1 + sort.SearchFloat64s(sums, risk*sums[len(sums)-1])
}

// mostInnocents returns the upper confidence bound on the number of innocents in a population,
// given the number that a uniform sample has found.
func mostInnocents(population, sample, found int) int {
	return sort.Search(population, func(d int) bool { return found <= criticalCount(population, d+1, sample) })
}

// precisionOf returns the share of spam in a list. One division rounds as the reading of a
// decimal does, so 9 in 10 meets a precision of 0.9, whereas (1 − 0.9) × 10 is less than 1.
func precisionOf(length, innocents int) float64 {
	return float64(length-innocents) / float64(max(length, 1))
}

// allowedInnocents returns the most innocents with which a list meets a precision.
func allowedInnocents(length int, precision float64) int {
	return sort.Search(length, func(i int) bool { return precisionOf(length, i+1) < precision })
}
