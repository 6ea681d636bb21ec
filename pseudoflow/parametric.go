package pseudoflow

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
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
	if err := opts.validate(); err != nil {
		return ParametricResult{}, err
	}
	f, err := newFamily(ctx, p, math.Inf(1), opts.Threads)
	if err != nil {
		return ParametricResult{}, err
	}
	return f.solve(ctx, opts, true)
}

func (f *family) solve(ctx context.Context, opts Options, certify bool) (ParametricResult, error) {
	r := ParametricResult{Tolerance: opts.Tolerance}
	if f.extent.lightest*f.scale.factor < 0.999 {
		return r, fmt.Errorf("a weight of %g cannot be represented beside a load of %g on one node; narrow the range of the weights and supplies",
			f.extent.lightest, f.extent.load)
	}
	s, err := f.newSolver(opts)
	if err != nil {
		return r, err
	}
	s.tolerance = opts.Tolerance
	if err := s.run(ctx); err != nil {
		return r, err
	}
	r.Smallest, r.Largest, err = s.extremes(ctx, opts.Only)
	if err == nil && certify {
		err = s.certify(ctx, &r, opts.Flow)
	}
	if err != nil {
		return ParametricResult{}, err
	}
	return r, nil
}

// certify adds the gap, and the flow if it is wanted.
func (s *solver) certify(ctx context.Context, r *ParametricResult, wantFlow bool) error {
	x := [2][]float64{r.Smallest, r.Largest}
	if r.Smallest == nil {
		x[0] = r.Largest
	} else if r.Largest == nil {
		x[1] = r.Smallest
	}
	var err error
	r.Gap, r.ArcCost, err = s.duality(ctx, x)
	if err != nil || !wantFlow {
		return err
	}
	flows, err := s.flows(ctx)
	r.Flow = s.realFlows(flows)
	return err
}
