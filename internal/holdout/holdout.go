// Package holdout deals labelled nodes into folds, so that a method can be
// judged on labels that it was not shown.
package holdout

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Classes returns the nodes whose label is below 0.5, and those whose label is
// above. A label of confidence 0 is no label; nil confidence is 1 throughout.
func Classes(labels, confidence []float64) (good, bad []uint32) {
	for u, label := range labels {
		switch {
		case confidence != nil && !(confidence[u] > 0):
		case label < 0.5:
			good = append(good, uint32(u))
		case label > 0.5:
			bad = append(bad, uint32(u))
		}
	}
	return good, bad
}

// Deal shuffles the two classes and deals each evenly into k folds.
func Deal(good, bad []uint32, k int, seed uint64) [][]uint32 {
	rng := rand.New(rand.NewPCG(seed, 0))
	deck := slices.Concat(good, bad)
	for _, class := range [][]uint32{deck[:len(good)], deck[len(good):]} {
		rng.Shuffle(len(class), func(i, j int) { class[i], class[j] = class[j], class[i] })
	}
	folds := make([][]uint32, k)
	for i, u := range deck {
		folds[i%k] = append(folds[i%k], u)
	}
	return folds
}

// Hide returns a copy of the labels without those of a fold.
func Hide(labels []float64, fold []uint32) []float64 {
	shown := slices.Clone(labels)
	for _, u := range fold {
		shown[u] = math.NaN()
	}
	return shown
}

// Pick returns the values of the given items.
func Pick[T any, Index int | uint32](values []T, items []Index) []T {
	picked := make([]T, len(items))
	for i, item := range items {
		picked[i] = values[item]
	}
	return picked
}
