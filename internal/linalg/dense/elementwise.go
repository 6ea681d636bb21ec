package dense

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// The matrices of this file are square and whole, not slices of larger ones, and the
// operands of one call have the same stride.

// Clear sets C to zero.
func (t *Team) Clear(c Matrix) {
	t.elementwise(c, c, 0, func(c, _ Matrix, _ float64, lo, hi int) { clear(c.band(lo, hi)) })
}

// Copy sets C to A.
func (t *Team) Copy(c, a Matrix) {
	t.elementwise(c, a, 0, func(c, a Matrix, _ float64, lo, hi int) { copy(c.band(lo, hi), a.band(lo, hi)) })
}

// Scale sets C to αA.
func (t *Team) Scale(c Matrix, alpha float64, a Matrix) {
	t.elementwise(c, a, alpha, func(c, a Matrix, alpha float64, lo, hi int) { vec.Scale(c.band(lo, hi), alpha, a.band(lo, hi)) })
}

// AddScaled adds αA to C.
func (t *Team) AddScaled(c Matrix, alpha float64, a Matrix) {
	t.elementwise(c, a, alpha, func(c, a Matrix, alpha float64, lo, hi int) { vec.AddScaled(c.band(lo, hi), alpha, a.band(lo, hi)) })
}

// AddSymmetric adds α(A + Aᵀ) to the symmetric matrix C.
func (t *Team) AddSymmetric(c Matrix, alpha float64, a Matrix) {
	t.elementwise(c, a, alpha, addSymmetricRows)
}

// Transpose sets C to Aᵀ.
func (t *Team) Transpose(c, a Matrix) { t.elementwise(c, a, 0, transposeRows) }

// mirror copies the upper triangle of C to the lower.
func (t *Team) mirror(c Matrix) { t.elementwise(c, c, 0, mirrorRows) }

// elementwise covers the rows of C with calls of do. The operands are passed along,
// and not captured, so that an operation on a small matrix allocates nothing.
func (t *Team) elementwise(c, a Matrix, alpha float64, do func(c, a Matrix, alpha float64, lo, hi int)) {
	if elementCost*c.Rows*c.Rows < minShared {
		do(c, a, alpha, 0, c.Rows)
		return
	}
	t.Rows(c.Rows, func(lo, hi int) { do(c, a, alpha, lo, hi) })
}

// band returns the elements of rows [lo, hi).
func (m Matrix) band(lo, hi int) []float64 { return m.Data[lo*m.Stride : hi*m.Stride] }

// patchCols is the number of columns that a pass with a transpose takes at a time, so
// that the rows which it reads across stay in the cache.
const patchCols = 64

func addSymmetricRows(c, a Matrix, alpha float64, lo, hi int) {
	for j0 := 0; j0 < c.Cols; j0 += patchCols {
		j1 := min(j0+patchCols, c.Cols)
		for i := lo; i < hi; i++ {
			dst := c.Row(i)[j0:j1]
			column := a.Data[j0*a.Stride+i:]
			for j, v := range a.Row(i)[j0:j1] {
				dst[j] += alpha * (v + column[j*a.Stride])
			}
		}
	}
}

func transposeRows(c, a Matrix, _ float64, lo, hi int) {
	for j0 := 0; j0 < c.Cols; j0 += patchCols {
		for i := lo; i < hi; i++ {
			gather(c.Row(i)[j0:min(j0+patchCols, c.Cols)], a.Data[j0*a.Stride+i:], a.Stride)
		}
	}
}

func mirrorRows(c, _ Matrix, _ float64, lo, hi int) {
	for j0 := 0; j0 < hi; j0 += patchCols {
		for i := max(lo, j0+1); i < hi; i++ {
			gather(c.Row(i)[j0:min(j0+patchCols, i)], c.Data[j0*c.Stride+i:], c.Stride)
		}
	}
}

func gather(dst, src []float64, stride int) {
	for j := range dst {
		dst[j] = src[j*stride]
	}
}
