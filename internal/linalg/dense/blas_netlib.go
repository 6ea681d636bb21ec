//go:build netlib && cgo

package dense

import (
	"sync"

	cblas "gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense/openblas"
)

// solveLeaf is the order up to which a triangular solve goes to the BLAS whole.
const solveLeaf = 2 * tileCols

// BLAS names the routines behind this package, such as "OpenBLAS 0.3.21, Haswell".
func BLAS() string { return openblas.Version() }

// A Team shares out the work itself, and OpenBLAS's threads would compete with it.
var gate = sync.OnceValue(openblas.NewGate)

type blas struct{ netlib.Implementation }

func newBLAS() blas { return blas{} }

// mulAdd adds αAᵀB to C.
func (impl *blas) mulAdd(c Matrix, alpha float64, a, b Matrix) {
	gate().Do(func() {
		impl.Dgemm(cblas.Trans, cblas.NoTrans, c.Rows, c.Cols, a.Rows, alpha, a.Data, a.Stride, b.Data, b.Stride, 1, c.Data, c.Stride)
	})
}

// solve replaces B by U⁻ᵀB.
func (impl *blas) solve(u, b Matrix) {
	gate().Do(func() {
		impl.Dtrsm(cblas.Left, cblas.Upper, cblas.Trans, cblas.NonUnit, b.Rows, b.Cols, 1, u.Data, u.Stride, b.Data, b.Stride)
	})
}
