package walk

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// solveOnLayout fills in the outcomes of walks that share their passes over the rearranged arcs.
func (r *Series) solveOnLayout(ctx context.Context, s Settings, walks []Walk, solved []Solved) (err error) {
	lanes := make([]gaussseidel.Walk, len(walks))
	for i, w := range walks {
		lanes[i], solved[i].Weight, err = r.lane(w)
		if err != nil {
			return err
		}
	}
	if r.layout == nil {
		r.layout, err = gaussseidel.NewShardLayout(ctx, r.shard, r.arcs, s.Damping, s.Threads, s.Progress)
		if err != nil {
			return err
		}
	}
	opts := gaussseidel.Options{
		Uniform: s.Uniform, Tolerance: s.target(), MaxRounds: s.iterationLimit(),
		Meter: option.StartMeter(s.Progress, "iterating", 0),
	}
	var iterations int
	if s.Solver == IDR {
		iterations, err = r.layout.SolveIDR(ctx, &lanes[0], s.Shadow, opts)
	} else {
		iterations, err = r.layout.Solve(ctx, lanes, opts)
	}
	for i, lane := range lanes {
		solved[i].Result, solved[i].restartRate = s.result(lane.Scores, iterations, lane.Bound), lane.RestartRate
	}
	return err
}

// lane returns a walk as a layout takes it, and the sum of its restart weights.
func (g Graph) lane(w Walk) (lane gaussseidel.Walk, weight float64, err error) {
	teleports, err := g.total(float64(len(w.Seeds.Teleport))) // A process without nodes must learn from the others whether Teleport is set.
	if err != nil {
		return lane, 0, err
	}
	lane = gaussseidel.Walk{Even: w.Seeds.Kind == Anywhere && teleports == 0, Sample: w.Sample, Observe: w.Observe}
	switch {
	case lane.Even:
		weight = float64(g.Nodes)
	case w.Seeds.Kind == AtListed:
		lane.Seeds = append([]uint32{}, w.Seeds.Nodes...) // They are set even in a process that owns none.
		lane.Restarts, weight, err = g.listedRestart(w.Seeds)
	default:
		lane.Scores, weight, err = g.Restart(w.Seeds)
	}
	if w.Sample != nil {
		lane.Scores = make([]float64, len(w.Sample))
	} else if lane.Scores == nil {
		lane.Scores = mem.Make[float64](g.Names.Len())
	}
	if err == nil {
		lane.Start, err = g.guess(w.Start)
	}
	return lane, weight, err
}
