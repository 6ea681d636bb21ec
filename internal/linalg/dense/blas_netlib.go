//go:build netlib && cgo

package dense

import (
	"sync"

	cblas "gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense/openblas"
)

// BLAS names the routines behind this package, such as "OpenBLAS 0.3.21, Haswell".
func BLAS() string { return openblas.Version() }

// A Team shares out the work itself, and OpenBLAS's threads would compete with it.
var gate = sync.OnceValue(openblas.NewGate)

type blas struct{ netlib.Implementation }

// mul sets C to αAᵀB, or adds that to it. A small product is not worth the call into
// C, and without vector kernels only a tiny one is not.
func (impl *blas) mul(c Matrix, alpha float64, a, b Matrix, accumulate bool) {
	const tiny = 16 * 16 * 16
	if kernels != portable && isSmall(c, a) || c.Rows*c.Cols*a.Rows <= tiny {
		mulInPlace(c, alpha, a, b, accumulate)
		return
	}
	beta := 0.0
	if accumulate {
		beta = 1
	}
	gate().Do(func() {
		impl.Dgemm(cblas.Trans, cblas.NoTrans, c.Rows, c.Cols, a.Rows, alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
	})
}
