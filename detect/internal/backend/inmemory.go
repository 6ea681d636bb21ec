package backend

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// inMemory is the backend of a process that holds the whole graph.
type inMemory struct{ solvers }

func (b inMemory) Admit(features int) error { return b.checkMemory(features) }

func (b inMemory) Structures(ctx context.Context, pageRank []float64, domains []uint32) (Structures, error) {
	g, s := b.shard.Graph, b.settings
	closed, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{SkipStationary: true, Threads: s.Threads, Progress: s.Progress})
	if err != nil {
		return Structures{}, err
	}
	p := farm.SearchProblem{Graph: g, PageRank: pageRank, Damping: &s.Damping, Domains: domains, Closed: &closed, InNodeOrder: s.InNodeOrder}
	leaky, dense, err := farm.FindGroupsAndBlocks(ctx, p, farm.SearchOptions{Threads: s.Threads, Progress: s.Progress})
	mem.Dropped(searchBytesPerNode * int64(g.Nodes()))
	return Structures{closed.Farms, leaky.Groups, dense.Blocks}, err
}

func (b inMemory) Reached(direction Direction, nodes nodeset.Set) nodeset.Set {
	reached, rows := nodeset.New(b.shard.Own), b.shard.Out
	if direction == Backward {
		rows = b.shard.In
	}
	par.Each(b.settings.Threads, nodes.Tasks(), func(_, task int) {
		for u := range nodes.Part(task) {
			for _, v := range rows.Row(u) {
				reached.AddShared(v)
			}
		}
	})
	return reached
}
