package backend

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/spreadfarm"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// distributed is the backend of one of several processes, which each hold a range of the nodes.
type distributed struct{ solvers }

func (b distributed) Admit(features int) error {
	if b.settings.Exact {
		return fmt.Errorf("an exact cut needs all arcs in one process; scan without %v", optname.Exact)
	}
	if err := b.checkMemory(features); err != nil {
		return err
	}
	return mem.Check("the scan", farm.ShardMemory(b.shard))
}

func (b distributed) Structures(ctx context.Context, pageRank []float64, domains []uint32) (Structures, error) {
	s := b.settings
	closed, err := spreadfarm.Solve(ctx, b.shard, farm.Options{SkipStationary: true, Threads: s.Threads, Progress: s.Progress})
	if err != nil {
		return Structures{}, err
	}
	p := farm.SearchProblem{PageRank: pageRank, Damping: &s.Damping, Domains: domains, Closed: &closed.Result, InNodeOrder: s.InNodeOrder}
	leaky, dense, err := farm.SearchShard(ctx, b.shard, p, farm.SearchOptions{Threads: s.Threads, Progress: s.Progress})
	return Structures{closed.Farms, leaky.Groups, dense.Blocks}, err
}

// Reached returns all local nodes. A process lacks the arcs between its ghosts, and so cannot tell which of those are reached.
func (b distributed) Reached(Direction, nodeset.Set) nodeset.Set { return nodeset.All(b.shard.Len()) }
