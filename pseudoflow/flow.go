package pseudoflow

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Once every node is settled, the flow is the set of full arcs and the forest.

// arcUp returns the arc between u and its parent, and the flow on it.
func (net *network) arcUp(u uint32) (from, to uint32, flow int64) {
	n := &net.nodes[u]
	if n.up&against != 0 {
		return n.up.to(), u, n.amount
	}
	return u, n.up.to(), net.capacityUp(u) - n.amount
}

// flows returns the flow on each arc, in the order of graph.Out.
func (net *network) flows(ctx context.Context, capacity func(arc int64) int64, threads int) ([]int64, error) {
	out := net.graph.Out()
	if err := mem.Check("the flow", 16*out.Arcs()); err != nil {
		return nil, err
	}
	full, err := net.fullBySource(ctx, threads)
	if err != nil {
		return nil, err
	}
	flows := mem.Make[int64](int(out.Arcs()))
	return flows, eachNode(ctx, out, threads, func(u uint32) {
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			if full.HasIndex(i) {
				flows[i] = net.unit
				if capacity != nil {
					flows[i] = capacity(i)
				}
			}
		}
		if !net.nodes[u].isRoot() {
			from, to, flow := net.arcUp(u)
			flows[position(out, from, to)] = flow
		}
	})
}

// realFlows converts flows in the order of Out.
func (f *family) realFlows(flows []int64, threads int) []float64 {
	out := f.Graph.Out()
	converted := mem.Make[float64](len(flows))
	par.Blocks(threads, len(flows), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			converted[i] = min(f.scale.real(flows[i]), out.Weight(int64(i)))
		}
	})
	return converted
}

// outflows adds up the flow that leaves each node, less what enters, arc by arc.
// It trusts none of the solver's excesses, and overwrites carry.
func (f *family) outflows(ctx context.Context, net *network, threads int) ([]int64, error) {
	in, outflow := f.Graph.In(), net.carry
	par.Blocks(threads, len(outflow), func(lo, hi int) { clear(outflow[lo:hi]) })
	return outflow, eachNode(ctx, in, threads, func(v uint32) {
		var inflow int64
		for i := in.Offsets[v]; i < in.Offsets[v+1]; i++ {
			if net.full.HasIndex(i) {
				flow := f.capacityIn(net, i)
				atomic.AddInt64(&outflow[in.Neighbors[i]], flow)
				inflow += flow
			}
		}
		if inflow != 0 {
			atomic.AddInt64(&outflow[v], -inflow)
		}
		if !net.nodes[v].isRoot() {
			from, to, flow := net.arcUp(v)
			atomic.AddInt64(&outflow[from], flow)
			atomic.AddInt64(&outflow[to], -flow)
		}
	})
}

// capacityIn returns the capacity of an arc by its position in In.
func (f *family) capacityIn(net *network, arc int64) int64 {
	if weights := f.Graph.In().Weights; weights != nil {
		return f.scale.capacity(weights[arc])
	}
	return net.unit
}

// gap returns the difference between the objective at x and the dual value of the
// flow, as a sum of terms that are not negative and so cannot cancel.
func (f *family) gap(ctx context.Context, net *network, outflow []int64, x []float64, threads int) (float64, error) {
	in := f.Graph.In()
	bounds := par.Rows(in.Offsets)
	parts := make([]float64, len(bounds)-1)
	err := par.Run(ctx, threads, len(parts), func(_, task int) {
		sum := 0.0
		for v := bounds[task]; v < bounds[task+1]; v++ {
			constant, slope := f.Supply(v)
			sum += f.nodeGap(constant-f.scale.real(outflow[v]), slope, x[v])
			for i := in.Offsets[v]; i < in.Offsets[v+1]; i++ {
				// The term is zero if a full arc falls or another arc does not.
				fall := x[in.Neighbors[i]] - x[v]
				if !net.full.HasIndex(i) {
					sum += max(fall, 0) * in.Weight(i)
				} else if fall != 0 {
					sum += arcGap(fall, in.Weight(i), f.scale.real(f.capacityIn(net, i)))
				}
			}
			if !net.nodes[v].isRoot() {
				from, to, flow := net.arcUp(v)
				sum += (x[to] - x[from]) * f.scale.real(flow) // it counted as empty above
			}
		}
		parts[task] = sum
	})
	var gap double
	for _, part := range parts {
		gap.add(part)
	}
	return gap.value(), err
}

// nodeGap returns how far slope*x*x/2 - supply*x is above its least value in the range.
func (p *ParametricProblem) nodeGap(supply, slope, x float64) float64 {
	best := p.From
	if slope > 0 {
		best = min(max(supply/slope, p.From), p.To)
	} else if supply > 0 {
		best = p.To
	}
	return math.Abs((x - best) * (slope*(x+best)/2 - supply))
}

// arcGap returns capacity*max(fall, 0) - flow*fall.
func arcGap(fall, capacity, flow float64) float64 {
	if fall > 0 {
		return fall * max(capacity-flow, 0)
	}
	return -fall * flow
}
