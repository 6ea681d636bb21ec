package scan

import (
	"math"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// sharesOf returns the shares of all weight that the spam labels and the good ones have, and the sample as spam and as good.
func sharesOf(spam, good int) (shares [4]float64) {
	var examples []example
	for i := range spam + good + 1000 {
		x := example{Sample: learn.Sample{Weight: 1}}
		if i < spam {
			x.Outcome = 1
		} else if i >= spam+good {
			x.kind = uniform
		}
		examples = append(examples, x)
	}
	var total float64
	for i, sample := range trainingSet(examples, census{float64(spam), float64(good)}, 1) {
		first := 0
		if !examples[i].isLabelled() {
			first = 2
		}
		shares[first] += sample.Weight * sample.Outcome
		shares[first+1] += sample.Weight * (1 - sample.Outcome)
		total += sample.Weight
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

func TestNoCountOfLabelsChangesTheWeightsAtAStroke(t *testing.T) {
	for _, many := range []int{10, 50, 500} {
		for few := range 60 {
			for _, pair := range [][2][4]float64{{sharesOf(many, few), sharesOf(many, few+1)}, {sharesOf(few, many), sharesOf(few+1, many)}} {
				for i := range pair[0] {
					if !(math.Abs(pair[0][i]-pair[1][i]) < 0.15) {
						t.Fatalf("beside %d labels, one more than %d takes the shares from %.2f to %.2f", many, few, pair[0], pair[1])
					}
				}
			}
		}
	}
	if shares := sharesOf(100, 5000); shares[3] < 0.1 {
		t.Errorf("beside many good labels the sample has too little weight: %.2f", shares)
	}
}
