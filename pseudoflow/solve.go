package pseudoflow

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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
	// Tolerance is how far the result may be from the exact one, which saves work on large
	// networks: each breakpoint of SolveParametric, or the Value of Solve, whose cuts may
	// then not be the extreme ones. Zero asks for the exact result.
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
	// short of Value only by the rounding of the flow.
	LowerBound float64
	// Smallest and Largest mark the source sides of the two extreme minimum cuts.
	Smallest, Largest []bool
	// Flow, if Options.Flow is set, is a maximum flow by position in Graph.Out.
	// What leaves a node, less what enters, lies between 0 and its supply.
	Flow []float64
}

// Solve finds a minimum cut. Capacities and supplies may span any range; where that is
// more than about 12 orders of magnitude, it takes a few cuts.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	if p.Graph != nil && len(p.Supply) != p.Graph.Nodes() {
		return Result{}, fmt.Errorf("there are %d supplies for %d nodes", len(p.Supply), p.Graph.Nodes())
	}
	s, err := p.cut(ctx, math.Inf(1), opts)
	if err != nil {
		return Result{}, err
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
		return Result{}, err
	}
	return r, nil
}

// cut solves the problem with every supply and capacity cut down to a limit.
func (p Problem) cut(ctx context.Context, limit float64, opts Options) (*solver, error) {
	supply := func(u uint32) (constant, slope float64) {
		if math.Abs(p.Supply[u]) > limit {
			return math.Copysign(limit, p.Supply[u]), 0
		}
		return p.Supply[u], 0
	}
	f, err := newFamily(ctx, ParametricProblem{Graph: p.Graph, Supply: supply, To: 1}, limit, opts.Threads)
	if err != nil {
		return nil, err
	}
	s, err := f.newSolver(opts)
	if err != nil {
		return nil, err
	}
	s.keepDeficits = opts.Flow
	return s, s.run(ctx)
}

// sides returns the extreme cuts of a solver that has run, and their value.
func (p Problem) sides(ctx context.Context, s *solver, opts Options) (Result, error) {
	least, greatest, err := s.extremes(ctx, opts.Only)
	if err != nil {
		return Result{}, err
	}
	r := Result{Smallest: sourceSide(least, opts.Threads), Largest: sourceSide(greatest, opts.Threads)}
	side := r.Smallest
	if side == nil {
		side = r.Largest
	}
	r.Value = p.capacity(side, opts.Threads)
	return r, nil
}

// prove adds the lower bound, and the flow if it is wanted. If the cut is small beside the
// loads, their rounding errors would hide it. No minimum cut crosses anything larger than
// itself, so the flow then comes from the network cut down to twice its value.
func (p Problem) prove(ctx context.Context, s *solver, r *Result, opts Options) (err error) {
	const closeEnough, smallBeside = 1 - 0x1p-40, 0x1p-12
	if r.Value == 0 {
		if opts.Flow {
			r.Flow = mem.Make[float64](int(p.Graph.Arcs()))
		}
		return nil
	}
	r.LowerBound = min(s.delivered(), r.Value)
	if r.Value < smallBeside*s.extent.load && (opts.Flow || r.LowerBound < closeEnough*r.Value) {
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
func (s *solver) delivered() float64 {
	parts := make([]wide, (s.nodes+par.Block-1)/par.Block)
	par.Blocks(s.threads, s.nodes, func(lo, hi int) {
		var sum wide
		for u := lo; u < hi; u++ {
			supply, _ := s.Supply(uint32(u))
			sum.add(max(s.scale.fixed(supply), 0) - max(s.excess[u], 0))
		}
		parts[lo/par.Block] = sum
	})
	var total wide
	for _, part := range parts {
		total.join(part)
	}
	if s.extent.lightest*s.scale.factor < 1 {
		total.add(-s.Graph.Arcs())
	}
	return max(total.double().over(double{head: s.scale.factor}).value(), 0)
}
