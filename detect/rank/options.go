package rank

import (
	"cmp"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/surfer"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// The values that the zero Options stand for.
const (
	DefaultDamping   = 0.85
	DefaultTolerance = 1e-9
)

// Solver selects the algorithm. All solve the same equation.
type Solver uint8

const (
	// Auto is the fastest: a block Gauss-Seidel method on a rearranged copy of
	// the arcs. An iteration is one pass over all arcs and a second over the local
	// ones. It needs about 40 bytes a node, and 2 to 5 an arc plus its weight.
	Auto Solver = iota
	// Power is the plain power method, started from v. It needs 56 bytes a node.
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
	surfer.Settings
	solver Solver
}

func (o Options) resolve() (s settings, err error) {
	switch {
	case o.Solver > IDR:
		return s, fmt.Errorf("%v is not a solver", o.Solver)
	case o.Dangling > Uniform:
		return s, fmt.Errorf("%v is not a rule for dangling nodes", o.Dangling)
	}
	s = settings{solver: o.Solver, Settings: surfer.Settings{
		Method: krylov.Power, Uniform: o.Dangling == Uniform, FixedSteps: o.Solver == Power && o.Iterations > 0 && o.Tolerance == 0,
		Damping: *cmp.Or(o.Damping, new(DefaultDamping)), Tolerance: cmp.Or(o.Tolerance, DefaultTolerance),
		Iterations: o.Iterations, Shadow: o.Shadow, Threads: o.Threads, Progress: o.Progress,
	}}
	if o.Solver == IDR {
		s.Method = krylov.IDR
	}
	s.Settings, err = s.Resolve()
	return s, err
}
