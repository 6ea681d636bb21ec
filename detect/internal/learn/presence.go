package learn

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Weighted is a score that counts as so many observations.
type Weighted struct{ Score, Weight float64 }

// FitPresence returns the line that gives the probability of a class, from the scores of
// some of its members, those of a uniform sample of all nodes, and its share of them.
// The members are taken to be a fair sample of their class, so the line maximises their
// mean log-probability while the mean probability of all nodes is the share (Ward,
// Hastie, Barry, Elith and Leathwick, "Presence-only data and the EM algorithm").
func FitPresence(members []Weighted, all []float64, share float64) (best Line) {
	bestLoss := math.Inf(1)
	for _, slope := range []float64{leastSlope, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.25, 1.5, 2} {
		line := Line{slope, interceptFor(all, slope, share)}
		loss := calibrationPrior.precision * (slope - calibrationPrior.mean) * (slope - calibrationPrior.mean) / 2
		for _, member := range members {
			loss += member.Weight * crossEntropy(line.At(member.Score), 1)
		}
		if loss < bestLoss {
			best, bestLoss = line, loss
		}
	}
	return best
}

// interceptFor returns the intercept at which the scores' mean probability is the share.
func interceptFor(scores []float64, slope, share float64) float64 {
	intercept := LogOdds(share) - slope*stat.Mean(scores, nil)
	for range maxSteps {
		var mean, derivative float64
		for _, score := range scores {
			p := Probability(slope*score + intercept)
			mean += p / float64(len(scores))
			derivative += p * (1 - p) / float64(len(scores))
		}
		// Newton's method on the log-odds of the mean, in steps of at most 1.
		step := (LogOdds(mean) - LogOdds(share)) * mean * (1 - mean) / derivative
		if !(math.Abs(step) > 1e-9) {
			break
		}
		intercept -= min(max(step, -1), 1)
	}
	return intercept
}
