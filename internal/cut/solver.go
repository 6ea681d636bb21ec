package cut

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/forest"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// solver finds a flow that is optimal at every level, and breakpoints that go with it.
type solver struct {
	*family.State
	problem *scaledProblem
}

// bytesPerNode is the memory of a solver and its results. Partial arcs and forests add to it.
const bytesPerNode = 56

// roundsBytesPerNode is about what only rounds need: labels, buckets and the queues of a search.
const roundsBytesPerNode = 16

// newSolver returns a solver with the empty flow.
func (p *scaledProblem) newSolver(opts Options) (*solver, error) {
	n := p.Out.Nodes()
	if err := mem.Check("the minimum cut", p.Out.Arcs()/2+bytesPerNode*int64(n+p.peers.GhostCount())); err != nil {
		return nil, err
	}
	s := &family.State{
		Network: network.New(p.Out, p.In, p.scale, p.peers, opts.Threads),
		Supply:  p.Supply, From: p.From, To: p.To, Scale: p.scale,
		Meter: option.StartMeter(opts.Progress, "minimum cuts", int64(n)),
	}
	s.Start()
	return &solver{s, p}, nil
}

// run finishes every node: first the large groups by rounds, then the pieces that
// they leave by forests.
func (s *solver) run(ctx context.Context) error {
	pieces, err := s.cutLargeGroups(ctx)
	if err != nil {
		return err
	}
	mem.Dropped(roundsBytesPerNode * int64(s.Nodes))
	return forest.Solve(ctx, s.State, pieces)
}
