package logistic

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A ridge is the precision of a normal prior around 0 on each weight, per
// standard deviation of its feature. Fit tries these, strongest first.
var ridges = []float64{4096, 256, 32, 4, 1}

const (
	// The intercept needs a prior only to stay finite when all outcomes agree.
	interceptRidge = 0.01

	// leastSpread stands in for a smaller standard deviation. Features are taken
	// to be of order 1, so that one which hardly varies is not blown up into noise.
	leastSpread = 0.01

	maxSteps  = 100
	tolerance = 1e-10 // on the loss that Newton's method still expects to save, relative
)

var errNoFit = errors.New("the logistic model could not be fitted; check the labels' confidences for extreme values")

// Fit minimises the weighted cross-entropy plus a ridge penalty. It takes the
// ridge under which the outcomes are likeliest, in Laplace's approximation, so
// features that predict nothing give a model that claims nothing. There must be
// at least one sample.
func Fit(ctx context.Context, samples []Sample) (Model, error) {
	m := Model{Features: describe(samples)}
	size := len(m.Features) + 1
	obj := objective{samples: samples, design: mat.NewDense(len(samples), size, nil)}
	for i, s := range samples {
		row := obj.design.RawRowView(i)
		row[0] = 1
		for j, x := range s.Features {
			row[j+1] = m.Features[j].standard(x)
		}
	}
	beta, least := make([]float64, size), math.Inf(1)
	for _, obj.ridge = range ridges {
		surprise, err := obj.minimise(ctx, beta)
		if err != nil {
			return Model{}, err
		}
		if surprise < least {
			least, m.Intercept = surprise, beta[0]
			for j := range m.Features {
				m.Features[j].Weight = beta[j+1]
			}
		}
	}
	return m, nil
}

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
	ridge   float64
}

// minimise moves beta to the minimum by Newton's method with step halving. It
// returns minus the logarithm of the outcomes' likelihood under this ridge, up
// to a constant.
func (o objective) minimise(ctx context.Context, beta []float64) (surprise float64, err error) {
	loss := o.loss(beta)
	for range maxSteps {
		gradient, hessian, err := o.derivatives(ctx, beta)
		if err != nil {
			return 0, err
		}
		var factor mat.Cholesky
		var step mat.VecDense
		if !factor.Factorize(hessian) || factor.SolveVecTo(&step, gradient) != nil {
			break
		}
		if mat.Dot(&step, gradient)/2 <= tolerance*loss {
			return loss + (factor.LogDet()-float64(len(beta)-1)*math.Log(o.ridge))/2, nil
		}
		from, before := slices.Clone(beta), loss
		for length := 1.0; length == 1 || loss > before; length /= 2 {
			loss = o.loss(floats.AddScaledTo(beta, from, -length, step.RawVector().Data))
		}
	}
	return 0, errNoFit
}

func (o objective) penalty(j int) float64 {
	if j == 0 {
		return interceptRidge
	}
	return o.ridge
}

func (o objective) loss(beta []float64) (sum float64) {
	for i, s := range o.samples {
		z := floats.Dot(o.design.RawRowView(i), beta)
		sum += s.Weight * (max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) - s.Outcome*z)
	}
	for j, b := range beta {
		sum += o.penalty(j) * b * b / 2
	}
	return sum
}

func (o objective) derivatives(ctx context.Context, beta []float64) (*mat.VecDense, *mat.SymDense, error) {
	size := len(beta)
	gradient, hessian := make([]float64, size), make([]float64, size*size) // its upper triangle
	for j, b := range beta {
		gradient[j], hessian[j*size+j] = o.penalty(j)*b, o.penalty(j)
	}
	for i, s := range o.samples {
		if i%(1<<12) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		row := o.design.RawRowView(i)
		p := Probability(floats.Dot(row, beta))
		for j, x := range row {
			gradient[j] += s.Weight * (p - s.Outcome) * x
			floats.AddScaled(hessian[j*size+j:(j+1)*size], s.Weight*p*(1-p)*x, row[j:])
		}
	}
	return mat.NewVecDense(size, gradient), mat.NewSymDense(size, hessian), nil
}
