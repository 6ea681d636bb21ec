package rank

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// minSweepDamping is the damping below which Auto is the power method, which then
// needs so few steps that rearranging the arcs would not pay.
const minSweepDamping = 0.01

// run solves the walks, those on the same arcs and by the same rules together.
func run(ctx context.Context, walks []*task) error {
	for len(walks) > 0 {
		first, s := walks[0], walks[0].settings
		group := slices.DeleteFunc(slices.Clone(walks), func(w *task) bool { return !first.alongside(w) })
		walks = slices.DeleteFunc(walks, first.alongside)
		if first.graph.Nodes() == 0 {
			for _, w := range group {
				w.Status = krylov.Converged
			}
			continue
		}
		if err := markov.CheckWeights(ctx, first.graph, s.Threads); err != nil {
			return err
		}
		solve := s.byKrylov
		if s.solver == Auto && s.Damping >= minSweepDamping {
			solve = s.bySweeps
		}
		if err := solve(ctx, group); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// bySweeps solves walks on the same arcs, several to a pass.
func (s settings) bySweeps(ctx context.Context, walks []*task) error {
	g := walks[0].graph
	if err := mem.Check("the walk (the power solver needs less)", gaussseidel.Bytes(g, len(walks))); err != nil {
		return err
	}
	nodes, lanes := walk.Whole(g, s.Threads), make([]gaussseidel.Walk, len(walks))
	for i, w := range walks {
		lane := gaussseidel.Walk{Even: w.Method == PageRank && w.Teleport == nil, Observe: w.observe}
		var err error
		if lane.Even {
			lane.Scores, w.Weight = mem.Make[float64](g.Nodes()), float64(g.Nodes())
		} else {
			lane.Scores, w.Weight, err = nodes.Restart(w.seeds())
			if err != nil {
				return err
			}
		}
		lane.Start, err = nodes.Guess(w.Start)
		if err != nil {
			return err
		}
		lanes[i] = lane
	}
	layout, err := gaussseidel.NewLayout(ctx, g, s.Damping, s.Threads, s.Progress)
	if err != nil {
		return err
	}
	opts := gaussseidel.Options{
		Uniform: s.Uniform, Tolerance: s.Target(), MaxRounds: s.Iterations,
		Meter: option.StartMeter(s.Progress, "iterating", 0),
	}
	for batch := range slices.Chunk(lanes, gaussseidel.Lanes) {
		rounds, err := layout.Solve(ctx, batch, opts)
		if err != nil {
			return err
		}
		for i, lane := range batch {
			walks[i].Result = s.Judge(lane.Scores, rounds, lane.Bound)
		}
		walks = walks[len(batch):]
	}
	return nil
}
