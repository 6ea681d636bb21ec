package krylov

import (
	"context"
	"fmt"
)

// Operator is a square linear map: it sets dst to the matrix times x. The two
// slices have the same length and do not overlap, and x must not be changed.
// An error, such as that of a cancelled context, ends the solve.
type Operator func(ctx context.Context, dst, x []float64) error

// Status says why a solver stopped.
type Status uint8

const (
	// Converged means that the tolerance is met.
	Converged Status = iota
	// IterationLimit means that the allowed iterations were used up first.
	IterationLimit
	// Stalled means that further iterations no longer improved the answer.
	Stalled
)

// String returns "converged", "iteration limit" or "stalled".
func (s Status) String() string {
	switch s {
	case Converged:
		return "converged"
	case IterationLimit:
		return "iteration limit"
	case Stalled:
		return "stalled"
	}
	return fmt.Sprintf("Status(%d)", uint8(s))
}
