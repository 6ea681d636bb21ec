package pseudoflow

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Problem is one network.
type Problem struct {
	// Graph has the capacities as its weights.
	Graph *csr.Graph
	// Supply is, for each node, the capacity of its arc from the source or, if
	// negative, of its arc to the sink.
	Supply []float64
}

// Side names an extreme minimum cut by its source side.
type Side uint8

const (
	// Both asks for the two of them.
	Both Side = iota
	// Smallest is the source side that every minimum cut's includes.
	Smallest
	// Largest is the source side that includes every minimum cut's.
	Largest
)

// String returns "both", "smallest" or "largest".
func (s Side) String() string { return option.EnumName(s, "both", "smallest", "largest") }

// Options are the settings of both solvers. The zero value works. ReadDIMACS uses
// Threads and Progress alone.
type Options struct {
	// Only limits the result to one extreme cut, and leaves the other nil.
	Only Side
	// Flow asks for the flow on every arc, which is the proof that Check and
	// CheckParametric read. It takes 8 bytes an arc, and more while it is made.
	Flow bool
	// Tolerance is how far the result may be from the exact one, which saves work on large
	// networks: each breakpoint of SolveParametric, or the Value of Solve, whose cuts may
	// then not be the extreme ones. Zero asks for the exact result.
	Tolerance float64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

func (o Options) forEngine() cut.Options {
	return cut.Options{Only: cut.Side(o.Only), Flow: o.Flow, Tolerance: o.Tolerance, Threads: o.Threads, Progress: o.Progress}
}

// Result is a minimum cut.
type Result struct {
	// Value is the capacity of the cut.
	Value float64
	// LowerBound is the value of a feasible flow, so no cut is smaller. It falls
	// short of Value only by the rounding of the flow.
	LowerBound float64
	// Smallest and Largest mark the source sides of the two extreme minimum cuts.
	Smallest, Largest []bool
	// Flow, if Options.Flow is set, is a maximum flow by position in Graph.Out.
	// What leaves a node, less what enters, lies between 0 and its supply.
	Flow []float64
}

// Solve finds a minimum cut. Capacities and supplies may span any range; where that is
// more than about 12 orders of magnitude, it takes a few cuts.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if p.Graph == nil {
		return Result{}, option.ErrNoGraph
	}
	r, err := cut.SolveSingle(ctx, p.forEngine(), opts.forEngine())
	return Result(r), err
}

func (p Problem) forEngine() cut.SingleProblem {
	return cut.SingleProblem{Out: nodeset.Rows(p.Graph.Out()), In: nodeset.Rows(p.Graph.In()), Supply: p.Supply, Name: p.Graph.Names().Name}
}
