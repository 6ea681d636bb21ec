package cluster

import (
	"bytes"
	"context"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// Scan is [detect.Scan] on a graph in parts. The problem's Graph is not used. The leader
// gives the problem's other fields, with an entry for each node of the whole graph, and the options'
// Model. It gets the result for all nodes, which [detect.Explain] does not accept. The problems and
// models of the other processes are ignored, and they get the zero Result.
//
// An exact scan is refused.
func Scan(ctx context.Context, part *Part, p detect.Problem, opts detect.Options) (detect.Result, error) {
	if err := part.checkIncoming("a scan"); err != nil {
		return detect.Result{}, err
	}
	if !part.shard.Group.Leads() {
		p = detect.Problem{}
	}
	var err error
	opts.Model, err = shareModel(part.shard, opts.Model)
	if err != nil {
		return detect.Result{}, err
	}
	return detect.ScanShard(ctx, part.shard, p, opts)
}

// shareModel returns the leader's saved model to all processes, or nil if it has none.
func shareModel(s *shard.Shard, model *detect.Model) (*detect.Model, error) {
	var file bytes.Buffer
	if model != nil && s.Group.Leads() {
		if err := model.Write(&file); err != nil {
			return nil, err
		}
	}
	content, err := shard.Broadcast(s, file.Bytes())
	if err != nil || content == nil {
		return nil, err
	}
	return detect.ReadModel(bytes.NewReader(content))
}
