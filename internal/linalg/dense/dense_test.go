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
var orders = []int{1, 2, 7, 8, 9, 16, 17, 24, 25, 48, 49, 73, 97, 145, 200, 257, 401}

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

// withEachKernel runs a test with every set of kernels that the processor has.
func withEachKernel(t *testing.T, test func(t *testing.T)) {
	fastest := kernels
	defer func() { kernels = fastest }()
	for kernels = portable; kernels <= fastest; kernels++ {
		t.Run(kernels.String(), test)
	}
}

// The margins of C show any store outside the tile.
func TestEveryShapeOfTileMatchesPlainLoops(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		for shape := range 2 * tileRows * tileCols {
			rows, cols, accumulate := 1+shape%tileRows, 1+shape/tileRows%tileCols, shape < tileRows*tileCols
			depth := 1 + rng.IntN(9)
			a, b, got := random(rng, depth, rows), random(rng, depth, cols), random(rng, rows+2, cols+2)
			want := got.gonum()
			for i := range rows {
				for j := range cols {
					sum := -1.5 * mat.Dot(a.gonum().ColView(i), b.gonum().ColView(j))
					if accumulate {
						sum += want.At(i+1, j+1)
					} else {
						got.Row(i + 1)[j+1] = math.NaN()
					}
					want.Set(i+1, j+1, sum)
				}
			}
			mulInPlace(got.Slice(1, rows+1, 1, cols+1), -1.5, a, b, accumulate)
			if !mat.EqualApprox(got.gonum(), want, 1e-13) {
				t.Errorf("a tile of %d by %d differs (accumulating: %v)", rows, cols, accumulate)
			}
		}
	})
}

func TestCombinationsMatchGonum(t *testing.T) {
	withEachKernel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(6, 6))
		for n := 1; n < 20; n++ {
			a, got := random(rng, n, n), random(rng, 1, n+1).Data
			want, sum := slices.Clone(got), Combination{Sum: got[:n]}
			for i := range n {
				factor := rng.NormFloat64()
				sum.Add(factor, a.Row(i))
				floats.AddScaled(want[:n], factor, a.Row(i))
			}
			sum.Flush()
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("a combination of %d vectors differs", n)
			}
		}
	})
}

func TestProductsMatchGonum(t *testing.T) {
	rng, team := rand.New(rand.NewPCG(2, 2)), NewTeam(t.Context(), 3)
	for _, n := range orders {
		k := 1 + rng.IntN(350)
		a, b, c := random(rng, k, n), random(rng, k, n), random(rng, n, n)
		var want mat.Dense
		want.Mul(a.gonum().T(), b.gonum())
		product := random(rng, n, n)
		team.Mul(product, a, b)
		if !mat.EqualApprox(product.gonum(), &want, 1e-11) {
			t.Errorf("Mul differs at order %d, depth %d", n, k)
		}
		team.Transpose(product, c)
		if !mat.Equal(product.gonum(), c.gonum().T()) {
			t.Errorf("Transpose differs at order %d", n)
		}
		want.Add(c.gonum(), &want)
		team.MulAdd(c, a, b)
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

func TestFactorsSolveAndInvert(t *testing.T) { withEachKernel(t, testFactors) }

func testFactors(t *testing.T) {
	rng, team := rand.New(rand.NewPCG(3, 3)), NewTeam(t.Context(), 3)
	for _, n := range orders {
		a := definite(rng, n)
		u := Shape(slices.Clone(a.Data), n, n)
		if !team.Cholesky(u) {
			t.Fatalf("order %d: a definite matrix was refused", n)
		}
		x, y := random(rng, 1, n).Data, make([]float64, n)
		MulVector(y, a, x)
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
		run(fmt.Sprintf("%s/threads=%d", BLAS(), threads), func() { team.MulAdd(c, x, y) })
	}
	gx, gy, gc := x.gonum(), y.gonum(), c.gonum()
	run("gonum", func() { gc.Mul(gx.T(), gy) })
}
