//go:build !netlib || !cgo

package dense

import "slices"

// A large product is taken in blocks of these sizes, so that a panel of B stays in
// the first-level cache and a block of A in the second (Goto and van de Geijn,
// "Anatomy of High-Performance Matrix Multiplication").
const (
	blockDepth = 160
	blockRows  = 24 * tileRows
	blockCols  = 16 * tileCols
)

// BLAS names the routines behind this package, such as "Go, AVX2".
func BLAS() string { return "Go, " + kernels.String() }

// blas holds one worker's packed copies of the operands.
type blas struct{ a, b []float64 }

// mul sets C to αAᵀB, or adds that to it.
func (p *blas) mul(c Matrix, alpha float64, a, b Matrix, accumulate bool) {
	if isSmall(c, a) {
		mulInPlace(c, alpha, a, b, accumulate)
		return
	}
	for k0 := 0; k0 < a.Rows; k0 += blockDepth {
		k1 := min(k0+blockDepth, a.Rows)
		t := tile{
			cStride: c.Stride, aStride: tileRows, bStride: tileCols,
			depth: k1 - k0, alpha: alpha, accumulate: accumulate || k0 > 0,
		}
		for j0 := 0; j0 < c.Cols; j0 += blockCols {
			j1 := min(j0+blockCols, c.Cols)
			p.packB(b.Slice(k0, k1, j0, j1))
			for i0 := 0; i0 < c.Rows; i0 += blockRows {
				i1 := min(i0+blockRows, c.Rows)
				p.packA(a.Slice(k0, k1, i0, i1))
				p.mulPacked(c.Slice(i0, i1, j0, j1), &t)
			}
		}
	}
}

// packA stores m as consecutive panels of tileRows columns.
func (p *blas) packA(m Matrix) {
	size := roundUp(m.Cols, tileRows) * m.Rows
	p.a = slices.Grow(p.a[:0], size)[:size]
	for k := range m.Rows {
		row, at := m.Row(k), k*tileRows
		for len(row) >= tileRows {
			piece := [tileRows]float64(row) // an array is copied without a call
			*(*[tileRows]float64)(p.a[at:]) = piece
			row = row[tileRows:]
			at += m.Rows * tileRows
		}
		if len(row) > 0 {
			copy(p.a[at:], row)
		}
	}
}

// packB stores m as consecutive panels of tileCols columns.
func (p *blas) packB(m Matrix) {
	size := roundUp(m.Cols, tileCols) * m.Rows
	p.b = slices.Grow(p.b[:0], size)[:size]
	for k := range m.Rows {
		row := m.Row(k)
		for j := 0; j < len(row); j += tileCols {
			copy(p.b[j*m.Rows+k*tileCols:][:tileCols], row[j:])
		}
	}
}

// mulPacked runs t on every tile of C, with the packed operands.
func (p *blas) mulPacked(c Matrix, t *tile) {
	for j := 0; j < c.Cols; j += tileCols {
		t.b = p.b[j*t.depth:]
		t.cols = min(tileCols, c.Cols-j)
		for i := 0; i < c.Rows; i += tileRows {
			t.a = p.a[i*t.depth:]
			t.c = c.Data[i*c.Stride+j:]
			t.rows = min(tileRows, c.Rows-i)
			t.run()
		}
	}
}
