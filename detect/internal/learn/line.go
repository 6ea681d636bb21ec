package learn

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// lineTolerance is the share of the loss that fitLine may leave unsaved.
const lineTolerance = 1e-7

// Line maps a score to log-odds, as in Platt, "Probabilistic outputs for support vector
// machines and comparisons to regularized likelihood methods".
type Line struct{ Slope, Intercept float64 }

// At returns the log-odds of a score.
func (l Line) At(score float64) float64 { return l.Slope*score + l.Intercept }

// point is a score with the mean outcome and the weight of the samples that have it.
type point struct{ score, outcome, weight float64 }

// slopePrior is a normal prior on the slope of a Line.
type slopePrior struct{ mean, precision float64 }

// fitLine returns the line of least penalised cross-entropy, and that loss.
func fitLine(points []point, prior slopePrior) (line Line, loss float64) {
	lossOf := func(l Line) float64 {
		sum := prior.precision*(l.Slope-prior.mean)*(l.Slope-prior.mean)/2 + interceptRidge*l.Intercept*l.Intercept/2
		for _, p := range points {
			sum += p.weight * crossEntropy(l.At(p.score), p.outcome)
		}
		return sum
	}
	line = Line{Slope: prior.mean}
	loss = lossOf(line)
	for range maxSteps {
		// Newton's method, with the gradient g and the Hessian h in slope s and intercept i.
		gs, gi := prior.precision*(line.Slope-prior.mean), interceptRidge*line.Intercept
		hss, hsi, hii := prior.precision, 0.0, interceptRidge
		for _, p := range points {
			predicted := Probability(line.At(p.score))
			residual, curvature := p.weight*(predicted-p.outcome), p.weight*predicted*(1-predicted)
			gs += residual * p.score
			gi += residual
			hss += curvature * p.score * p.score
			hsi += curvature * p.score
			hii += curvature
		}
		determinant := hss*hii - hsi*hsi
		step := Line{(hii*gs - hsi*gi) / determinant, (hss*gi - hsi*gs) / determinant}
		if !((step.Slope*gs+step.Intercept*gi)/2 > lineTolerance*loss) {
			break
		}
		for length := 1.0; length > 0; length /= 2 {
			next := Line{line.Slope - length*step.Slope, line.Intercept - length*step.Intercept}
			if nextLoss := lossOf(next); nextLoss <= loss {
				line, loss = next, nextLoss
				break
			}
		}
	}
	return line, loss
}

// FitLine returns the line under which some scores, which are log-odds, give the samples' outcomes best.
func FitLine(samples []Sample, scores []float64) Line {
	points := make([]point, len(samples))
	for i, sample := range samples {
		points[i] = point{scores[i], sample.Outcome, sample.Weight}
	}
	line, _ := fitLine(points, calibrationPrior)
	return line
}

// Alone returns for each sample the probability that a regression on one signal gives
// it, when that is fitted to the other parts. The signal's values run beside the samples.
func Alone(samples []Sample, values []float64) []float64 {
	scale := Scale{Least: floats.Min(values), Most: floats.Max(values)}
	scale.Mean, scale.Spread = stat.PopMeanStdDev(values, nil)
	scale.Spread, scale.Most = max(scale.Spread, leastSpread), max(scale.Most, scale.Least+alike)
	e := encoders([]Scale{scale})[0]

	// Samples of one level are fitted as one point.
	weights := make([][Levels]float64, countParts(samples))
	spam := make([][Levels]float64, len(weights))
	for i, sample := range samples {
		level := e.level(values[i])
		weights[sample.Part][level] += sample.Weight
		spam[sample.Part][level] += sample.Weight * sample.Outcome
	}
	byLevel := make([][Levels]float64, len(weights))
	for heldOut := range byLevel {
		var points []point
		scoreOf := func(level int) float64 { return e.standard(e.least + float64(level)/e.perLevel) }
		for level := range Levels {
			p := point{score: scoreOf(level)}
			for part := range weights {
				if part != heldOut {
					p.weight += weights[part][level]
					p.outcome += spam[part][level]
				}
			}
			if p.weight > 0 {
				p.outcome /= p.weight
				points = append(points, p)
			}
		}
		line, _ := fitLine(points, slopePrior{precision: 1})
		for level := range Levels {
			if weights[heldOut][level] > 0 {
				byLevel[heldOut][level] = Probability(line.At(scoreOf(level)))
			}
		}
	}
	probabilities := make([]float64, len(samples))
	for i, sample := range samples {
		probabilities[i] = byLevel[sample.Part][e.level(values[i])]
	}
	return probabilities
}
