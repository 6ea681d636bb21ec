package input

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// LooksLikeRanking reports whether scores add up to 1, as those of a walk do. The tables of
// rank and scan both have a column "score" from 0 to 1, so a user can easily mix them up.
func LooksLikeRanking(threads int, scores []float64) bool {
	const (
		minScores    = 3 // fewer often add up to 1 by chance
		sumTolerance = 1e-6
	)
	// A score of 1 among zeros is rather a list of one spam node.
	return len(scores) >= minScores && math.Abs(vec.Mass(threads, scores)-1) < sumTolerance && slices.Max(scores) < 1
}
