package pseudoflow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// checkTolerance is the relative error that the checks allow.
	checkTolerance = 1e-9
	// lastPlaces is the relative error of a few roundings.
	lastPlaces = 0x1p-50
)

// Check verifies that r holds minimum cuts, without the solver: r.Flow must be a
// feasible flow whose value is the capacity of each cut, to nine digits. Solve
// with Options.Flow to get one.
func Check(ctx context.Context, p Problem, r Result) error {
	outflow, traffic, err := netOutflow(ctx, p.Graph, r.Flow)
	if err != nil {
		return err
	}
	if len(p.Supply) != len(outflow) {
		return fmt.Errorf("there are %d supplies for %d nodes", len(p.Supply), len(outflow))
	}
	// A flow that is not conserved proves that much less, so the faults of all nodes together
	// must be small beside the value. Those within the rounding of a node's sum are excused.
	var value, faults fixed.Double
	for u, f := range outflow {
		fault := max(min(p.Supply[u], 0)-f, f-max(p.Supply[u], 0), 0)
		faults.Add(max(fault-lastPlaces*traffic[u], 0))
		if !(faults.Value() <= checkTolerance*r.Value) {
			return fmt.Errorf("node %q sends %v with a supply of %v", p.Graph.Names().Name(uint32(u)), f, p.Supply[u])
		}
		if p.Supply[u] > 0 {
			value.Add(f)
		}
	}
	if !(math.Abs(value.Value()-r.Value) <= checkTolerance*r.Value) {
		return fmt.Errorf("the flow has the value %v, not %v", value.Value(), r.Value)
	}
	if !(r.LowerBound <= r.Value) {
		return fmt.Errorf("the lower bound %v is above the cut's %v", r.LowerBound, r.Value)
	}
	return eachExtreme(r.Smallest, r.Largest, len(outflow), func(side []bool) error {
		if c := p.forEngine().Capacity(side, 0); !(math.Abs(c-r.Value) <= checkTolerance*r.Value) {
			return fmt.Errorf("a cut has the capacity %v, not %v", c, r.Value)
		}
		return ctx.Err()
	})
}

// CheckParametric verifies r.Gap, without the solver: the breakpoints and r.Flow
// must be feasible, and their duality gap no larger, but for rounding. If r.Tolerance
// is set, the flow must also prove every breakpoint to be that near the exact one.
// Solve with Options.Flow to get a flow.
func CheckParametric(ctx context.Context, p ParametricProblem, r ParametricResult) error {
	gap, rounding, err := recomputeGap(ctx, p, r)
	if err == nil && !(gap <= r.Gap*(1+checkTolerance)+rounding) {
		err = fmt.Errorf("the flow leaves a duality gap of %g, above %g", gap, r.Gap)
	}
	if err == nil && r.Tolerance != 0 {
		err = checkDistance(ctx, p, r)
	}
	return err
}

// recomputeGap returns the duality gap in floating point, and how far a few units
// in the last place of each flow and supply could move it.
func recomputeGap(ctx context.Context, p ParametricProblem, r ParametricResult) (gap, rounding float64, err error) {
	outflow, traffic, err := netOutflow(ctx, p.Graph, r.Flow)
	if err != nil {
		return 0, 0, err
	}
	if p.Supply == nil {
		return 0, 0, errors.New("the problem needs supplies")
	}
	out, networks := p.Graph.Out(), p.forEngine()
	err = eachExtreme(r.Smallest, r.Largest, len(outflow), func(x []float64) error {
		sum, uncertainty := 0.0, 0.0
		for u := range uint32(len(x)) {
			if u%par.Block == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if !(x[u] >= p.From && x[u] <= p.To) {
				return fmt.Errorf("node %q has the value %v, outside [%v, %v]", p.Graph.Names().Name(u), x[u], p.From, p.To)
			}
			constant, slope := p.Supply(u)
			left, noise := constant-outflow[u], lastPlaces*(math.Abs(constant)+traffic[u])
			own := networks.NodeGap(left, slope, x[u])
			sum += own
			uncertainty += max(networks.NodeGap(left-noise, slope, x[u]), networks.NodeGap(left+noise, slope, x[u]), own) - own
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				fall := x[u] - x[out.Neighbors[i]]
				sum += arcGap(fall, out.Weight(i), r.Flow[i])
				uncertainty += lastPlaces * math.Abs(fall) * r.Flow[i]
			}
		}
		gap, rounding = max(gap, sum), max(rounding, uncertainty)
		return nil
	})
	return gap, rounding, err
}

// arcGap returns capacity*max(fall, 0) - flow*fall.
func arcGap(fall, capacity, flow float64) float64 {
	if fall > 0 {
		return fall * max(capacity-flow, 0)
	}
	return -fall * flow
}

// netOutflow checks a flow against the capacities. It returns what leaves each
// node less what enters, and the sum of the two.
func netOutflow(ctx context.Context, g *csr.Graph, flow []float64) (outflow, traffic []float64, err error) {
	if g == nil {
		return nil, nil, option.ErrNoGraph
	}
	if int64(len(flow)) != g.Arcs() {
		return nil, nil, fmt.Errorf("the result has %d flows for %d arcs; solve with the Flow option", len(flow), g.Arcs())
	}
	out := g.Out()
	sums := make([]vec.Total, g.Nodes())
	outflow, traffic = make([]float64, g.Nodes()), make([]float64, g.Nodes())
	for u := range uint32(g.Nodes()) {
		if u%par.Block == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			v, f := out.Neighbors[i], flow[i]
			if !(f >= 0 && f <= out.Weight(i)) {
				return nil, nil, fmt.Errorf("the arc from %q to %q carries %v with a capacity of %v", g.Names().Name(u), g.Names().Name(v), f, out.Weight(i))
			}
			sums[u].Add(f)
			sums[v].Add(-f)
			traffic[u] += f
			traffic[v] += f
		}
	}
	for u := range sums {
		outflow[u] = sums[u].Value()
	}
	return outflow, traffic, ctx.Err()
}

// eachExtreme checks those of the two extreme solutions that are present.
func eachExtreme[T bool | float64](smallest, largest []T, nodes int, check func([]T) error) error {
	if smallest == nil && largest == nil {
		return errors.New("the result holds no solution")
	}
	for _, x := range [][]T{smallest, largest} {
		if x == nil {
			continue
		}
		if len(x) != nodes {
			return fmt.Errorf("the result has %d entries for %d nodes", len(x), nodes)
		}
		if err := check(x); err != nil {
			return err
		}
	}
	return nil
}
