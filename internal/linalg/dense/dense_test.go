package dense

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// orders straddle the sizes of tiles, leaves and cache blocks.
var orders = []int{1, 2, 7, 8, 9, 16, 17, 24, 25, 48, 49, 73, 97, 161, 200, 401}

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := Shape(make([]float64, rows*cols), rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func definite(rng *rand.Rand, n int) Matrix {
	g, a := random(rng, n, n), New(n)
	for i := range n {
		for j := range n {
			a.Row(i)[j] = g.Row(i)[j] + g.Row(j)[i]
		}
		a.Row(i)[i] = 4*math.Sqrt(float64(n)) + 4
	}
	return a
}

func (m Matrix) gonum() *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data})
	return mat.DenseCopyOf(&d)
}

func TestKernelsMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, k := range kernels[:len(kernels)-1] {
		for _, depth := range []int{1, 2, 37} {
			a, b := make([][tileRows]float64, depth), make([][tileCols]float64, depth)
			for i := range depth {
				copy(a[i][:], random(rng, 1, tileRows).Data)
				copy(b[i][:], random(rng, 1, tileCols).Data)
			}
			got := random(rng, tileRows+1, tileCols+5)
			want := slices.Clone(got.Data)
			k.tile(got.Data[2:], got.Stride, -1.5, a, b)
			tileGo(want[2:], got.Stride, -1.5, a, b)
			if !floats.EqualApprox(got.Data, want, 1e-13) {
				t.Errorf("%s differs at depth %d", k.name, depth)
			}
		}
	}
}

func TestProductsMatchGonum(t *testing.T) {
	rng, team := rand.New(rand.NewPCG(2, 2)), NewTeam(t.Context(), 3)
	for _, n := range orders {
		k := 1 + rng.IntN(350)
		a, b, c := random(rng, k, n), random(rng, k, n), random(rng, n, n)
		var want mat.Dense
		want.Mul(a.gonum().T(), b.gonum())
		want.Sub(c.gonum(), &want)
		team.MulAdd(c, -1, a, b)
		if !mat.EqualApprox(c.gonum(), &want, 1e-11) {
			t.Errorf("MulAdd differs at order %d, depth %d", n, k)
		}
		s := definite(rng, n)
		want.Add(s.gonum(), c.gonum())
		want.Add(&want, c.gonum().T())
		team.AddSymmetric(s, 1, c)
		if !mat.EqualApprox(s.gonum(), &want, 1e-12) {
			t.Errorf("AddSymmetric differs at order %d", n)
		}
	}
}

func TestFactorsSolveAndInvert(t *testing.T) {
	rng, team := rand.New(rand.NewPCG(3, 3)), NewTeam(t.Context(), 3)
	for _, n := range orders {
		a := definite(rng, n)
		u := Shape(slices.Clone(a.Data), n, n)
		if !team.Cholesky(u) {
			t.Fatalf("order %d: a definite matrix was refused", n)
		}
		x, y := random(rng, 1, n).Data, make([]float64, n)
		MulSymmetric(y, a, x)
		SolveLower(u, y)
		SolveUpper(u, y)
		if !floats.EqualApprox(x, y, 1e-11) {
			t.Errorf("order %d: solving does not undo multiplying", n)
		}
		inverse := random(rng, n, n)
		team.Invert(inverse, u, random(rng, n, n))
		var want mat.Dense
		if err := want.Inverse(a.gonum()); err != nil || !mat.EqualApprox(inverse.gonum(), &want, 1e-12) {
			t.Errorf("order %d: the inverse differs from gonum's (%v)", n, err)
		}
		for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
			copy(u.Data, a.Data)
			u.Row(n / 2)[n/2] = bad
			if team.Cholesky(u) {
				t.Errorf("order %d: a matrix with %v on its diagonal was factored", n, bad)
			}
		}
	}
}

func TestCancelledFactorFails(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if NewTeam(ctx, 2).Cholesky(definite(rand.New(rand.NewPCG(4, 4)), 100)) {
		t.Error("a cancelled factorisation reported success")
	}
}

// BenchmarkMulAdd compares the product with gonum's.
func BenchmarkMulAdd(b *testing.B) {
	const n = 800
	rng := rand.New(rand.NewPCG(5, 5))
	x, y, c := random(rng, n, n), random(rng, n, n), New(n)
	run := func(name string, product func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				product()
			}
			b.ReportMetric(2*n*n*n*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	}
	for _, threads := range []int{1, 2} {
		team := NewTeam(b.Context(), threads)
		run(fmt.Sprintf("%s/threads=%d", BLAS(), threads), func() { team.MulAdd(c, 1, x, y) })
	}
	gx, gy, gc := x.gonum(), y.gonum(), c.gonum()
	run("gonum", func() { gc.Mul(gx.T(), gy) })
}
