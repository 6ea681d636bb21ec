package pseudoflow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// family is a parametric problem in fixed point. A single cut is the family whose
// slopes are all zero.
type family struct {
	ParametricProblem
	// The rows of Graph. For a share of a network Graph is nil, and these are the own nodes' rows.
	out, in csr.Adjacency
	peers   *peers
	extent  extent
	scale   scale
}

// newFamily treats any capacity above the limit as equal to it.
func newFamily(ctx context.Context, p ParametricProblem, limit float64, threads int) (*family, error) {
	switch {
	case p.Graph == nil || p.Supply == nil:
		return nil, errors.New("the problem needs a graph and supplies")
	case !(p.From < p.To) || math.IsInf(p.To-p.From, 0):
		return nil, fmt.Errorf("the parameter runs from %v to %v; it needs a finite range that is not empty", p.From, p.To)
	}
	if err := checkNodes(p.Graph.Nodes()); err != nil {
		return nil, err
	}
	f := &family{ParametricProblem: p, out: p.Graph.Out(), in: p.Graph.In()}
	return f, f.measure(ctx, limit, threads)
}

func checkNodes(nodes int) error {
	if nodes > maxNodes {
		return fmt.Errorf("%d nodes are more than the limit of %d for minimum cuts", nodes, maxNodes)
	}
	return nil
}

// localIDs returns the number of nodes and ghosts.
func (f *family) localIDs() int { return f.out.Nodes() + f.peers.ghosts() }

// supplyAt returns the supply of a sloped node. It is the same integer whenever it is
// asked for the same level, so the supplies that a flow was made for need not be stored.
func (f *family) supplyAt(constant, slope, level float64) int64 {
	return int64(math.FMA(-slope, level, constant) * f.scale.factor)
}

func (f *family) capacities(a csr.Adjacency) capacities {
	if a.Weights == nil {
		return nil
	}
	return func(arc int64) int64 { return f.scale.capacity(a.Weights[arc]) }
}

// solver finds a flow that is optimal at every level, and breakpoints that go with it.
type solver struct {
	*family
	*network
	tolerance float64
	threads   int
	team      *team
	meter     *option.Meter
	// keepDeficits forbids deficits at other nodes than those that start with one.
	keepDeficits bool
	// skipsInward lets forests leave the inward rows out of date. Those are read again
	// only to find the levels of nodes without a slope.
	skipsInward bool

	sloped nodeset.Set
	// excess is a node's net inflow plus its supply. The supply of a sloped node
	// counts only while rounds are cutting its group.
	excess []int64
	// levels has a breakpoint for each finished node. At a node that is no anchor, it
	// may lie between the smallest and the largest.
	levels []float64
}

// bytesPerNode is the memory of a solver and its results. Partial arcs and forests add to it.
const bytesPerNode = 56

// roundsBytesPerNode is about what only rounds need: labels, buckets and the queues of a search.
const roundsBytesPerNode = 16

// newSolver returns a solver with the empty flow.
func (f *family) newSolver(opts Options) (*solver, error) {
	n, ids := f.out.Nodes(), f.localIDs()
	if err := mem.Check("the minimum cut", f.out.Arcs()/2+bytesPerNode*int64(ids)); err != nil {
		return nil, err
	}
	s := &solver{
		family:  f,
		network: newNetwork(f.scale.capacity(1), rows{Adjacency: f.out, capacity: f.capacities(f.out)}, rows{Adjacency: f.in, capacity: f.capacities(f.in)}),
		threads: opts.Threads,
		meter:   option.StartMeter(opts.Progress, "minimum cuts", int64(n)),
		sloped:  nodeset.New(n),
		excess:  mem.Make[int64](n),
		levels:  mem.Make[float64](ids),
	}
	s.team = s.newTeam()
	par.Blocks(s.threads, n, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			if constant, slope := f.Supply(u); slope != 0 {
				s.sloped.Add(u)
			} else if constant != 0 {
				s.excess[u] = f.scale.fixed(constant)
			}
		}
	})
	s.skipsInward = s.sloped.Count() == n
	return s, nil
}

func (s *solver) isAnchor(u uint32) bool { return s.excess[u] != 0 || s.sloped.Has(u) }

// run finishes every node: first the large groups by rounds, then the pieces that
// they leave by forests.
func (s *solver) run(ctx context.Context) error {
	pieces, err := s.cutLargeGroups(ctx)
	if err != nil {
		return err
	}
	mem.Dropped(roundsBytesPerNode * int64(s.nodes))
	return s.solvePieces(ctx, pieces)
}
