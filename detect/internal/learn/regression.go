package learn

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

const (
	// A ridge is the precision of a normal prior around 0 on each weight, per standard
	// deviation of its signal. Its own prior is centred on usualRidge, and is worth as
	// much as ridgeBelief weights that the samples determine.
	usualRidge  = 20
	ridgeBelief = 8
	// The ridge is settled once an update changes it by less than this share.
	ridgeTolerance = 0.05
	// The intercept needs a prior only to stay finite when all outcomes agree.
	interceptRidge = 0.01

	maxSteps = 100
	// Newton's method ends with a step that saves no more than this share of the loss.
	tolerance = 1e-5
	// hessianRows is the number of samples in one matrix product.
	hessianRows = 256
	// The samples are added up in at most mostRuns runs, and one more for each leastRunSamples.
	mostRuns, leastRunSamples = 8, 1000
)

var errNoFit = errors.New("the model could not be fitted; check the labels' confidences for extreme values")

// regression is a logistic regression with a ridge penalty. Its coefficients are the
// intercept, and then a weight for each encoder.
type regression struct {
	samples []Sample
	// Row i of design is 1 and then the standard signals of sample i.
	design dense.Matrix
	// heldOut is the part of the samples that is left out, or -1.
	heldOut int
	ridge   float64
}

func newRegression(samples []Sample, used []encoder, threads int) regression {
	size := len(used) + 1
	r := regression{samples: samples, heldOut: -1, ridge: usualRidge}
	r.design = dense.Shape(make([]float64, len(samples)*size), len(samples), size)
	eachChunk(threads, len(samples), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := r.design.Row(i)
			row[0] = 1
			for j := range used {
				row[j+1] = used[j].standard(samples[i].Signals[used[j].signal])
			}
		}
	})
	return r
}

// fitWithRidge returns the coefficients under the ridge that makes the outcomes
// likeliest, and keeps that ridge. It uses the fixed-point update of MacKay, "Bayesian
// interpolation", so signals that predict nothing get weights near 0.
func (r *regression) fitWithRidge(ctx context.Context, threads int) ([]float64, error) {
	team := dense.NewTeam(ctx, threads)
	beta := make([]float64, r.design.Cols)
	for range maxSteps {
		factor, settled, err := r.step(ctx, team, beta)
		if err != nil {
			return nil, err
		}
		inverse := dense.New(len(beta))
		team.Invert(inverse, factor, dense.New(len(beta)))
		var determined float64 // how many weights the samples decide, and not the prior
		for j := 1; j < len(beta); j++ {
			determined += 1 - r.ridge*inverse.Row(j)[j]
		}
		next := (determined + ridgeBelief) / (floats.Dot(beta[1:], beta[1:]) + float64(ridgeBelief)/usualRidge)
		if math.Abs(next-r.ridge) > ridgeTolerance*r.ridge {
			r.ridge = next
		} else if settled {
			break
		}
	}
	return beta, ctx.Err()
}

// fit returns the coefficients under the present ridge, starting from others nearby.
func (r *regression) fit(ctx context.Context, start []float64) ([]float64, error) {
	team, beta := dense.NewTeam(ctx, 1), slices.Clone(start)
	for range maxSteps {
		if _, settled, err := r.step(ctx, team, beta); err != nil || settled {
			return beta, err
		}
	}
	return nil, errNoFit
}

// step moves beta by one step of Newton's method, halved until the loss falls. It
// returns the Cholesky factor of the Hessian, and whether beta is at the minimum.
func (r *regression) step(ctx context.Context, team *dense.Team, beta []float64) (factor dense.Matrix, settled bool, err error) {
	gradient, factor := r.derivatives(team, beta)
	definite := team.Cholesky(factor)
	if ctx.Err() != nil {
		return factor, false, ctx.Err()
	}
	direction := slices.Clone(gradient)
	dense.SolveLower(factor, direction)
	dense.SolveUpper(factor, direction)
	saving, before := floats.Dot(direction, gradient)/2, r.loss(team, beta)
	if !definite || !(saving <= math.MaxFloat64) {
		return factor, false, errNoFit
	}
	from := slices.Clone(beta)
	for length := 1.0; length > 0; length /= 2 {
		if r.loss(team, floats.AddScaledTo(beta, from, -length, direction)) <= before || ctx.Err() != nil {
			break
		}
	}
	return factor, saving <= tolerance*before, ctx.Err()
}

func (r *regression) penalty(j int) float64 {
	if j == 0 {
		return interceptRidge
	}
	return r.ridge
}

// runs returns the number of runs of samples that are added up apart, and in parallel. It does not depend on the threads.
func (r *regression) runs() int { return min(1+len(r.samples)/leastRunSamples, mostRuns) }

// inRun yields the samples of a run that are not held out, with their rows of the design.
func (r *regression) inRun(run int) iter.Seq2[*Sample, []float64] {
	return func(yield func(*Sample, []float64) bool) {
		for i, end := run*len(r.samples)/r.runs(), (run+1)*len(r.samples)/r.runs(); i < end; i++ {
			if r.samples[i].Part != r.heldOut && !yield(&r.samples[i], r.design.Row(i)) {
				return
			}
		}
	}
}

func (r *regression) loss(team *dense.Team, beta []float64) float64 {
	sums := make([]float64, r.runs())
	team.Each(len(sums), func(_ *dense.Team, run int) {
		var sum float64
		for sample, row := range r.inRun(run) {
			sum += sample.Weight * crossEntropy(floats.Dot(row, beta), sample.Outcome)
		}
		sums[run] = sum
	})
	sum := floats.Sum(sums)
	for j, b := range beta {
		sum += r.penalty(j) * b * b / 2
	}
	return sum
}

func (r *regression) derivatives(team *dense.Team, beta []float64) (gradient []float64, hessian dense.Matrix) {
	gradient, hessian = make([]float64, len(beta)), dense.New(len(beta))
	for j, b := range beta {
		gradient[j] = r.penalty(j) * b
		hessian.Row(j)[j] = r.penalty(j)
	}
	gradients, hessians := make([][]float64, r.runs()), make([]dense.Matrix, r.runs())
	team.Each(r.runs(), func(worker *dense.Team, run int) {
		gradients[run], hessians[run] = r.derivativesOfRun(worker, beta, run)
	})
	for run := 0; run < r.runs() && !team.Cancelled(); run++ {
		floats.Add(gradient, gradients[run])
		for j := range beta {
			floats.Add(hessian.Row(j), hessians[run].Row(j))
		}
	}
	return gradient, hessian
}

// derivativesOfRun returns the gradient and the Hessian of one run's part of the loss.
func (r *regression) derivativesOfRun(worker *dense.Team, beta []float64, run int) (gradient []float64, hessian dense.Matrix) {
	size := len(beta)
	gradient, hessian = make([]float64, size), dense.New(size)
	// The Hessian is SᵀS, where a row of S is a sample's times the root of its curvature.
	scaled := dense.Shape(make([]float64, hessianRows*size), hessianRows, size)
	filled := 0
	for sample, row := range r.inRun(run) {
		p := Probability(floats.Dot(row, beta))
		floats.AddScaled(gradient, sample.Weight*(p-sample.Outcome), row)
		floats.ScaleTo(scaled.Row(filled), math.Sqrt(sample.Weight*p*(1-p)), row)
		filled = (filled + 1) % hessianRows
		if filled == 0 {
			worker.MulAdd(hessian, scaled, scaled)
		}
	}
	if filled > 0 {
		rows := scaled.Slice(0, filled, 0, size)
		worker.MulAdd(hessian, rows, rows)
	}
	return gradient, hessian
}
