package pseudoflow

import (
	"context"
	"errors"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// ParametricProblem is a family of networks, one for each t in [From, To].
//
// Its breakpoints x are also the minimisers, over [From, To] for each node, of
//
//	sum over nodes of slope*x*x/2 - constant*x  +  sum over arcs of capacity*max(x[from]-x[to], 0).
type ParametricProblem struct {
	// Graph has the capacities as its weights.
	Graph *csr.Graph
	// Supply gives a node the supply constant - slope*t; the slope must not be
	// negative. It is called often, from many goroutines, and must not change.
	Supply func(node uint32) (constant, slope float64)
	// From and To are finite, and From is the less.
	From, To float64
}

// ParametricResult gives each node's breakpoint: the node is on the source side
// while t is below it, and on the sink side when t is above it.
type ParametricResult struct {
	// Smallest and Largest are the breakpoints for the smallest and the largest
	// source sides. They differ only at nodes of slope 0.
	Smallest, Largest []float64
	// ArcCost is the sum over arcs in the objective, which is the same for both.
	ArcCost float64
	// Gap bounds how far the objective of either is above the minimum. It is
	// computed from the final flow and the capacities as given.
	Gap float64
	// Tolerance is that of the options: no breakpoint is further from the exact one.
	Tolerance float64
	// Flow, if Options.Flow is set, is the dual solution by position in Graph.Out.
	Flow []float64
}

// SolveParametric finds all breakpoints. It fails if the lightest arc is below
// the unit of the arithmetic, about 2^-61 of the greatest load on one node.
func SolveParametric(ctx context.Context, p ParametricProblem, opts Options) (ParametricResult, error) {
	if p.Graph == nil || p.Supply == nil {
		return ParametricResult{}, errors.New("the problem needs a graph and supplies")
	}
	r, err := cut.Solve(ctx, p.forEngine(), opts.forEngine())
	return ParametricResult(r), err
}

func (p ParametricProblem) forEngine() cut.Problem {
	return cut.Problem{
		Out: nodeset.Rows(p.Graph.Out()), In: nodeset.Rows(p.Graph.In()),
		Supply: p.Supply, From: p.From, To: p.To, Name: p.Graph.Names().Name,
	}
}
