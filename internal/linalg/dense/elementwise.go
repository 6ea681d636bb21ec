package dense

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// Clear sets the square matrix C to zero.
func (t *Team) Clear(c Matrix) {
	t.Rows(c.Rows, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			clear(c.Row(i))
		}
	})
}

// Copy sets the square matrix C to A.
func (t *Team) Copy(c, a Matrix) {
	t.Rows(c.Rows, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			copy(c.Row(i), a.Row(i))
		}
	})
}

// AddScaled adds αA to the square matrix C.
func (t *Team) AddScaled(c Matrix, alpha float64, a Matrix) {
	t.Rows(c.Rows, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			vec.AddScaled(c.Row(i), alpha, a.Row(i))
		}
	})
}

// patches covers an n×n matrix with calls of do on the columns [j0, j1) of row i,
// in an order that keeps the same elements of a transpose in the cache.
func (t *Team) patches(n int, do func(i, j0, j1 int)) {
	const width = 64
	t.Rows(n, func(lo, hi int) {
		for j0 := 0; j0 < n; j0 += width {
			for i := lo; i < hi; i++ {
				do(i, j0, min(j0+width, n))
			}
		}
	})
}

// AddSymmetric adds α(G + Gᵀ) to the symmetric matrix C.
func (t *Team) AddSymmetric(c Matrix, alpha float64, g Matrix) {
	t.patches(c.Rows, func(i, j0, j1 int) {
		dst, column, stride := c.Row(i)[j0:j1], g.Data[j0*g.Stride+i:], g.Stride
		for j, v := range g.Row(i)[j0:j1] {
			dst[j] += alpha * (v + column[j*stride])
		}
	})
}

// Transpose sets the square matrix C to Aᵀ.
func (t *Team) Transpose(c, a Matrix) {
	t.patches(c.Rows, func(i, j0, j1 int) { gather(c.Row(i)[j0:j1], a.Data[j0*a.Stride+i:], a.Stride) })
}

// mirror copies the upper triangle of C to the lower.
func (t *Team) mirror(c Matrix) {
	t.patches(c.Rows, func(i, j0, j1 int) {
		if j0 < i {
			gather(c.Row(i)[j0:min(j1, i)], c.Data[j0*c.Stride+i:], c.Stride)
		}
	})
}

func gather(dst, src []float64, stride int) {
	for j := range dst {
		dst[j] = src[j*stride]
	}
}
