package scan

import (
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// A model learns to tell one class, the listed one, from a mixture of the other class and the sample of
// unlabelled nodes. Against good labels alone it would learn how those were chosen.
const (
	// mixtureWeight is the weight of the mixture, as a multiple of the listed class's.
	mixtureWeight = 4
	// The labels in the mixture get mostLabelShare of its weight when they are many, and half of that
	// when they are halfShareLabels.
	mostLabelShare  = 0.85
	halfShareLabels = 10
	// mostBoost bounds the factor by which that raises the weight of a label.
	mostBoost = 30
	// A sample of halfShareSample nodes gets half of the weight that is left for it.
	halfShareSample = 50
	// With halfListSpam labels of spam and many good ones, each class is the listed one by half.
	halfListSpam = 6
)

// trustedShare returns how far the good labels are the listed class, and not the spam. It is 1 beside a
// trusted list alone, and falls to nearly 0 within the first dozen labels of spam.
func (c census) trustedShare() float64 {
	return c.good / (c.good + c.spam) / (1 + math.Pow(c.spam/halfListSpam, 4))
}

// mixture returns each example's weight when one class is told from a mixture of the rest, and their sum.
// The labels of the other class get their share as far as they are typical, from 0 to 1.
func mixture(examples []example, listedIsSpam bool, typical float64) (weights []float64, total float64) {
	const listed, other, sampled = 0, 1, 2
	var sums [3]float64
	var drawn float64
	roles, weights := make([]int, len(examples)), make([]float64, len(examples))
	for i := range examples {
		x := &examples[i]
		weights[i] = x.Weight
		switch {
		case !x.isLabelled() && !listedIsSpam:
			// Spam is not presumed to be prominent.
			roles[i], weights[i] = sampled, 0
			if x.kind == uniform {
				weights[i], drawn = 1, drawn+1
			}
		case !x.isLabelled():
			roles[i], drawn = sampled, drawn+1
		case x.isSpam() != listedIsSpam:
			roles[i] = other
		}
		sums[roles[i]] += weights[i]
	}
	rest := mixtureWeight * sums[listed]
	ofLabels := min(rest*mostLabelShare*sums[other]/(sums[other]+halfShareLabels), mostBoost*sums[other]) * typical
	wanted := [3]float64{sums[listed], ofLabels, (rest - ofLabels) * drawn / (drawn + halfShareSample)}
	for i := range weights {
		if weights[i] > 0 {
			weights[i] *= wanted[roles[i]] / sums[roles[i]]
			total += weights[i]
		}
	}
	return weights, total
}

// trainingSet returns the examples as the fit takes them. A sampled node is presumed good as far as spam is
// the listed class, and spam as far as the good labels are. The two are blended, so that one more label changes little.
func trainingSet(examples []example, labels census, typical float64) []learn.Sample {
	againstSpam, spamTotal := mixture(examples, true, typical)
	againstGood, goodTotal := mixture(examples, false, 1)
	trusted := labels.trustedShare()
	// A single split may have hidden no label of a scarce class.
	switch {
	case spamTotal == 0:
		trusted, spamTotal = 1, 1
	case goodTotal == 0:
		trusted, goodTotal = 0, 1
	}
	total := math.Pow(spamTotal, 1-trusted) * math.Pow(goodTotal, trusted)
	samples := make([]learn.Sample, len(examples))
	for i := range examples {
		asGood, asSpam := (1-trusted)*againstSpam[i]/spamTotal, trusted*againstGood[i]/goodTotal
		samples[i] = examples[i].Sample
		samples[i].Weight = total * (asGood + asSpam)
		if !examples[i].isLabelled() && asSpam > 0 {
			samples[i].Outcome = asSpam / (asGood + asSpam)
		}
	}
	return samples
}
