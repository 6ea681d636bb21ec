package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// ScanOptions are the settings of Scan. The zero value works.
type ScanOptions struct {
	// Of these only the leader needs the Model.
	detect.Options
	// Load and Loaded are those of MRFOptions.
	Load   LoadOptions
	Loaded func(arcs, selfLoops int64)
}

// Scan is [detect.Scan] on a graph in parts, which it loads itself. The problem's Graph is
// not used. The leader gives the other fields, with an entry for each node of the whole
// graph, and gets the result for all nodes, which cannot be explained. What the others give
// is ignored, and they get the zero Result.
//
// Several processes do not look for leaky farms and dense blocks. So the signals
// leaky_farm and dense_block are 0, and a scan with too few labels for a model is
// refused, as is an exact one.
func Scan(ctx context.Context, g *Graph, p detect.Problem, opts ScanOptions) (detect.Result, error) {
	if !g.split.group.Leads() {
		p = detect.Problem{}
	}
	source := &shard.Source[farm.Farm]{
		Outline: shard.Outline(g.split.group, g.split.bounds),
		Farms: func(ctx context.Context) ([]farm.Farm, error) {
			part, err := g.Load(ctx, opts.Load)
			if err != nil {
				return nil, err
			}
			defer mem.Dropped(8 * part.graph.Arcs())
			closed, err := Farms(ctx, part, FarmOptions{Options: farm.Options{SkipStationary: true, Threads: opts.Threads, Progress: opts.Progress}})
			return closed.Farms, err
		},
		Load: func(ctx context.Context) (*shard.Shard, error) {
			s, err := g.loadShard(ctx, opts.Load)
			if err == nil && opts.Loaded != nil {
				opts.Loaded(s.Arcs, s.SelfLoops)
			}
			return s, err
		},
	}
	return detect.Scan(shard.WithSource(ctx, source), p, opts.Options)
}
