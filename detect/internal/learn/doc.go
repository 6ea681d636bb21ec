// Package learn fits the model that turns a node's signals x into log-odds of spam:
//
//	logOdds(x) = b + Σ wⱼ·zⱼ + c·logit(forest(x))
//
// The first part is a logistic regression on the standardised signals z, with a ridge
// penalty. The forest is a sum of oblivious trees, which ask the same question of every
// node at a given depth, so that a leaf is found by eight comparisons and no branch.
// The questions are drawn at random and the best is kept, as in Geurts, Ernst and
// Wehenkel, "Extremely randomized trees"; each tree is fitted to the errors of those
// before it, as in Friedman, "Stochastic gradient boosting".
//
// [Fit] works as follows:
//
//	for each part of the samples:
//	    fit a regression and a forest to the other parts, and predict this one
//	choose the forest's share, a slope and an intercept that suit those predictions
//	the model is a regression on all samples, and the mean of the parts' forests
//
// The same samples give the same model on any number of threads.
package learn

import "math"

// Probability converts log-odds to a probability.
func Probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// LogOdds converts a probability to log-odds.
func LogOdds(p float64) float64 { return math.Log(p / (1 - p)) }

// crossEntropy is the loss of predicting some log-odds for an outcome from 0 to 1.
func crossEntropy(logOdds, outcome float64) float64 {
	return max(logOdds, 0) + math.Log1p(math.Exp(-math.Abs(logOdds))) - outcome*logOdds
}
