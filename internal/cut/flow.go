package cut

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// flows returns the flow on each arc, in the order of the outward rows.
func (s *solver) flows(ctx context.Context) ([]int64, error) {
	if err := mem.Check("the flow", 16*s.Arcs()); err != nil {
		return nil, err
	}
	flows := mem.Make[int64](int(s.Arcs()))
	return flows, eachNode(ctx, &s.Rows[network.Outward], s.Threads, func(u uint32) {
		s.EachArc(u, network.Outward, network.WithFlow, func(arc int64, _ uint32) { flows[arc] = s.Flow(network.Outward, s.BlockOf(u), arc) })
	})
}

// realFlows converts flows in the order of the outward rows.
func (s *solver) realFlows(flows []int64) []float64 {
	converted := mem.Make[float64](len(flows))
	par.Blocks(s.Threads, len(flows), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			converted[i] = min(s.Scale.Real(flows[i]), s.Rows[network.Outward].Weight(int64(i)))
		}
	})
	return converted
}

// maximumFlow turns the pseudoflow of a single cut into a flow. With KeepDeficits, only
// the excess has to go back to where it came from. That is another cut, against the
// arcs, with the flow as the capacities.
func (s *solver) maximumFlow(ctx context.Context, opts Options) ([]float64, error) {
	flows, err := s.flows(ctx)
	if err != nil {
		return nil, err
	}
	out, in := &s.Rows[network.Outward], &s.Rows[network.Inward]
	byTarget := mem.Make[int64](len(flows))
	err = eachNode(ctx, in, s.Threads, func(v uint32) {
		s.EachArc(v, network.Inward, network.WithFlow, func(arc int64, u uint32) { byTarget[arc] = flows[out.Position(u, v)] })
	})
	if err != nil {
		return nil, err
	}
	reversed := *s.problem
	reversed.Out, reversed.In = reversed.In, reversed.Out
	back, err := reversed.newSolver(opts)
	if err != nil {
		return nil, err
	}
	back.KeepDeficits = true
	back.limitTo(ctx, network.Outward, byTarget)
	back.limitTo(ctx, network.Inward, flows)
	par.Blocks(s.Threads, s.Nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			supply := back.Excess[u]
			back.Excess[u] = max(s.Excess[u], 0) - max(supply, 0)
		}
	})
	if err := back.run(ctx); err != nil {
		return nil, err
	}
	err = eachNode(ctx, in, s.Threads, func(v uint32) {
		back.EachArc(v, network.Outward, network.WithFlow, func(arc int64, u uint32) {
			flows[out.Position(u, v)] -= back.Flow(network.Outward, back.BlockOf(v), arc)
		})
	})
	return s.realFlows(flows), err
}

// limitTo replaces the capacities of an empty flow's rows. They may be zero.
func (s *solver) limitTo(ctx context.Context, d network.Direction, capacities []int64) {
	r := &s.Rows[d]
	s.SetCapacities(d, capacities)
	s.EachBlock(ctx, func(block int) {
		for u, end := s.NodeRange(block); u < end; u++ {
			for arc := r.Offsets[u]; arc < r.Offsets[u+1]; arc++ {
				s.AddFlow(d, u, arc, 0) // marks an arc without capacity
			}
		}
	})
}

// eachNode calls do for every node, in parallel and balanced by the rows of a.
func eachNode(ctx context.Context, a *network.Rows, threads int, do func(u uint32)) error {
	bounds := par.Rows(a.Offsets)
	return par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}
