// Package dense is the blocked, parallel linear algebra of the interior-point solver:
//
//	Mul, MulAdd   C = αAᵀB,  C += αAᵀB
//	Cholesky      A = UᵀU
//	Invert        (UᵀU)⁻¹ = LᵀL,  where L = U⁻ᵀ
//
// All cubic work is cut into pieces for one serial routine, the product AᵀB. It is
// Go and assembly by default. With the netlib tag, large products go to OpenBLAS.
package dense

// Matrix is a view of a row-major matrix.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a square matrix of zeros.
func New(n int) Matrix { return Shape(make([]float64, n*n), n, n) }

// Shape views the start of data as a matrix.
func Shape(data []float64, rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// lineElements is the number of elements in a cache line.
const lineElements = 8

// PaddedSize returns the number of elements that Padded needs.
func PaddedSize(rows, cols int) int { return rows * paddedStride(cols) }

// Padded views the start of data as a matrix whose long rows each start a cache line,
// if data does. Vector loads then never straddle two lines.
func Padded(data []float64, rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Stride: paddedStride(cols), Data: data[:PaddedSize(rows, cols)]}
}

func paddedStride(cols int) int {
	if cols <= 2*lineElements {
		return cols
	}
	return roundUp(cols, lineElements)
}

// Row returns row i.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Slice views rows [top, bottom) and columns [left, right), neither of them empty.
func (m Matrix) Slice(top, bottom, left, right int) Matrix {
	return Matrix{Rows: bottom - top, Cols: right - left, Stride: m.Stride, Data: m.Data[top*m.Stride+left:]}
}

// halve cuts a square matrix into its upper three quarters, at a multiple of
// the kernel's tile where it can.
func (m Matrix) halve() (a11, a12, a22 Matrix) {
	n, h := m.Rows, roundUp(m.Rows/2, tileRows)
	if n > 2*tileCols {
		h = roundUp(n/2-tileCols/2, tileCols)
	}
	return m.Slice(0, h, 0, h), m.Slice(0, h, h, n), m.Slice(h, n, h, n)
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
