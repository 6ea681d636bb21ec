package signal

import (
	"math"
)

// smoothing is the weight of the imagined labels, at the mean, that keep a share among
// few labelled nodes from being extreme.
const smoothing = 1

// Weights is the weight of the labels in a set of nodes, split between the classes. A soft
// label counts for both.
type Weights struct{ Spam, Good float64 }

// Sum returns the weight of both classes.
func (w Weights) Sum() float64 { return w.Spam + w.Good }

// mean returns the mean label, or 0 if there is none.
func (w Weights) mean() float64 {
	if w.Sum() == 0 {
		return 0
	}
	return w.Spam / w.Sum()
}

func (w *Weights) add(l Label) {
	w.Spam += l.Confidence * l.Value
	w.Good += l.Confidence * (1 - l.Value)
}

// excess returns the smoothed share of spam in a set, less the mean label. It is exactly 0 for
// a set without labels.
func (s *Shown) excess(w Weights) float64 { return (w.Spam - s.Mean*w.Sum()) / (w.Sum() + smoothing) }

// enrichment returns the logarithm of how many times more spam labels there are among
// so many nodes than chance would put there. Half an imagined label on each side keeps
// it near 0 for small sets.
func (s *Shown) enrichment(w Weights, nodes float64) float64 {
	return math.Log((w.Spam + 0.5) / (nodes*s.perNode.Spam + 0.5))
}
