package tridiag

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestMatchesGonum(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, scale := 1+rng.IntN(30), math.Pow(10, float64(rng.IntN(41)-20))
		m, full := Matrix{make([]float64, n), make([]float64, n)}, mat.NewSymDense(n, nil)
		for i := range n {
			m.Diag[i], m.Off[i] = scale*rng.NormFloat64(), scale*max(0, rng.Float64()-0.1)
			full.SetSym(i, i, m.Diag[i])
			if i+1 < n {
				full.SetSym(i, i+1, m.Off[i])
			}
		}
		residual := func(x []float64, shift float64, want []float64) float64 {
			var r mat.VecDense
			r.MulVec(full, mat.NewVecDense(n, x))
			r.AddScaledVec(&r, shift, mat.NewVecDense(n, x))
			r.SubVec(&r, mat.NewVecDense(n, want))
			return r.Norm(2)
		}
		var eigen mat.EigenSym
		eigen.Factorize(full, false)
		value, vector := m.Smallest()
		if want := eigen.Values(nil)[0]; !(math.Abs(value-want) < 1e-13*scale) {
			t.Fatalf("seed %d: eigenvalue %v, want %v", seed, value, want)
		}
		if r := residual(vector, -value, make([]float64, n)); !(r < 1e-12*scale) {
			t.Fatalf("seed %d: the eigenvector's residual is %v", seed, r)
		}
		x := slices.Clone(m.Diag)
		if m.Solve(-value-scale/100, x) {
			t.Fatalf("seed %d: an indefinite system was solved", seed)
		}
		if !m.Solve(scale-value, x) || !(residual(x, scale-value, m.Diag) < 1e-12*scale) {
			t.Fatalf("seed %d: a definite system was not solved", seed)
		}
	}
}
