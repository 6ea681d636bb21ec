//go:build !netlib || !cgo

package dense

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// solveLeaf is the order up to which a triangular solve is plain substitution.
const solveLeaf = tileRows

// A product is taken in blocks of these sizes, so that a panel of B stays in the
// first-level cache and a block of A in the second (Goto and van de Geijn,
// "Anatomy of High-Performance Matrix Multiplication").
const (
	blockDepth = 160
	blockRows  = 24 * tileRows
	blockCols  = 16 * tileCols
)

// BLAS names the routines behind this package, such as "Go, AVX2".
func BLAS() string { return "Go, " + kernels[0].name }

// blas holds one worker's packed copies of the operands.
type blas struct {
	a    [][tileRows]float64
	b    [][tileCols]float64
	edge [tileRows * tileCols]float64
}

func newBLAS() blas { return blas{} }

// mulAdd adds αAᵀB to C.
func (p *blas) mulAdd(c Matrix, alpha float64, a, b Matrix) {
	for k0 := 0; k0 < a.Rows; k0 += blockDepth {
		k1 := min(k0+blockDepth, a.Rows)
		for j0 := 0; j0 < c.Cols; j0 += blockCols {
			j1 := min(j0+blockCols, c.Cols)
			p.packB(b.Slice(k0, k1, j0, j1))
			for i0 := 0; i0 < c.Rows; i0 += blockRows {
				i1 := min(i0+blockRows, c.Rows)
				p.packA(a.Slice(k0, k1, i0, i1))
				p.mulPacked(c.Slice(i0, i1, j0, j1), alpha, k1-k0)
			}
		}
	}
}

// packA stores m as consecutive panels of tileRows columns, padded with zeros.
func (p *blas) packA(m Matrix) {
	size := roundUp(m.Cols, tileRows) / tileRows * m.Rows
	p.a = slices.Grow(p.a[:0], size)[:size]
	for k := range m.Rows {
		row, at := m.Row(k), k
		for ; len(row) >= tileRows; row, at = row[tileRows:], at+m.Rows {
			p.a[at] = [tileRows]float64(row)
		}
		if len(row) > 0 {
			clear(p.a[at][copy(p.a[at][:], row):])
		}
	}
}

// packB stores m as consecutive panels of tileCols columns, padded with zeros.
func (p *blas) packB(m Matrix) {
	size := roundUp(m.Cols, tileCols) / tileCols * m.Rows
	p.b = slices.Grow(p.b[:0], size)[:size]
	for k := range m.Rows {
		row, at := m.Row(k), k
		for ; len(row) >= tileCols; row, at = row[tileCols:], at+m.Rows {
			copy(p.b[at][:], row[:tileCols])
		}
		if len(row) > 0 {
			clear(p.b[at][copy(p.b[at][:], row):])
		}
	}
}

func (p *blas) mulPacked(c Matrix, alpha float64, depth int) {
	tile := kernels[0].tile
	for j := 0; j < c.Cols; j += tileCols {
		b := p.b[j/tileCols*depth:][:depth]
		for i := 0; i < c.Rows; i += tileRows {
			a := p.a[i/tileRows*depth:][:depth]
			if i+tileRows <= c.Rows && j+tileCols <= c.Cols {
				tile(c.Data[i*c.Stride+j:], c.Stride, alpha, a, b)
				continue
			}
			clear(p.edge[:])
			tile(p.edge[:], tileCols, alpha, a, b)
			for r := range min(tileRows, c.Rows-i) {
				dst := c.Row(i + r)[j:min(j+tileCols, c.Cols)]
				vec.AddScaled(dst, 1, p.edge[r*tileCols:][:len(dst)])
			}
		}
	}
}

// solve replaces B by U⁻ᵀB.
func (*blas) solve(u, b Matrix) {
	for i := range u.Rows {
		pivots, row := u.Row(i), b.Row(i)
		floats.Scale(1/pivots[i], row)
		for j := i + 1; j < u.Rows; j++ {
			vec.AddScaled(b.Row(j), -pivots[j], row)
		}
	}
}
