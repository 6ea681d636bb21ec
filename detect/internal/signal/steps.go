package signal

import (
	"math"
	"slices"
	"strconv"
)

// A saved model is passed on, so it must not hold the values of a private column. A quantity
// is therefore cut into a few steps, at round numbers that lie between its values.
const (
	maxSteps      = 32
	minStepValues = 10
	// A cut may move from its place by a step divided by stepsPerSlack, to reach a rounder number.
	stepsPerSlack = 6
)

// cutPoints returns where the steps of some sorted values start. The first has no lower end.
func cutPoints(sorted []float64) []float64 {
	n := len(sorted)
	// With this many, a step whose cuts both move inwards keeps minStepValues.
	steps := min(max(n*(stepsPerSlack-2)/(stepsPerSlack*minStepValues), 2), maxSteps)
	slack := n / (steps * stepsPerSlack)
	cuts, start := []float64{-math.MaxFloat64}, 0
	for step := 1; step < steps; step++ {
		at := nearestChange(sorted, step*n/steps)
		if at < start+minStepValues || at > n-minStepValues {
			continue
		}
		first, last := max(at-slack, start+minStepValues), min(at+slack, n-minStepValues)
		cut := roundCut(sorted[first-1:last+1], sorted[at-1], sorted[at])
		cuts = append(cuts, cut)
		start, _ = slices.BinarySearch(sorted, cut)
	}
	return cuts
}

// nearestChange returns the nearer end of the run of equal values at some place, or the other
// end if that leaves too few values beyond it.
func nearestChange(sorted []float64, place int) int {
	first, _ := slices.BinarySearch(sorted, sorted[place])
	end, _ := slices.BinarySearch(sorted, math.Nextafter(sorted[place], math.Inf(1)))
	if first < minStepValues || end-place < place-first && end <= len(sorted)-minStepValues {
		return end
	}
	return first
}

// roundCut returns the middle of two neighbouring values, rounded as far as it stays among the
// nearby values without being one of them.
func roundCut(nearby []float64, below, above float64) float64 {
	const float64Digits = 17
	for digits := 1; digits <= float64Digits; digits++ {
		cut, _ := strconv.ParseFloat(strconv.FormatFloat(below/2+above/2, 'g', digits, 64), 64) // an infinite one is not among them
		if place, isValue := slices.BinarySearch(nearby, cut); !isValue && place > 0 && place < len(nearby) {
			return cut
		}
	}
	return above // no number lies between the two
}
