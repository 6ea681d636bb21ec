package checkpoint

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// setting is one thing that a resumed run must share with the run that was saved.
type setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// hashed marks a Value that would tell the user nothing.
	hashed bool
}

// describe lists the settings of a run. The numbers of processes and threads are
// not among them, and neither is a limit on the iterations.
func describe(part *cluster.Part, p rank.Problem, opts rank.Options) ([]setting, error) {
	hashed := func(name string, hash uint64) setting { return setting{name, strconv.FormatUint(hash, 16), true} }
	plain := func(name, value string) setting { return setting{name, value, false} }
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

	arcs, err := part.Fingerprint()
	if err != nil {
		return nil, err
	}
	stop := "--tol " + number(cmp.Or(opts.Tolerance, option.DefaultRankTolerance))
	if opts.Solver == rank.Power && opts.FixedSteps {
		stop = "--iterations " + strconv.Itoa(opts.MaxIterations)
	}
	run := []setting{
		hashed("another graph", arcs),
		plain("--method", p.Method.String()),
		plain("--damping", number(*cmp.Or(p.Damping, new(option.DefaultDamping)))),
		plain("--dangling", p.Dangling.String()),
		plain("--solver", opts.Solver.String()),
		plain("--idr-s", strconv.Itoa(cmp.Or(opts.Shadow, option.DefaultRankShadow))),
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
		hash, err := part.FingerprintOf(input.values)
		if err != nil {
			return nil, err
		}
		run = append(run, hashed(input.name, hash))
	}
	return run, nil
}

// difference names the first setting in which a saved run differs, if there is one.
func difference(saved, run []setting) (what string, found bool) {
	for i, s := range run {
		switch {
		case len(saved) != len(run) || saved[i].Name != s.Name:
			return "another version of linkwinnow", true
		case saved[i].Value == s.Value:
		case s.hashed:
			return s.Name, true
		default:
			return fmt.Sprintf("%s %s, not %s", s.Name, saved[i].Value, s.Value), true
		}
	}
	return "", false
}
