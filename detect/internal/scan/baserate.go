package scan

import (
	"cmp"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

const (
	// caution is the share of an estimate of the base rate that is taken.
	caution = 0.9
	// Spam labels alone give only an upper bound on the base rate, so no more than mostFromList is assumed
	// from them. A node is then a suspect only where spam is eight times as common as overall.
	mostFromList = 0.06
	// mostEstimated bounds every estimate.
	mostEstimated = 0.3
	// trustedListBaseRate is assumed beside a trusted list, which cannot tell how common spam is.
	trustedListBaseRate = 0.02
	// Good labels help the estimate only if they are a fair sample. They count in full if popularity tells
	// them from the uniform sample with an AUC of at most fairAUC, and not at all from prominentAUC up.
	fairAUC = 0.65
	// A fair sample also scores below the uniform one by no more than the estimated spam explains. The good labels
	// count in full if they exceed that by at most fairSlack, and not at all from unfairSlack up.
	fairSlack, unfairSlack = 0.15, 0.25
)

// distribution is the held-out log-odds of some examples, in ascending order.
type distribution []learn.Weighted

func (t trial) distribution(logOdds []float64, is func(*example) bool) (d distribution) {
	for i := range t.examples {
		if x := &t.examples[i]; is(x) {
			d = append(d, learn.Weighted{Score: logOdds[i], Weight: x.count()})
		}
	}
	slices.SortStableFunc(d, func(a, b learn.Weighted) int { return cmp.Compare(a.Score, b.Score) })
	return d
}

// from returns the weight from a score upward.
func (d distribution) from(score float64) (weight float64) {
	for i := len(d) - 1; i >= 0 && d[i].Score >= score; i-- {
		weight += d[i].Weight
	}
	return weight
}

func (d distribution) total() float64 { return d.from(math.Inf(-1)) }

// median returns the weighted median. The distribution must not be empty.
func (d distribution) median() float64 {
	i := 0
	for left := d.total()/2 - d[0].Weight; left > 0 && i+1 < len(d); left -= d[i].Weight {
		i++
	}
	return d[i].Score
}

// standsForAll reports whether an example represents the unlabelled nodes. The uniform sample does. If
// the unlabelled nodes are very few, the tested labels do too, as they are then most of the graph.
func (t trial) standsForAll(x *example) bool {
	return x.kind == uniform || x.kind == tested && t.unlabelled() < leastSample
}

// estimateBaseRate returns a cautious share of spam among the unlabelled nodes. It ignores the numbers of spam
// and good labels, which say only how people collected them.
func (t trial) estimateBaseRate(m *Model, logOdds []float64) float64 {
	trusted, ofStructures := t.census.trustedShare(), t.shareOfStructures()
	rate := trustedListBaseRate
	if spam := t.distribution(logOdds, (*example).isSpam); len(spam) > 0 {
		rate = trusted*rate + (1-trusted)*t.shareLikeSpam(m, logOdds, spam)
	}
	return min(max(rate, ofStructures), mostEstimated)
}

// shareLikeSpam counts the unlabelled nodes that score as high as the better half of the hidden spam. If all of
// those are spam, there is twice as much (Blanchard, Lee and Scott, "Semi-supervised novelty detection"). A fair
// sample of good labels says how many of them are not (Forman, "Quantifying counts and costs via classification").
// Each count is moved by a standard error toward less spam.
func (t trial) shareLikeSpam(m *Model, logOdds []float64, spam distribution) float64 {
	all, good, cut := t.distribution(logOdds, t.standsForAll), t.distribution(logOdds, (*example).isGood), spam.median()
	ofSpam := spam.from(cut) / spam.total()
	ofAll := max(all.from(cut)-math.Sqrt(all.from(cut)), 0.5) / all.total()
	rate := min(caution*ofAll/ofSpam, mostFromList)

	ofGood := (good.from(cut) + 1 + math.Sqrt(good.from(cut)+1)) / (good.total() + 1)
	compared := t.testSet(m, logOdds, isTestedGood, t.standsForAll)
	if ofGood >= min(ofAll, ofSpam) || !compared.hasBothClasses() {
		return rate
	}
	adjusted := min((ofAll-ofGood)/(ofSpam-ofGood), mostEstimated)
	// Half of the good nodes lie below their median, and hardly any spam.
	lowerBy := 2*all.from(good.median())/all.total() - 1
	fair := ramp(compared.popularity(1).auc(), prominentAUC, fairAUC) * ramp(lowerBy-adjusted, unfairSlack, fairSlack)
	return max(rate, fair*caution*adjusted)
}

// shareOfStructures returns the share of the unlabelled nodes that lie in unusual farms and blocks, scaled by how far
// the labels confirm that those are spam. Spam labels confirm it by lying in them, and a trusted list by avoiding them.
func (t trial) shareOfStructures() float64 {
	share := func(count, of int) float64 { return float64(count) / float64(max(of, 1)) }
	counts, trusted := t.structures.Unusual, t.census.trustedShare()
	unusual := share(counts.Unlabelled, t.unlabelled())
	return (1-trusted)*unusual*max(share(counts.Bad, len(t.labels.Bad))-unusual, 0) + trusted*max(unusual-share(counts.Good, len(t.labels.Good)), 0)
}

// toBaseRate returns the line that takes the held-out log-odds to those of spam at a base rate. The listed
// class is set against the unlabelled nodes, so it does not matter how the other class was chosen.
func (t trial) toBaseRate(logOdds []float64, baseRate float64) (line learn.Line) {
	add := func(weight, sign, share float64, isListed func(*example) bool) {
		listed := t.distribution(logOdds, isListed)
		for i := range listed {
			listed[i].Score *= sign
		}
		var all []float64
		for _, x := range t.distribution(logOdds, t.standsForAll) {
			all = append(all, sign*x.Score)
		}
		fit := learn.FitPresence(listed, all, share)
		line.Slope += weight * fit.Slope
		line.Intercept += weight * sign * fit.Intercept
	}
	trusted := t.census.trustedShare()
	add(1-trusted, 1, baseRate, (*example).isSpam)
	add(trusted, -1, 1-baseRate, (*example).isGood)
	return line
}
