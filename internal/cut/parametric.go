package cut

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Problem is a family of networks, one for each t in [From, To], or one process's share of it.
type Problem struct {
	// Out and In have all arcs of the own nodes, with the capacities as their weights. Each
	// row ascends by local id.
	Out, In nodeset.Rows
	// Supply gives an own node the supply constant - slope*t.
	Supply   func(node uint32) (constant, slope float64)
	From, To float64
	// Name names an own node in an error.
	Name func(node uint32) string
	// Share is nil for a whole network.
	Share *peers.Share
}

func (p *Problem) validate() error {
	nodes := p.Out.Nodes()
	if p.Share != nil {
		nodes = int(p.Share.Bounds[len(p.Share.Bounds)-1])
	}
	switch {
	case !(p.From < p.To) || math.IsInf(p.To-p.From, 0):
		return fmt.Errorf("the parameter runs from %v to %v; it needs a finite range that is not empty", p.From, p.To)
	case nodes > network.MaxNodes:
		return fmt.Errorf("%d nodes are more than the limit of %d for minimum cuts", nodes, network.MaxNodes)
	}
	return nil
}

// Side names an extreme minimum cut by its source side.
type Side uint8

// The source sides that can be asked for.
const (
	Both Side = iota
	Smallest
	Largest
)

// Options are the settings of every call; package pseudoflow describes them. Several
// processes need a tolerance, and give no flow.
type Options struct {
	Only      Side
	Flow      bool
	Tolerance float64
	Threads   int
	Progress  func(stage string, done, total int64)
}

func (o Options) validate() error {
	return cmp.Or(option.CheckEnum(o.Only, Largest, "a side"), option.CheckStopping(o.Tolerance, 0))
}

// Result converts to pseudoflow.ParametricResult. It has breakpoints for all local ids, and
// the sums of the whole network.
type Result struct {
	Smallest, Largest []float64
	ArcCost, Gap      float64
	Tolerance         float64
	Flow              []float64
}

// Solve finds all breakpoints, and their duality gap. For a share it is collective.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	return p.solve(ctx, opts, true)
}

// Breakpoints is Solve without the gap, the cost of the arcs and the flow.
func Breakpoints(ctx context.Context, p Problem, opts Options) (Result, error) {
	return p.solve(ctx, opts, false)
}

func (p *Problem) solve(ctx context.Context, opts Options, certify bool) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	scaled := &scaledProblem{Problem: *p}
	switch {
	case p.Share == nil:
	case opts.Tolerance == 0:
		return Result{}, errors.New("exact minimum cuts need the whole graph in one process; give a tolerance, such as 0.01")
	case opts.Flow:
		return Result{}, errors.New("the flow is returned only for a whole graph in one process")
	default:
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		scaled.peers = peers.New(*p.Share, cancel)
	}
	r, err := scaled.measureAndSolve(ctx, opts, certify)
	if scaled.peers != nil {
		err = cmp.Or(scaled.peers.Failure, err)
	}
	if err != nil {
		return Result{}, err
	}
	return r, nil
}

func (p *scaledProblem) measureAndSolve(ctx context.Context, opts Options, certify bool) (Result, error) {
	r := Result{Tolerance: opts.Tolerance}
	if err := p.measure(ctx, math.Inf(1), opts.Threads); err != nil {
		return r, err
	}
	if p.extent.Lightest*p.scale.Factor < 0.999 {
		return r, fmt.Errorf("a weight of %g cannot be represented beside a load of %g on one node; narrow the range of the weights and supplies",
			p.extent.Lightest, p.extent.Load)
	}
	s, err := p.newSolver(opts)
	if err != nil {
		return r, err
	}
	s.Tolerance = opts.Tolerance
	if err := s.run(ctx); err != nil {
		return r, err
	}
	r.Smallest, r.Largest, err = s.extremes(ctx, opts.Only)
	if err == nil && certify {
		err = s.certify(ctx, &r, opts.Flow)
	}
	return r, err
}

// certify adds the gap, and the flow if it is wanted.
func (s *solver) certify(ctx context.Context, r *Result, wantFlow bool) error {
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
