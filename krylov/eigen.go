package krylov

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/linalg/tridiag"
)

// EigenProblem asks for the smallest eigenvalue of A, which is symmetric and acts
// on vectors of length Size.
type EigenProblem struct {
	A    Operator
	Size int
}

// EigenResult is the outcome of SolveEigen.
type EigenResult struct {
	Value float64
	// Vector has length 1.
	Vector []float64
	Status Status
	// Residual is ‖A·Vector − Value·Vector‖₂. Some eigenvalue lies that near to Value.
	Residual float64
	// Products counts the calls of the operator.
	Products int
}

// SolveEigen finds the smallest eigenvalue, and an eigenvector. The tolerance is
// relative to the norm of A.
//
// It runs the Lanczos process from a fixed pseudorandom start. It holds 5 vectors
// however many steps it takes, and pays with a second run to assemble the answer.
func SolveEigen(ctx context.Context, p EigenProblem, opts LanczosOptions) (EigenResult, error) {
	l, err := newLanczos(p.A, p.Size, opts)
	if err != nil {
		return EigenResult{}, err
	}
	start := randomVector(p.Size, opts.Threads)
	t, finished, err := l.run(ctx, start, func(t tridiag.Matrix) bool { return ritzOf(t).within(l.tolerance) })
	if err != nil {
		return EigenResult{}, err
	}
	pair := ritzOf(t)
	vector, err := l.eigenvector(ctx, start, pair)
	if err != nil {
		return EigenResult{}, err
	}
	residual, err := l.apply(ctx, vector)
	if err != nil {
		return EigenResult{}, err
	}
	l.addScaled(residual, -pair.value, vector)
	r := EigenResult{Value: pair.value, Vector: vector, Residual: l.norm(residual), Products: l.products}
	r.Status = lanczosStatus(finished, r.Residual <= l.tolerance*pair.norm)
	return r, nil
}
