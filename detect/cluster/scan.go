package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect"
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
	s, err := g.loadShard(ctx, opts.Load)
	if err != nil {
		return detect.Result{}, err
	}
	return detect.ScanShard(ctx, s, p, opts.Options)
}
