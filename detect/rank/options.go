package rank

import "github.com/linkwinnow/linkwinnow/internal/option"

// Solver selects the algorithm. All solve the same equation.
type Solver uint8

const (
	// Auto is the fastest: a block Gauss-Seidel method on a rearranged copy of
	// the arcs. An iteration is one pass over all arcs and a second over the local
	// ones. If the copy does not fit in memory, it is Power. With a Demotion it
	// is IDR, or Power if the arcs are in a file or memory is short.
	Auto Solver = iota
	// Power is the plain power method, started from v.
	Power
	// IDR is IDR(s) on the system (I − p·P) y = v, as in Sangers and van Gijzen,
	// "The eigenvectors corresponding to the second eigenvalue of the Google
	// matrix and their relation to link spamming". It runs on the rearranged arcs of
	// Auto. If those do not fit, or with Uniform jumps or a Demotion, it runs on the graph itself,
	// which is slower.
	IDR
)

// String returns "auto", "power" or "idr".
func (s Solver) String() string { return option.EnumName(s, "auto", "power", "idr") }

// Options are the settings of Solve. The zero value works.
type Options struct {
	Solver Solver
	// Tolerance is the L1 error to reach; 0 means 1e-9. Rounding puts about
	// 2e-15/(1−p) out of reach.
	Tolerance float64
	// MaxIterations limits the iterations; 0 means enough for the tolerance.
	MaxIterations int
	// FixedSteps makes the Power solver take exactly MaxIterations steps. It is an
	// error with any other.
	FixedSteps bool
	// Shadow is the s of the IDR solver, at most 64; 0 means 1.
	Shadow int
	// SpareMemory is the bytes that SolveFile may take beyond [FileMemory]. If the rearranged
	// arcs of Auto then fit, it runs on those. Otherwise it keeps some decoded arcs, which saves
	// time and does not change the result.
	SpareMemory int64
	// Observe, when set, is called after each iteration. During that call,
	// snapshot returns a new vector from which Problem.Start can resume. An error
	// ends the solve. It needs a single problem, which is not SpamMass.
	Observe func(iteration int, snapshot func() []float64) error
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}
