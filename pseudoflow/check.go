package pseudoflow

import (
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
)

// checkTolerance is the relative error that the checks allow.
const checkTolerance = 1e-9

// Check verifies that r holds minimum cuts, without the solver: r.Flow must be a
// feasible flow whose value is the capacity of each cut, to nine digits. Solve
// with Options.Flow to get one.
func Check(p Problem, r Result) error {
	outflow, traffic, err := netOutflow(p.Graph, r.Flow)
	if err != nil {
		return err
	}
	if len(p.Supply) != len(outflow) {
		return fmt.Errorf("there are %d supplies for %d nodes", len(p.Supply), len(outflow))
	}
	var value double
	for u, f := range outflow {
		slack := checkTolerance * traffic[u]
		if !(f >= min(p.Supply[u], 0)-slack && f <= max(p.Supply[u], 0)+slack) {
			return fmt.Errorf("node %q sends %v with a supply of %v", p.Graph.Names().Name(uint32(u)), f, p.Supply[u])
		}
		if p.Supply[u] > 0 {
			value.add(f)
		}
	}
	if !(math.Abs(value.value()-r.Value) <= checkTolerance*r.Value) {
		return fmt.Errorf("the flow has the value %v, not %v", value.value(), r.Value)
	}
	return eachExtreme(r.Smallest, r.Largest, len(outflow), func(side []bool) error {
		if c := p.capacity(side, 1); !(math.Abs(c-r.Value) <= checkTolerance*r.Value) {
			return fmt.Errorf("a cut has the capacity %v, not %v", c, r.Value)
		}
		return nil
	})
}

// CheckParametric computes the duality gap of r again, in floating point and from
// r.Flow alone, and returns it. Solve with Options.Flow to get one. It fails if
// the flow or the breakpoints are infeasible.
func CheckParametric(p ParametricProblem, r ParametricResult) (gap float64, err error) {
	outflow, _, err := netOutflow(p.Graph, r.Flow)
	if err != nil {
		return 0, err
	}
	if p.Supply == nil {
		return 0, errors.New("the problem needs supplies")
	}
	out := p.Graph.Out()
	err = eachExtreme(r.Smallest, r.Largest, len(outflow), func(x []float64) error {
		sum := 0.0
		for u := range uint32(len(x)) {
			if !(x[u] >= p.From && x[u] <= p.To) {
				return fmt.Errorf("node %q has the value %v, outside [%v, %v]", p.Graph.Names().Name(u), x[u], p.From, p.To)
			}
			constant, slope := p.Supply(u)
			sum += p.nodeGap(constant-outflow[u], slope, x[u])
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				sum += arcGap(x[u]-x[out.Neighbors[i]], out.Weight(i), r.Flow[i])
			}
		}
		gap = max(gap, sum)
		return nil
	})
	return gap, err
}

// netOutflow checks a flow against the capacities. It returns what leaves each
// node less what enters, and the sum of the two.
func netOutflow(g *csr.Graph, flow []float64) (outflow, traffic []float64, err error) {
	if g == nil {
		return nil, nil, errors.New("the problem needs a graph")
	}
	if int64(len(flow)) != g.Arcs() {
		return nil, nil, fmt.Errorf("the result has %d flows for %d arcs; solve with the Flow option", len(flow), g.Arcs())
	}
	out := g.Out()
	outflow, traffic = make([]float64, g.Nodes()), make([]float64, g.Nodes())
	for u := range uint32(g.Nodes()) {
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			v, f := out.Neighbors[i], flow[i]
			if !(f >= 0 && f <= out.Weight(i)) {
				return nil, nil, fmt.Errorf("the arc from %q to %q carries %v with a capacity of %v", g.Names().Name(u), g.Names().Name(v), f, out.Weight(i))
			}
			outflow[u] += f
			outflow[v] -= f
			traffic[u] += f
			traffic[v] += f
		}
	}
	return outflow, traffic, nil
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
