//go:build netlib && cgo

package dense

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense/openblas"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// It matters most with the serial and the OpenMP builds of the library, which
// LD_LIBRARY_PATH can choose.
func TestManyCallersShareOpenBLAS(t *testing.T) {
	const n, callers, rounds = 300, 16, 4
	rng := rand.New(rand.NewPCG(1, 2))
	var operands, want [callers]Matrix
	for i := range operands {
		operands[i], want[i] = random(rng, n, n), New(n)
		new(blas).mul(want[i], 1, operands[i], operands[i], false)
	}
	par.Each(callers, callers*rounds, func(_, task int) {
		i, got := task%callers, New(n)
		new(blas).mul(got, 1, operands[i], operands[i], false)
		if !floats.EqualApprox(got.Data, want[i].Data, 1e-12) {
			t.Errorf("product %d differs when others run beside it", i)
		}
		if threads := openblas.Threads(); threads != 1 {
			t.Errorf("OpenBLAS uses %d threads of its own", threads)
		}
	})
}
