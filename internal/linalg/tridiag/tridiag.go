// Package tridiag works with the symmetric tridiagonal matrices that the Lanczos
// process builds. Everything rests on the factorisation T + shift·I = LDLᵀ, whose pivots
//
//	dᵢ = Diag[i] + shift − Off[i−1]² / dᵢ₋₁
//
// are all positive exactly when −shift lies below the smallest eigenvalue.
package tridiag

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Matrix is symmetric and tridiagonal. Off[i] joins rows i and i+1; any elements
// of Off from len(Diag)-1 on are ignored.
type Matrix struct{ Diag, Off []float64 }

// Norm returns an upper bound on the size of the eigenvalues.
func (t Matrix) Norm() float64 {
	n := len(t.Diag)
	return floats.Norm(t.Diag, math.Inf(1)) + 2*floats.Norm(t.Off[:n-1], math.Inf(1))
}

// definite reports whether T + shift·I is positive definite, and stores the
// pivots of its LDLᵀ factorisation if so.
func (t Matrix) definite(shift float64, pivots []float64) bool {
	for i, d := range t.Diag {
		d += shift
		if i > 0 {
			d -= t.Off[i-1] * (t.Off[i-1] / pivots[i-1])
		}
		if !(d > 0) {
			return false
		}
		pivots[i] = d
	}
	return true
}

// substitute solves with the factorisation that has the given pivots.
func (t Matrix) substitute(pivots, x []float64) {
	last := len(x) - 1
	for i := range last {
		x[i+1] -= t.Off[i] / pivots[i] * x[i]
	}
	x[last] /= pivots[last]
	for i := last - 1; i >= 0; i-- {
		x[i] = (x[i] - t.Off[i]*x[i+1]) / pivots[i]
	}
}

// Solve replaces x by (T + shift·I)⁻¹x. If that matrix is not positive definite,
// it returns false and leaves x alone.
func (t Matrix) Solve(shift float64, x []float64) bool {
	pivots := make([]float64, len(x))
	if !t.definite(shift, pivots) {
		return false
	}
	t.substitute(pivots, x)
	return true
}

// Smallest returns the smallest eigenvalue and a unit eigenvector, by bisection
// and inverse iteration. The elements of Off must not be negative. The value is
// NaN if an element is not finite.
func (t Matrix) Smallest() (value float64, vector []float64) {
	vector = make([]float64, len(t.Diag))
	return t.SmallestWithin(0, vector), vector
}

// SmallestWithin is Smallest for a value that may be off by tolerance. It stores the
// eigenvector in vector.
func (t Matrix) SmallestWithin(tolerance float64, vector []float64) float64 {
	norm := t.Norm()
	if norm == 0 {
		clear(vector)
		vector[0] = 1
		return 0
	}
	var short [64]float64 // saves allocating the pivots of a small matrix
	pivots := slices.Grow(short[:0], len(t.Diag))[:len(t.Diag)]
	below, above := -2*norm, floats.Min(t.Diag)
	for step := 0; step < 52 && above-below > tolerance; step++ {
		if middle := (below + above) / 2; t.definite(-middle, pivots) {
			below = middle
		} else {
			above = middle
		}
	}
	if !t.definite(-below+0x1p-50*norm, pivots) {
		return math.NaN()
	}
	// The eigenvector alternates in sign, so the start 1, −1, 1, … is never orthogonal to it.
	for i := range vector {
		vector[i] = float64(1 - i%2*2)
	}
	for range 3 {
		floats.Scale(norm, vector)
		t.substitute(pivots, vector)
		floats.Scale(1/floats.Norm(vector, 2), vector)
	}
	return (below + above) / 2
}
