package scan

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPlacementsCountThePairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var set testSet
	var scores []float64
	for i := range 60 {
		set.outcomes, scores = append(set.outcomes, float64(i%3/2)), append(scores, float64(rng.IntN(5)+i%3/2))
	}
	got := set.place(scores)
	var seen [2]int
	for i, outcome := range set.outcomes {
		var right, pairs float64
		for j, other := range set.outcomes {
			if other == outcome {
				continue
			}
			pairs++
			if gap := (scores[i] - scores[j]) * (outcome - other); gap > 0 {
				right++
			} else if gap == 0 {
				right += 0.5
			}
		}
		class := int(outcome)
		if placement := got[class][seen[class]]; math.Abs(placement-right/pairs) > 1e-12 {
			t.Errorf("example %d has the placement %v, want %v", i, placement, right/pairs)
		}
		seen[class]++
	}
}
