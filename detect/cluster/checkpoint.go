package cluster

import (
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/resume"
)

// openFolder returns the folder of a walk's checkpoints, or nil if the options name none. It
// lists the settings that a saved run must share, whose names are part of the file format. The
// numbers of processes and threads are not among them, and neither is a limit on the iterations.
func openFolder(opts resume.Options, own *shard.Shard, graphHash func() (uint64, error), p rank.Problem, s walk.Settings) (*checkpoint.Folder, error) {
	if opts.Dir == "" {
		return nil, nil
	}
	arcs, err := graphHash()
	if err != nil {
		return nil, err
	}
	plain := func(name, value string) checkpoint.Setting { return checkpoint.Setting{Name: name, Value: value} }

	stop := "--tol " + strconv.FormatFloat(s.Tolerance, 'g', -1, 64)
	if s.FixedSteps {
		stop = "--iterations " + strconv.Itoa(s.MaxIterations)
	}
	method := p.Method.String()
	if s.Demoted {
		method += " with --demote"
	}
	run := []checkpoint.Setting{
		checkpoint.Hashed("another graph", arcs),
		plain("--method", method),
		checkpoint.Number("--damping", s.Damping),
		plain("--dangling", p.Dangling.String()),
		plain("--solver", rank.Solver(s.Solver).String()),
		plain("--idr-s", strconv.Itoa(s.Shadow)),
		plain("the stopping rule", stop),
	}
	type vector struct {
		name   string
		values []float64
	}
	inputs := []vector{
		{"other labels", p.Labels},
		{"other confidences", p.Confidence},
		{"other restart weights (--teleport or --demote-farms)", p.Teleport},
		{"other starting scores", p.Start},
	}
	if s.Demoted { // The checkpoints of other walks have no such setting.
		inputs = append(inputs, vector{"other scores to demote by", p.Demotion})
	}
	for _, input := range inputs {
		hash, err := checkpoint.ValuesHash(own, input.values, s.Threads)
		if err != nil {
			return nil, err
		}
		run = append(run, checkpoint.Hashed(input.name, hash))
	}
	return checkpoint.Open(opts, own, run)
}
