package learn

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// More samples of a class than this change the model little, and are not fitted.
	maxClassSamples = 15000
	// leastSlope keeps a calibration from erasing or reversing the order of the scores.
	leastSlope = 0.02
	// The forest's share of the log-odds has a normal prior.
	usualForestShare  = 0.65
	forestShareSpread = 0.1
)

// calibrationPrior expects the models to be calibrated as they are.
var calibrationPrior = slopePrior{mean: 1, precision: 4}

// Fitted is the outcome of Fit.
type Fitted struct {
	Model Model
	// Without holds for each part the model that did not see it.
	Without []Model
	// HeldOut holds the log-odds that each sample gets from the model without its part.
	HeldOut []float64
}

// Calibrated returns f with a line applied to its log-odds.
func (f Fitted) Calibrated(line Line) Fitted {
	next := Fitted{Model: f.Model.Calibrated(line), HeldOut: make([]float64, len(f.HeldOut))}
	for _, m := range f.Without {
		next.Without = append(next.Without, m.Calibrated(line))
	}
	for i, logOdds := range f.HeldOut {
		next.HeldOut[i] = line.At(logOdds)
	}
	return next
}

// Fit fits a model as the package comment says, with so many trees in all. There must be two parts
// or more, and no weight may be negative.
func Fit(ctx context.Context, samples []Sample, trees, threads int) (Fitted, error) {
	fitted := thin(samples)
	scales := measure(fitted)
	used := encoders(scales)
	whole := newRegression(fitted, used, threads)
	beta, err := whole.fitWithRidge(ctx, threads)
	if err != nil {
		return Fitted{}, err
	}
	table := newLevelTable(len(scales), len(fitted))
	eachChunk(threads, len(fitted), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for j := range used {
				table.column(used[j].signal)[i] = used[j].level(fitted[i].Signals[used[j].signal])
			}
		}
	})

	parts := countParts(samples)
	forests, betas := make([]Forest, parts), make([][]float64, parts)
	err = par.Try(ctx, threads, 2*parts, func(_, task int) (err error) {
		part := task % parts
		if task < parts {
			g := grower{samples: fitted, table: table, used: used, heldOut: part, rng: rand.New(rand.NewPCG(uint64(part), 0))}
			forests[part], err = g.grow(ctx, trees/parts)
		} else {
			r := whole
			r.heldOut = part
			betas[part], err = r.fit(ctx, beta)
		}
		return err
	})
	if err != nil {
		return Fitted{}, err
	}

	f := Fitted{Model: assemble(scales, beta, meanForest(forests)), Without: make([]Model, parts)}
	linear, forest := make([]float64, len(samples)), make([]float64, len(samples))
	err = par.Run(ctx, threads, parts, func(_, part int) {
		f.Without[part] = assemble(scales, betas[part], forests[part])
		f.Without[part].predict(samples, part, linear, forest)
	})
	if err != nil {
		return Fitted{}, err
	}
	return f.blended(samples, linear, forest, threads), nil
}

// FitLinear fits the regression alone.
func FitLinear(ctx context.Context, samples []Sample, threads int) (Model, error) {
	samples = thin(samples)
	scales := measure(samples)
	r := newRegression(samples, encoders(scales), threads)
	beta, err := r.fitWithRidge(ctx, threads)
	if err != nil {
		return Model{}, err
	}
	return assemble(scales, beta, Forest{Base: 0.5}), nil
}

// eachChunk covers so many samples with parallel calls of do.
func eachChunk(threads, samples int, do func(lo, hi int)) {
	const taskSamples = 512
	par.Each(threads, (samples+taskSamples-1)/taskSamples, func(_, task int) {
		do(task*taskSamples, min(samples, (task+1)*taskSamples))
	})
}

func countParts(samples []Sample) (parts int) {
	for i := range samples {
		parts = max(parts, samples[i].Part+1)
	}
	return parts
}

// thin returns about maxClassSamples of each class at most, weighed so that the classes
// keep their shares.
func thin(samples []Sample) []Sample {
	var counts [2]float64
	for _, sample := range samples {
		counts[int(math.Round(sample.Outcome))]++
	}
	kept := min(counts[0], maxClassSamples) + min(counts[1], maxClassSamples)
	few := make([]Sample, 0, int(kept))
	for _, sample := range samples {
		chance := min(1, maxClassSamples/counts[int(math.Round(sample.Outcome))])
		if sample.random(0) < chance {
			sample.Weight *= kept / float64(len(samples)) / chance
			few = append(few, sample)
		}
	}
	return few
}

// assemble returns the model of a regression's coefficients, beside a forest of no weight.
func assemble(scales []Scale, beta []float64, forest Forest) Model {
	m := Model{Scales: scales, Weights: make([]float64, len(scales)), Intercept: beta[0], Forest: forest}
	for j, e := range encoders(scales) {
		m.Weights[e.signal] = beta[j+1]
	}
	return m
}

func meanForest(forests []Forest) (mean Forest) {
	for _, f := range forests {
		mean.Base += f.Base / float64(len(forests))
		mean.Trees = append(mean.Trees, f.Trees...)
	}
	for t := range mean.Trees {
		mean.Trees[t].scale(1 / float32(len(forests)))
	}
	return mean
}

// predict enters the log-odds of the regression and of the forest for one part's samples.
func (m *Model) predict(samples []Sample, part int, linear, forest []float64) {
	m.scoreEach(samples, func(s *Sample) bool { return s.Part == part }, func(i, row int, scorer *Scorer) {
		linear[i], forest[i] = scorer.linear[row], scorer.forest[row]
	})
}

// blended gives the forests the share, and the models the calibration, under which the
// held-out outcomes are likeliest.
func (f Fitted) blended(samples []Sample, linear, forest []float64, threads int) Fitted {
	stride := len(samples)/(2*maxClassSamples) + 1
	pointsAt := func(share float64) (points []point) {
		for i := 0; i < len(samples); i += stride {
			points = append(points, point{(1-share)*linear[i] + share*forest[i], samples[i].Outcome, samples[i].Weight})
		}
		return points
	}
	shares := []float64{0.2, 0.35, 0.5, 0.65, 0.8, 0.9}
	lines, losses := make([]Line, len(shares)), make([]float64, len(shares))
	par.Each(threads, len(shares), func(_, i int) {
		lines[i], losses[i] = fitLine(pointsAt(shares[i]), calibrationPrior)
		deviation := (shares[i] - usualForestShare) / forestShareSpread
		losses[i] += deviation * deviation / 2
	})
	best := floats.MinIdx(losses)
	share, line := shares[best], lines[best]
	if line.Slope < leastSlope {
		const fixed = 1e12
		line, _ = fitLine(pointsAt(share), slopePrior{mean: leastSlope, precision: fixed})
	}

	blend := func(m Model) Model {
		m = m.Calibrated(Line{Slope: 1 - share})
		m.ForestWeight = share
		return m
	}
	f.Model = blend(f.Model)
	for part, m := range f.Without {
		f.Without[part] = blend(m)
	}
	for i := range samples {
		f.HeldOut = append(f.HeldOut, (1-share)*linear[i]+share*forest[i])
	}
	return f.Calibrated(line)
}
