package farm

import "math"

// Unusual is the Suspicion from which a group or a block stands out in its graph, and its members are suspects.
const Unusual = 0.5

// A group or block first gets a score from 0 to 1. A scale then turns the scores
// into Suspicion without changing their order.
const (
	// The threshold is the score that gives a Suspicion of 0.5. It lies a margin above
	// the scores that are common in the graph, and from baseThreshold to maxThreshold.
	baseThreshold = 0.45
	maxThreshold  = 0.75
	margin        = 0.2
	// commonShare is the share of the nodes that makes a score common.
	commonShare = 0.15
	// maxVote is the largest share of the nodes that one group or block counts for,
	// so that a large farm in a small graph does not make itself common.
	maxVote = 0.02
	// leastSuspicion is the Suspicion below which nothing is reported.
	leastSuspicion = 0.1
	// leastScore is the score below which no threshold gives leastSuspicion.
	leastScore = 2 * leastSuspicion * baseThreshold
)

// histogram counts nodes by a value from 0 to 1.
type histogram [129]float64

func (h *histogram) add(value, nodes float64) {
	h[int(min(value, 1)*float64(len(h)-1))] += nodes
}

// reachedBy returns the highest value that so many nodes reach, or else 0.
func (h *histogram) reachedBy(nodes float64) float64 {
	bin := len(h) - 1
	for sum := h[bin]; bin > 0 && sum < nodes; sum += h[bin] {
		bin--
	}
	return float64(bin) / float64(len(h)-1)
}

// scale learns which scores are common in a graph.
type scale struct {
	nodes  float64 // of the graph
	scores histogram
}

// add counts a group or block.
func (s *scale) add(score float64, members int) {
	s.scores.add(score, min(float64(members), math.Ceil(maxVote*s.nodes)))
}

// threshold returns the score that gives a Suspicion of 0.5.
func (s *scale) threshold() float64 {
	common := s.scores.reachedBy(commonShare * s.nodes)
	return min(max(common+margin, baseThreshold), maxThreshold)
}

// suspicion maps the scores 0, threshold and 1 to 0, 0.5 and 1, and is linear between.
func suspicion(score, threshold float64) float64 {
	if score < threshold {
		return 0.5 * score / threshold
	}
	return 0.5 + 0.5*(score-threshold)/(1-threshold)
}

// saturate rises from 0 at x = 0 through 0.5 at x = half towards 1.
func saturate(x, half float64) float64 { return x * x / (x*x + half*half) }
