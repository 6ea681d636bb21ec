package pseudoflow

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// flows returns the flow on each arc, in the order of Graph.Out.
func (s *solver) flows(ctx context.Context) ([]int64, error) {
	if err := mem.Check("the flow", 16*s.out.Arcs()); err != nil {
		return nil, err
	}
	flows := mem.Make[int64](int(s.out.Arcs()))
	return flows, eachNode(ctx, s.out, s.threads, func(u uint32) {
		s.eachArc(u, outward, withFlow, func(arc int64, _ uint32) { flows[arc] = s.flow(outward, s.blockOf(u), arc) })
	})
}

// realFlows converts flows in the order of Graph.Out.
func (s *solver) realFlows(flows []int64) []float64 {
	converted := mem.Make[float64](len(flows))
	par.Blocks(s.threads, len(flows), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			converted[i] = min(s.scale.real(flows[i]), s.out.Weight(int64(i)))
		}
	})
	return converted
}

// maximumFlow turns the pseudoflow of a single cut into a flow. With keepDeficits, only
// the excess has to go back to where it came from. That is another cut, against the
// arcs, with the flow as the capacities.
func (s *solver) maximumFlow(ctx context.Context, opts Options) ([]float64, error) {
	flows, err := s.flows(ctx)
	if err != nil {
		return nil, err
	}
	out, in := s.out, s.in
	byTarget := mem.Make[int64](len(flows))
	err = eachNode(ctx, in, s.threads, func(v uint32) {
		s.eachArc(v, inward, withFlow, func(arc int64, u uint32) { byTarget[arc] = flows[position(out, u, v)] })
	})
	if err != nil {
		return nil, err
	}
	reversed := *s.family
	reversed.Graph, reversed.out, reversed.in = s.Graph.Reverse(), in, out
	back, err := reversed.newSolver(opts)
	if err != nil {
		return nil, err
	}
	back.keepDeficits = true
	back.setCapacities(ctx, outward, byTarget)
	back.setCapacities(ctx, inward, flows)
	par.Blocks(s.threads, s.nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			supply := back.excess[u]
			back.excess[u] = max(s.excess[u], 0) - max(supply, 0)
		}
	})
	if err := back.run(ctx); err != nil {
		return nil, err
	}
	err = eachNode(ctx, in, s.threads, func(v uint32) {
		back.eachArc(v, outward, withFlow, func(arc int64, u uint32) {
			flows[position(out, u, v)] -= back.flow(outward, back.blockOf(v), arc)
		})
	})
	return s.realFlows(flows), err
}

// setCapacities replaces the capacities of an empty flow's rows. They may be zero.
func (s *solver) setCapacities(ctx context.Context, d direction, capacities []int64) {
	r := &s.rows[d]
	r.capacity = func(arc int64) int64 { return capacities[arc] }
	s.eachBlock(ctx, func(block int) {
		for u, end := s.nodeRange(block); u < end; u++ {
			for arc := r.Offsets[u]; arc < r.Offsets[u+1]; arc++ {
				s.addFlow(d, u, arc, 0) // marks an arc without capacity
			}
		}
	})
}

// eachNode calls do for every node, in parallel and balanced by the rows of a.
func eachNode(ctx context.Context, a csr.Adjacency, threads int, do func(u uint32)) error {
	bounds := par.Rows(a.Offsets)
	return par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}
