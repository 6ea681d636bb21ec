package krylov

import (
	"context"
	"fmt"
	"math"
)

// Check returns the measure of the residual of x, as [Problem.InverseNorm]
// defines it. It uses plain serial loops and shares no arithmetic with Solve.
func Check(ctx context.Context, p Problem, x []float64) (float64, error) {
	if err := p.validate(); err != nil {
		return 0, err
	}
	if n := max(len(p.B), len(p.Start)); len(x) != n {
		return 0, fmt.Errorf("the answer has %d entries and the system %d", len(x), n)
	}
	l1, l2, err := residualNorms(ctx, p, x)
	if err != nil || p.InverseNorm > 0 || l2 == 0 {
		return p.InverseNorm * l1, err
	}
	_, reference, err := residualNorms(ctx, p, make([]float64, len(x))) // the norm of B
	if err == nil && reference == 0 && p.Start != nil {
		_, reference, err = residualNorms(ctx, p, p.Start)
	}
	return l2 / reference, err
}

func residualNorms(ctx context.Context, p Problem, x []float64) (l1, l2 float64, err error) {
	product := make([]float64, len(x))
	if err := p.A(ctx, product, x); err != nil {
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
