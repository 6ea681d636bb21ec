package krylov

import "github.com/linkwinnow/linkwinnow/internal/option"

// Status says why a solver stopped. A greater one is better, and the zero Status
// claims nothing.
type Status uint8

const (
	// Stalled means that further iterations no longer improved the answer.
	Stalled Status = iota
	// IterationLimit means that the allowed iterations were used up first.
	IterationLimit
	// Converged means that the tolerance is met.
	Converged
)

// String returns "stalled", "iteration limit" or "converged".
func (s Status) String() string { return option.EnumName(s, "stalled", "iteration limit", "converged") }
