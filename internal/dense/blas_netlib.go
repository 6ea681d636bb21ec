//go:build netlib && cgo

package dense

/*
#cgo LDFLAGS: -lopenblas
void openblas_set_num_threads(int);
char *openblas_get_config(void);
char *openblas_get_corename(void);
*/
import "C"

import (
	"strings"
	"sync"

	cblas "gonum.org/v1/gonum/blas"
	"gonum.org/v1/netlib/blas/netlib"
)

// solveLeaf is the order up to which a triangular solve goes to the BLAS whole.
const solveLeaf = 2 * tileCols

// BLAS names the routines behind this package, such as "OpenBLAS 0.3.21, Haswell".
func BLAS() string {
	config := strings.Fields(C.GoString(C.openblas_get_config()))
	return strings.Join(config[:min(2, len(config))], " ") + ", " + C.GoString(C.openblas_get_corename())
}

// A Team shares out the work itself, and OpenBLAS's threads would compete with it.
var stopThreads = sync.OnceFunc(func() { C.openblas_set_num_threads(1) })

type blas struct{ netlib.Implementation }

func newBLAS() blas {
	stopThreads()
	return blas{}
}

// mulAdd adds αAᵀB to C.
func (impl *blas) mulAdd(c Matrix, alpha float64, a, b Matrix) {
	impl.Dgemm(cblas.Trans, cblas.NoTrans, c.Rows, c.Cols, a.Rows, alpha, a.Data, a.Stride, b.Data, b.Stride, 1, c.Data, c.Stride)
}

// solve replaces B by U⁻ᵀB.
func (impl *blas) solve(u, b Matrix) {
	impl.Dtrsm(cblas.Left, cblas.Upper, cblas.Trans, cblas.NonUnit, b.Rows, b.Cols, 1, u.Data, u.Stride, b.Data, b.Stride)
}
