package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/spreadfarm"
)

// Scan is [detect.Scan] on a graph in parts. The problem's Graph is
// not used. The leader gives the other fields and the options' Model, with an entry for each node of the whole
// graph, and gets the result for all nodes, which cannot be explained. What the others give
// is ignored, and they get the zero Result.
//
// Several processes do not look for leaky farms and dense blocks. So the signals
// leaky_farm and dense_block are 0, and a scan with too few labels for a model is
// refused, as is an exact one.
func Scan(ctx context.Context, part *Part, p detect.Problem, opts detect.Options) (detect.Result, error) {
	if err := part.checkIncoming("a scan"); err != nil {
		return detect.Result{}, err
	}
	s := part.shard
	if !s.Group.Leads() {
		p = detect.Problem{}
	}
	source := &shard.Source[farm.Farm]{
		Outline: shard.Outline(s.Group, s.Bounds),
		Farms: func(ctx context.Context) ([]farm.Farm, error) {
			closed, err := spreadfarm.Solve(ctx, s, farm.Options{SkipStationary: true, Threads: opts.Threads, Progress: opts.Progress})
			return closed.Farms, err
		},
		Load: func(context.Context) (loaded *shard.Shard, _ error) {
			loaded, s = s, nil // so that the scan can free the arcs
			return loaded, nil
		},
	}
	return detect.Scan(shard.WithSource(ctx, source), p, opts)
}
