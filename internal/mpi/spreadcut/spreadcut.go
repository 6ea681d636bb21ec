// Package spreadcut is the way into package pseudoflow for a network that is spread over
// one or more processes. It stands here so that pseudoflow need not export a call that only this
// module can use.
package spreadcut

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Problem is one process's share of a pseudoflow.ParametricProblem. Local ids count the
// process's own nodes first, and then its ghosts.
type Problem struct {
	Group *group.Group
	// Process q owns the global nodes in [Bounds[q], Bounds[q+1]).
	Bounds []uint32
	// Ghosts has, in ascending order, the global ids of the other ends of the arcs.
	Ghosts []uint32
	// Out and In have all arcs of the own nodes. Each row ascends by local id.
	Out, In nodeset.Rows
	// These copy the values of own nodes to their ghosts in the other processes. They
	// take a value for each local id.
	ShareBytes    func([]uint8) error
	ShareIntegers func([]uint32) error
	ShareReals    func([]float64) error

	// Supply is asked only about own nodes.
	Supply   func(node uint32) (constant, slope float64)
	From, To float64
}

// Options are those of pseudoflow. Several processes need a tolerance, and give no flow.
type Options struct {
	Only uint8 // a pseudoflow.Side
	Flow bool
	// SkipGap leaves out the duality gap and the cost of the arcs.
	SkipGap   bool
	Tolerance float64
	Threads   int
	Progress  func(stage string, done, total int64)
}

// Result is a pseudoflow.ParametricResult with breakpoints for all local ids, and the
// sums of the whole network.
type Result struct {
	Smallest, Largest []float64
	ArcCost, Gap      float64
	Tolerance         float64
	Flow              []float64
}

// Solve is pseudoflow.SolveParametric as a collective call. Importing pseudoflow sets it.
var Solve func(context.Context, Problem, Options) (Result, error)
