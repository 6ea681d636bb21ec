//go:build !noasm

package dense

import (
	"golang.org/x/sys/cpu"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

func detectKernels() instructions {
	switch {
	case !vec.AVX2:
		return portable
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

// laneMasks[4-k:] starts with the AVX2 mask of the first k of 4 lanes.
var laneMasks = [8]int64{-1, -1, -1, -1}

// Each function below indexes the last element of its operands, as the assembly
// checks no bounds.

func (t *tile) run() {
	_ = t.c[(t.rows-1)*t.cStride+t.cols-1]
	_ = t.a[(t.depth-1)*t.aStride+t.rows-1]
	_ = t.b[(t.depth-1)*t.bStride+t.cols-1]
	switch kernels {
	case avx512:
		mul8x24(t)
	case avx2:
		t.runAVX2()
	case portable:
		t.runGo()
	}
}

// runAVX2 takes the tile in pieces of 4×12, which fill AVX2's registers, and any
// remaining columns in pieces of 4×4.
func (t *tile) runAVX2() {
	piece := *t
	for i := 0; i < t.rows; i += 4 {
		piece.rows = min(4, t.rows-i)
		piece.a = t.a[i:]
		for j := 0; j < t.cols; j += piece.cols {
			piece.c = t.c[i*t.cStride+j:]
			piece.b = t.b[j:]
			if t.cols-j >= 12 {
				piece.cols = 12
				mul4x12(&piece)
			} else {
				piece.cols = min(4, t.cols-j)
				mul4x4(&piece, &laneMasks[4-piece.cols])
			}
		}
	}
}

func substitute(u, b Matrix) {
	if kernels == portable || u.Rows != tileRows {
		substituteGo(u, b)
		return
	}
	var packed [tileRows][tileRows]float64
	for i := range packed {
		packed[i] = [tileRows]float64(u.Row(i))
		packed[i][i] = 1 / packed[i][i]
	}
	_ = b.Data[(tileRows-1)*b.Stride+b.Cols-1]
	substitute8(&packed, &b.Data[0], b.Stride, b.Cols, &laneMasks[4-b.Cols%4])
}

func dot4(x []float64, rows *rows4) (sums [4]float64) {
	if kernels == portable || len(x) == 0 {
		return dot4Go(x, rows)
	}
	last := len(x) - 1
	_, _, _, _ = rows[0][last], rows[1][last], rows[2][last], rows[3][last]
	dot4AVX2(x, &sums, rows, &laneMasks[4-len(x)%4])
	return sums
}

func addScaled4(dst []float64, factors *[4]float64, rows *rows4) {
	if kernels == portable || len(dst) == 0 {
		addScaled4Go(dst, factors, rows)
		return
	}
	last := len(dst) - 1
	_, _, _, _ = rows[0][last], rows[1][last], rows[2][last], rows[3][last]
	addScaled4AVX2(dst, factors, rows, &laneMasks[4-len(dst)%4])
}

//go:noescape
func mul8x24(t *tile)

//go:noescape
func mul4x12(t *tile)

//go:noescape
func mul4x4(t *tile, mask *int64)

// substitute8 takes U with the reciprocals of its diagonal.
//
//go:noescape
func substitute8(u *[tileRows][tileRows]float64, b *float64, stride, cols int, tailMask *int64)

//go:noescape
func dot4AVX2(x []float64, sums *[4]float64, rows *rows4, tailMask *int64)

//go:noescape
func addScaled4AVX2(dst []float64, factors *[4]float64, rows *rows4, tailMask *int64)
