package krylov

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// sumTolerance is the relative error allowed to a sum taken in another order.
	sumTolerance = 1e-9
	// termTolerance is the error allowed to a difference, relative to its terms.
	termTolerance = 1e-12
)

var errShape = errors.New("the result does not have the shape of the problem")

// Check verifies that the residual of r.X, measured as [Problem.InverseNorm]
// defines, is at most r.Residual. It uses plain serial loops and shares no
// arithmetic with Solve.
func Check(ctx context.Context, p Problem, r Result) error {
	if err := p.validate(); err != nil {
		return err
	}
	if len(r.X) != max(len(p.B), len(p.Start)) {
		return errShape
	}
	measure, err := p.measureOf(ctx, r.X)
	if err != nil {
		return err
	}
	return atMost("the residual", measure, r.Residual, sumTolerance*r.Residual)
}

func (p Problem) measureOf(ctx context.Context, x []float64) (float64, error) {
	l1, l2, err := p.residualNorms(ctx, x)
	if err != nil || p.InverseNorm > 0 || l2 == 0 {
		return p.InverseNorm * l1, err
	}
	_, reference, err := p.residualNorms(ctx, make([]float64, len(x))) // the norm of B
	if err == nil && reference == 0 && p.Start != nil {
		_, reference, err = p.residualNorms(ctx, p.Start)
	}
	return l2 / reference, err
}

func (p Problem) residualNorms(ctx context.Context, x []float64) (l1, l2 float64, err error) {
	product, err := p.A.times(ctx, x)
	if err != nil {
		return 0, 0, err
	}
	sums := make([]float64, 2)
	for i, r := range product {
		if p.B != nil {
			r -= p.B[i]
		}
		sums[0] += math.Abs(r)
		sums[1] += r * r
	}
	if p.Sum != nil {
		err = p.Sum(sums)
	}
	return sums[0], math.Sqrt(sums[1]), err
}

// CheckEigen verifies that r.Vector has length 1 and that its residual is at most
// r.Residual, so that some eigenvalue lies that near to r.Value. Products cannot
// prove that none is smaller.
func CheckEigen(ctx context.Context, p EigenProblem, r EigenResult) error {
	if p.A == nil {
		return errNoOperator
	}
	if len(r.Vector) != p.Size {
		return errShape
	}
	if length := floats.Norm(r.Vector, 2); !(math.Abs(length-1) <= sumTolerance) {
		return fmt.Errorf("the vector has length %v, not 1", length)
	}
	w, err := p.A.times(ctx, r.Vector)
	if err != nil {
		return err
	}
	terms := floats.Norm(w, 2)
	floats.AddScaled(w, -r.Value, r.Vector)
	return atMost("the residual", floats.Norm(w, 2), r.Residual, termTolerance*terms)
}

// CheckTrustRegion verifies that r.X lies in the region, on its boundary unless
// the multiplier is 0, and that the residual, objective and lower bound are as r
// says. If r has Converged, it also runs SolveEigen to look for a curvature of A
// that the bound overlooks.
func CheckTrustRegion(ctx context.Context, p TrustRegionProblem, r TrustRegionResult) error {
	if p.A == nil {
		return errNoOperator
	}
	if len(r.X) != len(p.Gradient) {
		return errShape
	}
	length := floats.Norm(r.X, 2)
	beyond := length/p.Radius - 1
	inside := p.Radius > 0 && beyond <= sumTolerance
	complementary := r.Multiplier == 0 || r.Multiplier > 0 && beyond >= -sumTolerance
	if !inside || !complementary {
		return fmt.Errorf("a step of %v times the radius does not fit the multiplier %v", 1+beyond, r.Multiplier)
	}
	w, err := p.A.times(ctx, r.X)
	if err != nil {
		return err
	}
	terms := floats.Norm(w, 2) + r.Multiplier*length + floats.Norm(p.Gradient, 2)
	objective := floats.Dot(w, r.X)/2 + floats.Dot(p.Gradient, r.X)
	for i, x := range r.X {
		w[i] += r.Multiplier*x + p.Gradient[i]
	}
	residual := floats.Norm(w, 2)
	slack := sumTolerance * terms * p.Radius
	if err := atMost("the residual", residual, r.Residual, termTolerance*terms); err != nil {
		return err
	}
	if !(math.Abs(objective-r.Objective) <= slack) {
		return fmt.Errorf("the objective is %v, not %v", objective, r.Objective)
	}

	bound := objective - 2*p.Radius*residual
	if r.Status == Converged {
		lowest, err := SolveEigen(ctx, EigenProblem{A: p.A, Size: len(r.X)}, LanczosOptions{})
		if err != nil {
			return err
		}
		bound -= 2 * p.Radius * p.Radius * max(0, -lowest.Value-lowest.Residual-r.Multiplier)
	}
	if !(r.LowerBound <= bound+slack) {
		return fmt.Errorf("the lower bound is %v, but the multiplier proves only %v", r.LowerBound, bound)
	}
	return nil
}

// times returns the product with x in a new vector.
func (a Operator) times(ctx context.Context, x []float64) ([]float64, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	product := make([]float64, len(x))
	return product, a(ctx, product, x)
}

func atMost(what string, value, claimed, slack float64) error {
	if value <= claimed+slack {
		return nil
	}
	return fmt.Errorf("%s is %v, not %v", what, value, claimed)
}
