package sdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Check verifies that a result is what its Status says: a solution within its
// Tolerance, or a certificate of infeasibility. It works on the problem's own
// entries with gonum's routines, and shares no arithmetic with Solve. A result
// that is Stalled or at the IterationLimit claims nothing, and fails.
func Check(ctx context.Context, p Problem, r Result) error {
	if err := cmp.Or(p.validate(), ctx.Err()); err != nil {
		return err
	}
	fits := func(b Block, m mat.Symmetric) bool { return m != nil && m.SymmetricDim() == b.Size }
	if len(r.X) != len(p.Cost) || !slices.EqualFunc(p.Blocks, r.Slack, fits) || !slices.EqualFunc(p.Blocks, r.Dual, fits) {
		return errors.New("the result does not have the shape of the problem")
	}
	for k, b := range p.Blocks {
		if !nearlySemidefinite(ctx, b, r.Slack[k]) || !nearlySemidefinite(ctx, b, r.Dual[k]) {
			return cmp.Or(ctx.Err(), fmt.Errorf("block %d of S or of Y is not positive semidefinite", k))
		}
	}
	// products[i] is Fᵢ•Y, and norms[i] the norm of Fᵢ.
	products := make([]float64, len(p.Cost)+1)
	norms := make([]float64, len(p.Cost)+1)
	largest := 0.0 // of F₀
	for _, e := range p.Entries {
		copies := 1.0
		if e.Row != e.Col {
			copies = 2 // with the mirror image
		}
		products[e.Matrix] += copies * e.Value * r.Dual[e.Block].At(e.Row, e.Col)
		norms[e.Matrix] = math.Hypot(norms[e.Matrix], math.Sqrt(copies)*e.Value)
		if e.Matrix == 0 {
			largest = max(largest, math.Abs(e.Value))
		}
	}
	primal, dual := floats.Dot(p.Cost, r.X), products[0]
	scaledNorm := func(v []float64) float64 { return floats.Norm(floats.DivTo(make([]float64, len(v)), v, norms[1:]), 2) }

	switch r.Status {
	case PrimalInfeasible:
		return within("the certificate's residual", scaledNorm(products[1:])*norms[0]/max(dual, 0), rayTolerance)
	case DualInfeasible:
		return within("the certificate's residual", slackError(p, r, 0)*scaledNorm(p.Cost)/max(-primal, 0), rayTolerance)
	case Solved, AlmostSolved:
		tolerance := r.Tolerance
		scale := 1 + math.Abs(primal) + math.Abs(dual)
		if r.Status == AlmostSolved {
			tolerance = almostTolerance(tolerance)
		}
		gap := 0.0
		eachElement(p, func(k, i, j int) { gap += r.Slack[k].At(i, j) * r.Dual[k].At(i, j) })
		return errors.Join(
			within("the dual residual", floats.Distance(products[1:], p.Cost, 2)/(1+floats.Norm(p.Cost, math.Inf(1))), tolerance),
			within("the primal residual", slackError(p, r, 1)/(1+largest), tolerance),
			within("the gap between the objectives", (primal-dual)/scale, tolerance),
			within("the complementarity gap", gap/scale, tolerance),
			within("the error of the reported objectives", math.Hypot(r.Objective-primal, r.DualObjective-dual)/scale, tolerance),
		)
	}
	return fmt.Errorf("a result with the status %q claims no solution", r.Status)
}

// within allows one percent for the different order of summation.
func within(what string, value, limit float64) error {
	if math.Abs(value) <= 1.01*limit {
		return nil
	}
	return fmt.Errorf("%s is %.3g, over the limit of %.3g", what, value, limit)
}

func eachElement(p Problem, do func(block, row, col int)) {
	for k, b := range p.Blocks {
		for i := range b.Size {
			if b.Diagonal {
				do(k, i, i)
				continue
			}
			for j := range b.Size {
				do(k, i, j)
			}
		}
	}
}

// slackError returns the norm of x₁F₁ + … + xₘFₘ − weight·F₀ − S.
func slackError(p Problem, r Result, weight float64) float64 {
	sum := p.zeros()
	factors := append([]float64{-weight}, r.X...)
	for _, e := range p.Entries {
		set(sum, place{e.Block, e.Row}, place{e.Block, e.Col}, sum[e.Block].At(e.Row, e.Col)+factors[e.Matrix]*e.Value)
	}
	norm := 0.0
	eachElement(p, func(k, i, j int) { norm = math.Hypot(norm, sum[k].At(i, j)-r.Slack[k].At(i, j)) })
	return norm
}

// nearlySemidefinite reports whether m is positive definite once its diagonal has
// grown by what a Cholesky factorisation may lose to rounding. It is false if
// ctx is cancelled.
func nearlySemidefinite(ctx context.Context, b Block, m mat.Symmetric) bool {
	for i := range b.Size {
		if !(m.At(i, i) >= 0) {
			return false
		}
	}
	if b.Diagonal {
		return true
	}
	shifted := mat.NewSymDense(b.Size, nil)
	shifted.CopySym(m)
	for i := range b.Size {
		shifted.SetSym(i, i, m.At(i, i)*(1+float64(b.Size)*0x1p-48)+0x1p-1000)
	}
	return factorizes(ctx, shifted.RawSymmetric())
}

// factorizes runs Cholesky's method in place, a panel of rows at a time so that it
// can be cancelled, and reports whether it succeeded.
func factorizes(ctx context.Context, a blas64.Symmetric) bool {
	const panel = 32
	for ctx.Err() == nil {
		width := min(panel, a.N)
		u, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: width, Stride: a.Stride, Data: a.Data})
		if !ok || width == a.N {
			return ok
		}
		rows := blas64.General{Rows: width, Cols: a.N - width, Stride: a.Stride, Data: a.Data[width:]}
		blas64.Trsm(blas.Left, blas.Trans, 1, u, rows)
		a.N = rows.Cols
		a.Data = a.Data[width*(a.Stride+1):]
		blas64.Syrk(blas.Trans, -1, rows, 1, a)
	}
	return false
}
