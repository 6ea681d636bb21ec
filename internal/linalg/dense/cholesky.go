package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// Cholesky replaces the upper triangle of A by the factor U of A = UᵀU, and may
// spoil the lower. It reports whether A was positive definite.
func (t *Team) Cholesky(a Matrix) bool {
	if a.Rows <= 2*tileRows {
		return choleskyByRows(a)
	}
	a11, a12, a22 := a.halve()
	if !t.Cholesky(a11) {
		return false
	}
	sharers := t.For(a11.Rows * a11.Rows * a12.Cols)
	width, strips := cut(a12.Cols, sharers.Size())
	sharers.Each(strips, func(w *Team, s int) {
		w.solve(a11, a12.Slice(0, a12.Rows, s*width, min(a12.Cols, (s+1)*width)))
	})
	t.subGram(a22, a12)
	return !t.Cancelled() && t.Cholesky(a22)
}

func choleskyByRows(a Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)[i:]
		if !(row[0] > 0 && row[0] <= math.MaxFloat64) {
			return false
		}
		root := math.Sqrt(row[0])
		floats.Scale(1/root, row[1:])
		row[0] = root
		for j := 1; j < len(row); j++ {
			vec.AddScaled(a.Row(i + j)[i+j:], -row[j], row[j:])
		}
	}
	return true
}

// solve replaces B by U⁻ᵀB, on one worker.
func (t *Team) solve(u, b Matrix) {
	if u.Rows <= solveLeaf {
		t.blas.solve(u, b)
		return
	}
	u11, u12, u22 := u.halve()
	top, bottom := b.Slice(0, u11.Rows, 0, b.Cols), b.Slice(u11.Rows, b.Rows, 0, b.Cols)
	t.solve(u11, top)
	if !t.Cancelled() {
		t.blas.mulAdd(bottom, -1, u12, top)
		t.solve(u22, bottom)
	}
}

// Invert sets dst to the inverse of UᵀU, as LᵀL with L = U⁻ᵀ held in scratch.
func (t *Team) Invert(dst, u, scratch Matrix) {
	n, l := u.Rows, scratch
	t.Rows(n, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			clear(dst.Row(i)[i:])
			clear(l.Row(i))
			l.Row(i)[i] = 1
		}
	})
	// L is lower triangular, so both steps start a strip at its diagonal.
	const width = 4 * tileCols
	strips := (n + width - 1) / width
	sharers := t.For(n * n * n / 2)
	sharers.Each(strips, func(w *Team, s int) {
		j0, j1 := s*width, min(n, (s+1)*width)
		w.solve(u.Slice(j0, n, j0, n), l.Slice(j0, n, j0, j1))
	})
	sharers.Each(strips, func(w *Team, s int) {
		j0, j1 := s*width, min(n, (s+1)*width)
		w.blas.mulAdd(dst.Slice(0, j1, j0, j1), 1, l.Slice(j0, n, 0, j1), l.Slice(j0, n, j0, j1))
	})
	t.mirror(dst)
}

// SolveUpper replaces x by U⁻¹x.
func SolveUpper(u Matrix, x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		row := u.Row(i)
		x[i] = (x[i] - vec.Dot(row[i+1:], x[i+1:])) / row[i]
	}
}

// SolveLower replaces x by U⁻ᵀx.
func SolveLower(u Matrix, x []float64) {
	for i := range x {
		row := u.Row(i)
		x[i] /= row[i]
		vec.AddScaled(x[i+1:], -x[i], row[i+1:])
	}
}
