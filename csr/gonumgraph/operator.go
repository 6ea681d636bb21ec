package gonumgraph

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Operator returns the product with a square matrix, for the solvers of package
// krylov. It keeps the matrix, which must not change during a solve. The operator
// returns an error if the matrix is not square or the vectors do not fit it.
//
// A view from [Matrix] is multiplied in parallel, on opts.Threads goroutines. Of a
// mat.Banded or a mat.NonZeroDoer only the nonzeros are read. Any other matrix goes
// to mat.VecDense.MulVec.
func Operator(a mat.Matrix, opts csr.Options) krylov.Operator {
	return func(ctx context.Context, dst, x []float64) error {
		if a == nil {
			return errors.New("the operator has no matrix")
		}
		rows, cols := a.Dims()
		switch {
		case rows != cols:
			return fmt.Errorf("the matrix is %d by %d; an operator must be square", rows, cols)
		case len(dst) != rows || len(x) != rows:
			return fmt.Errorf("the vectors have %d and %d entries for a matrix of order %d", len(dst), len(x), rows)
		case rows == 0 || ctx.Err() != nil:
			return ctx.Err()
		}
		switch a := a.(type) {
		case adjacencyMatrix:
			return a.g.Out().Mul(ctx, dst, x, opts)
		case mat.Banded:
			mulBanded(dst, a, x)
		case mat.NonZeroDoer:
			clear(dst)
			a.DoNonZero(func(i, j int, v float64) { dst[i] += v * x[j] })
		default:
			mat.NewVecDense(rows, dst).MulVec(a, mat.NewVecDense(rows, x))
		}
		return nil
	}
}

func mulBanded(dst []float64, a mat.Banded, x []float64) {
	below, above := a.Bandwidth()
	for i := range dst {
		sum := 0.0
		for j := max(i-below, 0); j < min(i+above+1, len(x)); j++ {
			sum += a.At(i, j) * x[j]
		}
		dst[i] = sum
	}
}
