package spreadfarm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// MaxRounds ends a search that crosses between processes so often, as along a path
// through shuffled nodes, that the leader does better to finish it alone.
const MaxRounds = 500

// Remainder is this process's share of the nodes that may be in farms: those from which no
// path was found to a dangling node. It has a copy of their arcs, so the shard's can be freed.
type Remainder struct {
	shard    *shard.Shard // an outline with names
	arcBytes int64        // of the shard's arcs in one direction
	nodes    []uint32     // own nodes
	// The degrees run beside nodes, and are those in the whole graph. The targets are global.
	degrees, inDegrees []int64
	targets            []uint32
	weights            []float64
}

// FindRemainder is the first half of [Solve], for a caller with work to do between the two.
func FindRemainder(ctx context.Context, s *shard.Shard, opts farm.Options) (*Remainder, error) {
	unreached, err := searchBackwards(ctx, s, opts)
	if err != nil {
		return nil, err
	}
	in, out, inDegrees := s.Graph.In(), s.Out, mem.Make[float64](s.Len())
	par.Blocks(opts.Threads, s.Len(), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			inDegrees[u] = float64(in.Degree(uint32(u)))
		}
	})
	if s.OutgoingOnly {
		if err := shard.Collect(shard.NewSharer[float64](s, 1), inDegrees); err != nil {
			return nil, err
		}
	}
	r, arcs := &Remainder{shard: shard.Outline(s.Group, s.Bounds), arcBytes: 4 * s.Graph.Arcs()}, 0
	r.shard.Names = s.Names
	for u := range uint32(s.Own) {
		if unreached.Has(u) {
			r.nodes, arcs = append(r.nodes, u), arcs+out.Degree(u)
		}
	}
	r.degrees, r.inDegrees, r.targets = make([]int64, len(r.nodes)), make([]int64, len(r.nodes)), make([]uint32, 0, arcs)
	for i, u := range r.nodes {
		r.degrees[i], r.inDegrees[i] = int64(out.Degree(u)), int64(inDegrees[u])
		for arc := range s.ArcsInGlobalOrder(u) {
			r.targets = append(r.targets, s.Global(out.Neighbors[arc]))
			if out.Weights != nil {
				r.weights = append(r.weights, out.Weights[arc])
			}
		}
	}
	return r, nil
}

// searchBackwards returns the local nodes that a search from the dangling nodes does not reach.
// In each round every process goes as far as its arcs lead, and then learns which of its ghosts
// their owners have reached.
func searchBackwards(ctx context.Context, s *shard.Shard, opts farm.Options) (nodeset.Set, error) {
	meter := option.StartMeter(opts.Progress, "following links", 0)
	unreached, seeds := nodeset.All(s.Len()), nodeset.New(s.Len())
	for u := range uint32(s.Own) {
		if s.Out.Degree(u) == 0 {
			seeds.Add(u)
		}
	}
	reached, sharer := make([]bool, s.Len()), shard.NewSharer[bool](s, 1)
	for range MaxRounds {
		if left, err := group.Total(s.Group, int64(seeds.Count())); left == 0 {
			return unreached, err
		}
		found, err := nodeset.Reachable(ctx, nodeset.Rows(s.Graph.In()), nodeset.Rows(s.Graph.Out()), seeds, unreached, opts.Threads)
		if err != nil {
			return nil, err
		}
		unreached.Remove(found)
		for task := range found.Tasks() {
			for u := range found.Part(task) {
				reached[u] = true
			}
		}
		if err := sharer.Share(reached); err != nil {
			return nil, err
		}
		clear(seeds)
		for ghost := uint32(s.Own); ghost < uint32(s.Len()); ghost++ {
			if reached[ghost] && unreached.Has(ghost) {
				seeds.Add(ghost)
			}
		}
		meter.Add(1)
	}
	return unreached, nil
}
