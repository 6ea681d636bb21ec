package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect"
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
	if !part.shard.Group.Leads() {
		p = detect.Problem{}
	}
	return detect.ScanShard(ctx, part.shard, p, opts)
}
