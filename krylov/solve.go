package krylov

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

const (
	defaultTolerance  = 1e-10
	defaultIterations = 1000
	defaultShadow     = 4
)

// Method selects the iteration of Solve.
type Method uint8

const (
	// IDR is the bi-orthogonal IDR(s) of van Gijzen and Sonneveld ("Algorithm
	// 913: an elegant IDR(s) variant that efficiently exploits bi-orthogonality
	// properties"). It suits any matrix, and holds 3s+4 vectors, or 3s+5 with a
	// preconditioner.
	IDR Method = iota
	// Power repeats x ← x + (b − A x). For A = I − M that is x ← M x + b, the
	// power method of a Markov chain with restarts, and it converges when M is
	// a contraction. It holds 2 vectors, or 3 with a preconditioner.
	Power
)

// String returns "idr" or "power".
func (m Method) String() string { return option.EnumName(m, "idr", "power") }

// Problem is the linear system A x = B. Solve changes none of its slices.
type Problem struct {
	A Operator
	// B is the right side. Nil means zero, and then Start gives the dimension.
	B []float64
	// Start is the first iterate. Nil means zero.
	Start []float64
	// Preconditioner, when set, is a fixed approximation of the inverse of A. It
	// is applied on the right, so residuals remain those of A x = B.
	Preconditioner Operator
	// InverseNorm chooses how the residual r = B − A x is measured.
	//
	// When it is positive the measure is InverseNorm·‖r‖₁, which bounds the L1
	// error of x if InverseNorm bounds ‖A⁻¹‖₁. When it is zero the measure is
	// ‖r‖₂ relative to ‖B‖₂ or, if B is zero, to the residual of Start.
	InverseNorm float64
	// Sum, when set, replaces each value by its sum over all the processes that
	// share the system. It must give every process the same bits.
	Sum func(values []float64) error
	// Offset is the place of this process's first entry in the whole vector. It
	// keeps the processes from drawing the same random numbers for IDR(s).
	Offset int
}

// Options are the settings of Solve. The zero value runs IDR(4).
type Options struct {
	Method Method
	// Tolerance is the measure of the residual at which to stop; 0 means 1e-10.
	Tolerance float64
	// MaxIterations limits the steps, of one product each; 0 means 1000.
	MaxIterations int
	// FixedSteps makes the power method take exactly MaxIterations steps. It is an
	// error with IDR.
	FixedSteps bool
	// Shadow is the s of IDR(s), at most 64; 0 means 4. A larger one needs
	// fewer products and more memory.
	Shadow int
	// Observe, when set, is called after every step with the number of steps so
	// far and the iterate, which it must neither change nor keep. An error ends
	// the solve.
	Observe func(iteration int, x []float64) error
	// Threads is the number of goroutines for vector work; 0 means one a core.
	Threads int
	// Progress, when set, is told of every step.
	Progress func(stage string, done, total int64)
}

// Result is the outcome of Solve.
type Result struct {
	// X is the answer. If IDR(s) did not converge, it is the best iterate kept.
	X      []float64
	Status Status
	// Iterations counts the steps. The products that compute a true residual,
	// at the start and at each check, are not counted.
	Iterations int
	// Residual is the measure of B − A X, as Problem.InverseNorm defines it.
	Residual float64
	// History is the measure at the start and after each step. For IDR(s) it
	// follows the recurrence, which rounding can move away from the true residual.
	History []float64
}

// Solve solves a linear system.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	opts.Tolerance = cmp.Or(opts.Tolerance, defaultTolerance)
	opts.MaxIterations = cmp.Or(opts.MaxIterations, defaultIterations)
	opts.Shadow = cmp.Or(opts.Shadow, defaultShadow)
	if err := cmp.Or(p.validate(), opts.validate()); err != nil {
		return Result{}, err
	}
	if err := mem.Check("the linear solver", 8*opts.vectors(p)*int64(max(len(p.B), len(p.Start)))); err != nil {
		return Result{}, err
	}
	sys := newSystem(ctx, p, opts)
	defer sys.release()
	var res Result
	if opts.Method == Power {
		res = sys.power()
	} else {
		res = sys.idr()
	}
	if sys.err != nil {
		return Result{}, sys.err
	}
	return res, nil
}

// vectors returns the number of vectors that the solve holds.
func (o Options) vectors(p Problem) int64 {
	count := 2
	if o.Method == IDR {
		count = 3*o.Shadow + 4
	}
	if p.Preconditioner != nil {
		count++
	}
	return int64(count)
}

func (p Problem) validate() error {
	switch {
	case p.A == nil:
		return errNoOperator
	case p.B != nil && p.Start != nil && len(p.B) != len(p.Start):
		return fmt.Errorf("the start has %d entries and the right side %d", len(p.Start), len(p.B))
	case !(p.InverseNorm >= 0 && p.InverseNorm <= math.MaxFloat64):
		return fmt.Errorf("the inverse norm is %v; it must be finite and not negative", p.InverseNorm)
	}
	return nil
}

func (o Options) validate() error {
	if o.FixedSteps && o.Method != Power {
		return option.ErrFixedSteps
	}
	return cmp.Or(option.CheckEnum(o.Method, Power, "a method"), option.CheckStopping(o.Tolerance, o.MaxIterations), option.CheckShadow(o.Shadow))
}
