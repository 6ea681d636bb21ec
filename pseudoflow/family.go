package pseudoflow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// family is a parametric problem in fixed point. A single cut is the family whose
// slopes are all zero.
type family struct {
	ParametricProblem
	extent extent
	scale  scale
	levels []float64 // of the settled nodes; may be free
}

func newFamily(ctx context.Context, p ParametricProblem, threads int) (*family, error) {
	switch {
	case p.Graph == nil || p.Supply == nil:
		return nil, errors.New("the problem needs a graph and supplies")
	case p.Graph.Nodes() > maxNodes:
		return nil, fmt.Errorf("%d nodes are more than the limit of %d for minimum cuts", p.Graph.Nodes(), maxNodes)
	case !(p.From < p.To) || math.IsInf(p.To-p.From, 0):
		return nil, fmt.Errorf("the parameter runs from %v to %v; it needs a finite range that is not empty", p.From, p.To)
	}
	e, err := measure(ctx, p, threads)
	return &family{ParametricProblem: p, extent: e, scale: e.scale()}, err
}

// supplyAt returns the same integer whenever it is asked for the same level, so
// the supplies that a flow was made for need not be stored.
func (f *family) supplyAt(constant, slope, level float64) int64 {
	if slope == 0 {
		return f.scale.fixed(constant)
	}
	return int64(math.FMA(-slope, level, constant) * f.scale.factor)
}

// capacities returns the capacity of each arc in the order of Out, or nil if they
// are all the same.
func (f *family) capacities() func(arc int64) int64 {
	weights := f.Graph.Out().Weights
	if weights == nil {
		return nil
	}
	return func(arc int64) int64 { return f.scale.capacity(weights[arc]) }
}

// optimize returns a flow that is optimal at every level, and fills f.levels.
func (f *family) optimize(ctx context.Context, capacity func(arc int64) int64, excess func(u uint32) int64, opts Options) (*network, error) {
	net, err := newNetwork(ctx, f.Graph, f.scale.capacity(1), capacity, opts.Threads)
	if err != nil {
		return nil, err
	}
	f.levels = mem.Make[float64](len(net.nodes))
	par.Blocks(opts.Threads, len(net.nodes), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			net.nodes[u].amount = excess(uint32(u))
		}
	})
	return net, f.run(ctx, net, opts)
}

// firstSupply is the supply of u at the start of the range.
func (f *family) firstSupply(u uint32) int64 {
	constant, slope := f.Supply(u)
	return f.supplyAt(constant, slope, f.From)
}
