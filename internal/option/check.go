package option

import (
	"errors"
	"fmt"
	"math"
)

// MaxShadow is the largest s of IDR(s).
const MaxShadow = 64

// ErrFixedSteps is the error for asking a solver other than the power method for a
// fixed number of steps.
var ErrFixedSteps = errors.New("only the power method can take a fixed number of steps")

// ErrNoGraph is the error for a nil graph.
var ErrNoGraph = errors.New("the problem has no graph")

// CheckStopping checks the Tolerance and MaxIterations of some Options, in which 0
// stands for a default.
func CheckStopping(tolerance float64, maxIterations int) error {
	switch {
	case !(tolerance >= 0 && tolerance <= math.MaxFloat64):
		return fmt.Errorf("the tolerance is %v; it must be positive and finite", tolerance)
	case maxIterations < 0:
		return fmt.Errorf("the iteration limit is %d; it must be positive", maxIterations)
	}
	return nil
}

// CheckShadow checks the Shadow of some Options, in which 0 stands for a default.
func CheckShadow(s int) error {
	if s < 0 || s > MaxShadow {
		return fmt.Errorf("the s of IDR(s) is %d; it must be from 1 to %d", s, MaxShadow)
	}
	return nil
}
