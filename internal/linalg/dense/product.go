package dense

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// MulAdd adds αAᵀB to the square matrix C.
func (t *Team) MulAdd(c Matrix, alpha float64, a, b Matrix) {
	n, k := c.Rows, a.Rows
	t.For(n*n*k).tiles(n, func(w *Team, i0, i1, j0, j1 int) {
		w.blas.mulAdd(c.Slice(i0, i1, j0, j1), alpha, a.Slice(0, k, i0, i1), b.Slice(0, k, j0, j1))
	})
}

// subGram subtracts AᵀA from the upper triangle of C, and may spoil the lower.
func (t *Team) subGram(c, a Matrix) {
	n, k := c.Rows, a.Rows
	t.For(n*n*k/2).tiles(n, func(w *Team, i0, i1, j0, j1 int) {
		switch {
		case i0 == j0:
			w.subGramTile(c.Slice(i0, i1, j0, j1), a.Slice(0, k, i0, i1))
		case i0 < j0:
			w.blas.mulAdd(c.Slice(i0, i1, j0, j1), -1, a.Slice(0, k, i0, i1), a.Slice(0, k, j0, j1))
		}
	})
}

// subGramTile is subGram on one worker.
func (t *Team) subGramTile(c, a Matrix) {
	if c.Rows <= 3*tileCols {
		t.blas.mulAdd(c, -1, a, a)
		return
	}
	c11, c12, c22 := c.halve()
	left, right := a.Slice(0, a.Rows, 0, c11.Cols), a.Slice(0, a.Rows, c11.Cols, a.Cols)
	t.subGramTile(c11, left)
	t.blas.mulAdd(c12, -1, left, right)
	t.subGramTile(c22, right)
}

// MulSymmetric sets dst to Ax, reading only the upper triangle of A.
func MulSymmetric(dst []float64, a Matrix, x []float64) {
	clear(dst)
	for i, xi := range x {
		row := a.Row(i)
		dst[i] += vec.Dot(row[i:], x[i:])
		vec.AddScaled(dst[i+1:], xi, row[i+1:])
	}
}
