package cut

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// SingleProblem is one whole network. Its fields are as in Problem, with a constant supply
// for each node.
type SingleProblem struct {
	Out, In nodeset.Rows
	Supply  []float64
	Name    func(node uint32) string
}

// SingleResult converts to pseudoflow.Result.
type SingleResult struct {
	Value, LowerBound float64
	Smallest, Largest []bool
	Flow              []float64
}

// SolveSingle finds a minimum cut, as the family whose slopes are all zero.
func SolveSingle(ctx context.Context, p SingleProblem, opts Options) (SingleResult, error) {
	if err := opts.validate(); err != nil {
		return SingleResult{}, err
	}
	if len(p.Supply) != p.Out.Nodes() {
		return SingleResult{}, fmt.Errorf("there are %d supplies for %d nodes", len(p.Supply), p.Out.Nodes())
	}
	s, err := p.cut(ctx, math.Inf(1), opts)
	if err != nil {
		return SingleResult{}, err
	}
	r, err := p.sides(ctx, s, opts)
	if err == nil && s.isTooCoarse(r.Value) && !s.provesWithin(opts.Tolerance, r.Value) {
		var fine *solver
		fine, err = s.refine(ctx, opts)
		if err == nil && fine != s {
			r, err = p.sides(ctx, fine, opts)
		}
	}
	if err == nil {
		err = p.prove(ctx, s, &r, opts)
	}
	if err != nil {
		return SingleResult{}, err
	}
	return r, nil
}

// cut solves the problem with every supply and capacity cut down to a limit.
func (p SingleProblem) cut(ctx context.Context, limit float64, opts Options) (*solver, error) {
	supply := func(u uint32) (constant, slope float64) {
		if math.Abs(p.Supply[u]) > limit {
			return math.Copysign(limit, p.Supply[u]), 0
		}
		return p.Supply[u], 0
	}
	scaled := &scaledProblem{Problem: Problem{Out: p.Out, In: p.In, Supply: supply, To: 1, Name: p.Name}}
	if err := scaled.measure(ctx, limit, opts.Threads); err != nil {
		return nil, err
	}
	s, err := scaled.newSolver(opts)
	if err != nil {
		return nil, err
	}
	s.KeepDeficits = opts.Flow
	return s, s.run(ctx)
}

// sides returns the extreme cuts of a solver that has run, and their value.
func (p SingleProblem) sides(ctx context.Context, s *solver, opts Options) (SingleResult, error) {
	least, greatest, err := s.extremes(ctx, opts.Only)
	if err != nil {
		return SingleResult{}, err
	}
	r := SingleResult{Smallest: sourceSide(least, opts.Threads), Largest: sourceSide(greatest, opts.Threads)}
	side := r.Smallest
	if side == nil {
		side = r.Largest
	}
	r.Value = p.Capacity(side, opts.Threads)
	return r, nil
}

// prove adds the lower bound, and the flow if it is wanted. If the cut is small beside the
// loads, their rounding errors would hide it. No minimum cut crosses anything larger than
// itself, so the flow then comes from the network cut down to twice its value.
func (p SingleProblem) prove(ctx context.Context, s *solver, r *SingleResult, opts Options) (err error) {
	const closeEnough, smallBeside = 1 - 0x1p-40, 0x1p-12
	if r.Value == 0 {
		if opts.Flow {
			r.Flow = mem.Make[float64](int(p.Out.Arcs()))
		}
		return nil
	}
	r.LowerBound = min(s.delivered(), r.Value)
	if r.Value < smallBeside*s.problem.extent.Load && (opts.Flow || r.LowerBound < closeEnough*r.Value) {
		s, err = p.cut(ctx, 2*r.Value, opts)
		if err != nil {
			return err
		}
		r.LowerBound = min(max(r.LowerBound, s.delivered()), r.Value)
	}
	if opts.Flow {
		r.Flow, err = s.maximumFlow(ctx, opts)
	}
	return err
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

// Capacity returns the capacity of the cut with the given source side.
func (p SingleProblem) Capacity(side []bool, threads int) float64 {
	out := p.Out
	parts := make([]fixed.Double, (len(side)+par.Block-1)/par.Block)
	par.Blocks(threads, len(side), func(lo, hi int) {
		var sum fixed.Double
		for u := lo; u < hi; u++ {
			if !side[u] {
				sum.Add(max(p.Supply[u], 0))
				continue
			}
			sum.Add(max(-p.Supply[u], 0))
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				if !side[out.Neighbors[i]] {
					sum.Add(out.Weight(i))
				}
			}
		}
		parts[lo/par.Block] = sum
	})
	var total fixed.Double
	for _, part := range parts {
		total.Join(part)
	}
	return total.Value()
}

// delivered returns the flow that has reached the sink, less one unit for every
// arc if the lightest had to be rounded up to that.
func (s *solver) delivered() float64 {
	parts := make([]fixed.Wide, (s.Nodes+par.Block-1)/par.Block)
	par.Blocks(s.Threads, s.Nodes, func(lo, hi int) {
		var sum fixed.Wide
		for u := lo; u < hi; u++ {
			supply, _ := s.Supply(uint32(u))
			sum.Add(max(s.Scale.Fixed(supply), 0) - max(s.Excess[u], 0))
		}
		parts[lo/par.Block] = sum
	})
	var total fixed.Wide
	for _, part := range parts {
		total.Join(part)
	}
	if s.problem.extent.Lightest*s.Scale.Factor < 1 {
		total.Add(-s.Arcs())
	}
	return max(s.Scale.RealSum(total).Value(), 0)
}
