package sdp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/tridiag"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// maxLanczos limits the steps of boundaryRate.
const maxLanczos = 40

// boundaryRate estimates 1/α for the α at which UᵀU + αD stops being positive
// definite. That is minus the smallest eigenvalue of U⁻ᵀDU⁻¹, which a few Lanczos
// steps find in quadratic time (Toh, "A Note on the Calculation of Step-Lengths
// in Interior-Point Methods for Semidefinite Programming"). The estimate leans
// towards a short step, and the factorisation that follows it has the last word.
func boundaryRate(u dense.Matrix, accuracy float64, mulD func(dst, x []float64)) float64 {
	n := u.Rows
	steps := min(n, maxLanczos)
	basis := make([][]float64, 0, steps)
	t := tridiag.Matrix{Diag: make([]float64, 0, steps), Off: make([]float64, 0, steps)}
	next, scratch := make([]float64, n), make([]float64, n)
	rng := rand.NewPCG(1, 1)
	for i := range next {
		next[i] = float64(int64(rng.Uint64()))
	}
	for length := floats.Norm(next, 2); ; {
		v := next
		floats.Scale(1/length, v)
		basis, next = append(basis, v), make([]float64, n)

		copy(scratch, v)
		dense.SolveUpper(u, scratch)
		mulD(next, scratch)
		dense.SolveLower(u, next)

		t.Diag = append(t.Diag, vec.Dot(next, v))
		for _, earlier := range basis {
			vec.AddScaled(next, -vec.Dot(next, earlier), earlier)
		}
		length = floats.Norm(next, 2)
		t.Off = append(t.Off, length)

		k := len(basis)
		exhausted := k == steps || !(length > 1e-9*t.Norm())
		if !exhausted && (k < 6 || k%2 != 0) {
			continue
		}
		value, vector := t.Smallest()
		doubt := length * math.Abs(vector[k-1])
		if exhausted || doubt <= accuracy*max(-value, 1) {
			return doubt - value
		}
	}
}
