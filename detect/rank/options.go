package rank

import (
	"cmp"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/krylov"
)

// The values that the zero Options stand for.
const (
	DefaultDamping   = 0.85
	DefaultTolerance = 1e-9
)

// iterationCeiling caps the default iteration limit as damping nears 1.
const iterationCeiling = 100_000

// Solver selects the algorithm. All solve the same equation.
type Solver uint8

const (
	// Auto is the fastest: a block Gauss-Seidel method on a rearranged copy of
	// the arcs. An iteration is one pass over all arcs and a second over the local
	// ones. It needs about 40 bytes a node, and 2 to 5 an arc plus its weight.
	Auto Solver = iota
	// Power is the plain power method, started from v. It needs 48 bytes a node.
	Power
	// IDR is IDR(s) on the system (I − p·P) y = v, as in Sangers and van Gijzen,
	// "The eigenvectors corresponding to the second eigenvalue of the Google
	// matrix and their relation to link spamming". It needs 72+24s bytes a node.
	IDR
)

// String returns "auto", "power" or "idr".
func (s Solver) String() string { return name("Solver", uint8(s), "auto", "power", "idr") }

// Dangling says where a walker goes from a node without arcs out.
type Dangling uint8

const (
	// Restart makes it jump as restarts do, so no trust leaks to nodes that no
	// seed reaches.
	Restart Dangling = iota
	// Uniform makes it jump to any node alike.
	Uniform
)

// String returns "restart" or "uniform".
func (d Dangling) String() string { return name("Dangling", uint8(d), "restart", "uniform") }

func name(kind string, value uint8, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return fmt.Sprintf("%s(%d)", kind, value)
}

// Options are the settings of Solve. The zero value works.
type Options struct {
	Solver   Solver
	Dangling Dangling
	// Damping is the probability of following an arc, at least 0 and below 1.
	// Nil means DefaultDamping; write new(0.9) for another.
	Damping *float64
	// Tolerance is the L1 error to reach; 0 means DefaultTolerance. Rounding
	// puts about 2e-15/(1−p) out of reach.
	Tolerance float64
	// Iterations limits the iterations; 0 means enough for the tolerance. With
	// the Power solver and no Tolerance, exactly this many steps are taken.
	Iterations int
	// Shadow is the s of the IDR solver; 0 means 1.
	Shadow int
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// settings are Options that have been checked, with the defaults filled in.
type settings struct {
	Options
	damping    float64
	fixedSteps bool
}

func (o Options) resolve() (settings, error) {
	s := settings{Options: o, damping: DefaultDamping, fixedSteps: o.Solver == Power && o.Iterations > 0 && o.Tolerance == 0}
	if o.Damping != nil {
		s.damping = *o.Damping
	}
	switch {
	case o.Solver > IDR:
		return s, fmt.Errorf("%v is not a solver", o.Solver)
	case o.Dangling > Uniform:
		return s, fmt.Errorf("%v is not a rule for dangling nodes", o.Dangling)
	case !(s.damping >= 0 && s.damping < 1):
		return s, fmt.Errorf("the damping is %v; it must be at least 0 and below 1, as a walk without restarts need not have one answer", s.damping)
	case !(o.Tolerance >= 0 && o.Tolerance <= math.MaxFloat64):
		return s, fmt.Errorf("the tolerance is %v; it must be positive and finite", o.Tolerance)
	case o.Iterations < 0:
		return s, fmt.Errorf("the iteration limit is %d; it must be positive", o.Iterations)
	case o.Shadow < 0 || o.Shadow > krylov.MaxShadow:
		return s, fmt.Errorf("the s of IDR(s) is %d; it must be from 1 to %d", o.Shadow, krylov.MaxShadow)
	}
	s.Tolerance, s.Shadow = cmp.Or(o.Tolerance, DefaultTolerance), cmp.Or(o.Shadow, 1)
	if s.Iterations == 0 {
		// Twice what the power method needs at worst, which is ample for the others.
		steps := max(math.Log(s.target()*(1-s.damping)/4)/math.Log(s.damping), 0)
		s.Iterations = int(min(2*steps+100, iterationCeiling))
	}
	return s, nil
}

// rounding is the allowance for rounding in every error bound. Long sums are
// taken in short runs, so a step errs by a few units in the last place.
func (s settings) rounding() float64 { return 0x1p-49 / (1 - s.damping) }

// target is the bound that a solver should reach before the allowance is added.
func (s settings) target() float64 { return max(s.Tolerance-s.rounding(), s.rounding()/4) }
