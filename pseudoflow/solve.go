package pseudoflow

import (
	"cmp"
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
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
	// Tolerance lets SolveParametric return breakpoints that are up to so far from the
	// exact ones, which saves work on large networks. Zero asks for the exact ones.
	// Solve ignores it.
	Tolerance float64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

func (o Options) validate() error {
	return cmp.Or(option.CheckEnum(o.Only, Largest, "a side"), option.CheckStopping(o.Tolerance, 0))
}

// Result is a minimum cut.
type Result struct {
	// Value is the capacity of the cut.
	Value float64
	// LowerBound is the value of a feasible flow, so no cut is smaller. It falls
	// short of Value only where capacities had to be rounded.
	LowerBound float64
	// Smallest and Largest mark the source sides of the two extreme minimum cuts.
	Smallest, Largest []bool
	// Flow, if Options.Flow is set, is a maximum flow by position in Graph.Out.
	// What leaves a node, less what enters, lies between 0 and its supply.
	Flow []float64
}

// Solve finds a minimum cut.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	if p.Graph != nil && len(p.Supply) != p.Graph.Nodes() {
		return Result{}, fmt.Errorf("there are %d supplies for %d nodes", len(p.Supply), p.Graph.Nodes())
	}
	supply := func(u uint32) (float64, float64) { return p.Supply[u], 0 }
	f, err := newFamily(ctx, ParametricProblem{Graph: p.Graph, Supply: supply, To: 1}, opts.Threads)
	if err != nil {
		return Result{}, err
	}
	net, err := f.optimize(ctx, f.capacities(), f.firstSupply, opts)
	if err != nil {
		return Result{}, err
	}
	least, greatest, err := f.extremes(ctx, net, opts)
	if err != nil {
		return Result{}, err
	}
	r := Result{Smallest: sourceSide(least, opts.Threads), Largest: sourceSide(greatest, opts.Threads)}
	r.Value = p.capacity(r.Smallest, opts.Threads)
	if r.Smallest == nil {
		r.Value = p.capacity(r.Largest, opts.Threads)
	}
	r.LowerBound = min(f.delivered(net), r.Value)
	if opts.Flow {
		r.Flow, err = f.maximumFlow(ctx, net, opts)
		if err != nil {
			return Result{}, err
		}
	}
	return r, nil
}

func sourceSide(levels []float64, threads int) []bool {
	if levels == nil {
		return nil
	}
	side := make([]bool, len(levels))
	par.Blocks(threads, len(side), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			side[u] = levels[u] > 0
		}
	})
	return side
}

// capacity returns the capacity of the cut with the given source side.
func (p Problem) capacity(side []bool, threads int) float64 {
	out := p.Graph.Out()
	parts := make([]double, (len(side)+par.Block-1)/par.Block)
	par.Blocks(threads, len(side), func(lo, hi int) {
		var sum double
		for u := lo; u < hi; u++ {
			if !side[u] {
				sum.add(max(p.Supply[u], 0))
				continue
			}
			sum.add(max(-p.Supply[u], 0))
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				if !side[out.Neighbors[i]] {
					sum.add(out.Weight(i))
				}
			}
		}
		parts[lo/par.Block] = sum
	})
	var total double
	for _, part := range parts {
		total.join(part)
	}
	return total.value()
}

// delivered returns the flow that has reached the sink, less one unit for every
// arc if the lightest had to be rounded up to that.
func (f *family) delivered(net *network) float64 {
	var total wide
	for u := range net.nodes {
		total.add(max(f.firstSupply(uint32(u)), 0))
		if n := &net.nodes[u]; n.isRoot() {
			total.add(-max(n.amount, 0))
		}
	}
	if f.extent.lightest*f.scale.factor < 1 {
		total.add(-f.Graph.Arcs())
	}
	return max(total.double().over(double{head: f.scale.factor}).value(), 0)
}

// maximumFlow turns a pseudoflow into a flow. Deficits never leave the nodes that
// began with them, so only the excess has to go back to where it came from. That
// is another cut, against the arcs, with the flow as the capacities.
func (f *family) maximumFlow(ctx context.Context, net *network, opts Options) ([]float64, error) {
	flows, err := net.flows(ctx, f.capacities(), opts.Threads)
	if err != nil {
		return nil, err
	}
	out, in := f.Graph.Out(), f.Graph.In()
	byTarget := make([]int64, len(flows))
	err = eachNode(ctx, in, opts.Threads, func(v uint32) {
		for i := in.Offsets[v]; i < in.Offsets[v+1]; i++ {
			byTarget[i] = flows[position(out, in.Neighbors[i], v)]
		}
	})
	if err != nil {
		return nil, err
	}
	capacity := func(arc int64) int64 { return byTarget[arc] }
	back := *f
	back.Graph = f.Graph.Reverse()
	backNet, err := back.optimize(ctx, capacity, func(u uint32) int64 {
		excess := -max(f.firstSupply(u), 0)
		if n := &net.nodes[u]; n.isRoot() {
			excess += max(n.amount, 0)
		}
		return excess
	}, opts)
	if err != nil {
		return nil, err
	}
	returned, err := backNet.flows(ctx, capacity, opts.Threads)
	if err != nil {
		return nil, err
	}
	err = eachNode(ctx, out, opts.Threads, func(u uint32) {
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			flows[i] -= returned[position(in, out.Neighbors[i], u)]
		}
	})
	return f.realFlows(flows, opts.Threads), err
}
