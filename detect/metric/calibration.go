package metric

import (
	"context"
	"fmt"
	"math"
)

// calibrationBins is the number of equal ranges that [0, 1] is cut into.
const calibrationBins = 10

// Calibration says how well probabilities match the frequency of bad labels.
type Calibration struct {
	// Brier is the mean squared difference between probability and outcome.
	Brier float64
	// Error is the expected calibration error: the mean, over the nodes, of the
	// distance between Predicted and Observed in their bin.
	Error float64
	// Bins are the tenths of [0, 1] that hold a labelled node, in rising order.
	Bins []Bin
}

// Bin describes the labelled nodes in one range of probability.
type Bin struct {
	Nodes     int
	Predicted float64 // their mean probability
	Observed  float64 // the share of them that is bad
}

// Calibrate compares the labelled nodes' probabilities with their labels. Of the
// options it reads Threads.
func Calibrate(ctx context.Context, probabilities, labels []float64, opts Options) (Calibration, error) {
	nodes, err := labelled(ctx, probabilities, labels, opts.Threads)
	if err != nil {
		return Calibration{}, err
	}
	var c Calibration
	var sums [calibrationBins]Bin
	for _, node := range nodes {
		p, outcome := node.score, 0.0
		if !(p >= 0 && p <= 1) {
			return Calibration{}, fmt.Errorf("a labelled node has the probability %v, which is not from 0 to 1", p)
		}
		if node.bad {
			outcome = 1
		}
		c.Brier += (p - outcome) * (p - outcome)
		sum := &sums[min(int(p*calibrationBins), calibrationBins-1)]
		sum.Nodes++
		sum.Predicted += p
		sum.Observed += outcome
	}
	for _, sum := range sums {
		if n := float64(sum.Nodes); n > 0 {
			c.Error += math.Abs(sum.Predicted - sum.Observed)
			c.Bins = append(c.Bins, Bin{sum.Nodes, sum.Predicted / n, sum.Observed / n})
		}
	}
	c.Brier /= float64(len(nodes))
	c.Error /= float64(len(nodes))
	return c, nil
}
