// Package logistic fits logistic regressions with a ridge penalty.
package logistic

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	// The penalties are the precisions of normal priors around 0: on each weight,
	// per standard deviation of its feature, and on the intercept, which needs one
	// only to stay finite when all outcomes agree.
	ridge          = 1
	interceptRidge = 0.01

	// leastSpread stands in for a smaller standard deviation. Features are taken
	// to be of order 1, so that one which hardly varies is not blown up into noise.
	leastSpread = 0.01

	maxSteps  = 100
	tolerance = 1e-10 // on the loss that Newton's method still expects to save, relative
)

// Sample is one observation.
type Sample struct {
	Features []float64
	Outcome  float64 // from 0 to 1
	Weight   float64
}

// Model gives the log-odds of the outcome 1 as Intercept plus a term a feature.
type Model struct {
	Intercept float64
	Features  []Feature
}

// Feature is what a Model knows of one feature.
type Feature struct {
	Weight       float64 // log-odds per Spread
	Mean, Spread float64
	Least, Most  float64 // the range seen in training
}

// standard returns x in units of Spread. A value beyond the range seen in
// training counts as the end of that range: the model does not extrapolate.
func (f *Feature) standard(x float64) float64 {
	return (min(max(x, f.Least), f.Most) - f.Mean) / f.Spread
}

// Term returns what the value x adds to the log-odds.
func (f *Feature) Term(x float64) float64 { return f.Weight * f.standard(x) }

// LogOdds returns the model's prediction.
func (m *Model) LogOdds(features []float64) float64 {
	sum := m.Intercept
	for i := range m.Features {
		sum += m.Features[i].Term(features[i])
	}
	return sum
}

// Probability converts log-odds to a probability.
func Probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// LogOdds converts a probability to log-odds.
func LogOdds(p float64) float64 { return math.Log(p / (1 - p)) }

// Fit minimises the weighted cross-entropy plus the penalty, by Newton's method
// with step halving. There must be at least one sample.
func Fit(ctx context.Context, samples []Sample) (Model, error) {
	m := Model{Features: describe(samples)}
	size := len(m.Features) + 1
	obj := objective{samples, mat.NewDense(len(samples), size, nil)}
	for i, s := range samples {
		for j, x := range s.Features {
			obj.design.Set(i, j+1, m.Features[j].standard(x))
		}
		obj.design.Set(i, 0, 1)
	}
	beta, trial := make([]float64, size), make([]float64, size)
	for range maxSteps {
		step, saving, err := obj.newton(ctx, beta)
		if err != nil {
			return Model{}, err
		}
		loss := obj.loss(beta)
		if saving <= tolerance*loss {
			m.Intercept = beta[0]
			for j := range m.Features {
				m.Features[j].Weight = beta[j+1]
			}
			return m, nil
		}
		for length := 1.0; obj.loss(floats.AddScaledTo(trial, beta, -length, step)) > loss; {
			length /= 2
		}
		beta, trial = trial, beta
	}
	return Model{}, errNoFit
}

var errNoFit = errors.New("the logistic model could not be fitted; check the labels' confidences for extreme values")

func describe(samples []Sample) []Feature {
	features := make([]Feature, len(samples[0].Features))
	column := make([]float64, len(samples))
	for j := range features {
		for i, s := range samples {
			column[i] = s.Features[j]
		}
		mean, spread := stat.PopMeanStdDev(column, nil)
		features[j] = Feature{Mean: mean, Spread: max(spread, leastSpread), Least: floats.Min(column), Most: floats.Max(column)}
	}
	return features
}

// objective is the penalised loss. Row i of design is 1 and then the standard
// features of sample i.
type objective struct {
	samples []Sample
	design  *mat.Dense
}

func penalty(j int) float64 {
	if j == 0 {
		return interceptRidge
	}
	return ridge
}

func (o objective) loss(beta []float64) (sum float64) {
	for i, s := range o.samples {
		z := floats.Dot(o.design.RawRowView(i), beta)
		sum += s.Weight * (max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) - s.Outcome*z)
	}
	for j, b := range beta {
		sum += penalty(j) * b * b / 2
	}
	return sum
}

// newton returns the step to subtract from beta, and the loss that it should save.
func (o objective) newton(ctx context.Context, beta []float64) (step []float64, saving float64, err error) {
	size := len(beta)
	gradient, hessian := mat.NewVecDense(size, nil), mat.NewSymDense(size, nil)
	for j, b := range beta {
		gradient.SetVec(j, penalty(j)*b)
		hessian.SetSym(j, j, penalty(j))
	}
	var row mat.VecDense
	for i, s := range o.samples {
		if i%(1<<12) == 0 && ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		row.RowViewOf(o.design, i)
		p := Probability(floats.Dot(o.design.RawRowView(i), beta))
		gradient.AddScaledVec(gradient, s.Weight*(p-s.Outcome), &row)
		hessian.SymRankOne(hessian, s.Weight*p*(1-p), &row)
	}
	var factor mat.Cholesky
	var solution mat.VecDense
	if !factor.Factorize(hessian) || factor.SolveVecTo(&solution, gradient) != nil {
		return nil, 0, errNoFit
	}
	return solution.RawVector().Data, mat.Dot(&solution, gradient) / 2, nil
}
