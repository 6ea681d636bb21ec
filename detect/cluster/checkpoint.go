package cluster

import (
	"os"
	"strconv"
	"time"

	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// Checkpoints say where and how often to save the progress of a run, so that after a
// kill the same call goes on from there, with any number of processes. A run on
// another graph or with other settings is refused; only the limit on the iterations
// may change. The last checkpoint is the answer, and stays.
type Checkpoints struct {
	// Dir is a folder of the leader, which is made if need be. "" saves nothing.
	Dir string
	// Every is the least time between two checkpoints; 0 saves each iteration.
	Every time.Duration
	// Resumed, when set, is told of each file that the run goes on from, and of
	// the iterations that were done.
	Resumed func(path string, iterations int)
}

// open returns the folder for a problem with the given settings, or nil if there is none.
func (c Checkpoints) open(split partition, arcsFingerprint func(threads int) (uint64, error), p rank.Problem, s walk.Settings) (*checkpoint.Folder, error) {
	if c.Dir == "" {
		return nil, nil
	}
	if split.group.Leads() {
		if err := os.MkdirAll(c.Dir, 0o777); err != nil {
			return nil, err
		}
	}
	arcs, err := arcsFingerprint(s.Threads)
	if err != nil {
		return nil, err
	}
	run, err := describe(split, arcs, p, s)
	return &checkpoint.Folder{Dir: c.Dir, Every: c.Every, Resumed: c.Resumed, Run: run, Group: split.group, Bounds: split.bounds}, err
}

// describe lists the settings of a run on arcs with the given fingerprint. The numbers of
// processes and threads are not among them, and neither is a limit on the iterations. The
// names are part of the file format.
func describe(split partition, arcs uint64, p rank.Problem, s walk.Settings) ([]checkpoint.Setting, error) {
	plain := func(name, value string) checkpoint.Setting { return checkpoint.Setting{Name: name, Value: value} }

	stop := "--tol " + strconv.FormatFloat(s.Tolerance, 'g', -1, 64)
	if s.FixedSteps {
		stop = "--iterations " + strconv.Itoa(s.MaxIterations)
	}
	run := []checkpoint.Setting{
		checkpoint.Hashed("another graph", arcs),
		plain("--method", p.Method.String()),
		checkpoint.Number("--damping", s.Damping),
		plain("--dangling", p.Dangling.String()),
		plain("--solver", rank.Solver(s.Solver).String()),
		plain("--idr-s", strconv.Itoa(s.Shadow)),
		plain("the stopping rule", stop),
	}
	inputs := []struct {
		name   string
		values []float64
	}{
		{"other labels", p.Labels},
		{"other confidences", p.Confidence},
		{"other restart weights (--teleport or --demote-farms)", p.Teleport},
		{"other starting scores", p.Start},
	}
	for _, input := range inputs {
		hash, err := split.valuesFingerprint(input.values, s.Threads)
		if err != nil {
			return nil, err
		}
		run = append(run, checkpoint.Hashed(input.name, hash))
	}
	return run, nil
}
