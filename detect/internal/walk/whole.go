package walk

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// minSweepDamping is the damping below which Auto is the power method, which then
// needs so few steps that rearranging the arcs would not pay.
const minSweepDamping = 0.01

// SolveWhole solves walks that have the same settings and direction on a graph in
// memory. It reverses the graph if they go backward.
func SolveWhole(ctx context.Context, g *csr.Graph, walks []Walk) ([]Solved, error) {
	s := walks[0].Settings
	if walks[0].Backward() {
		g = g.Reverse()
	}
	if g.Nodes() == 0 {
		return slices.Repeat([]Solved{{Result: Result{Status: krylov.Converged}}}, len(walks)), ctx.Err()
	}
	if err := markov.CheckWeights(ctx, g, s.Threads); err != nil {
		return nil, err
	}
	if s.Solver == Auto && s.Damping >= minSweepDamping {
		return s.bySweeps(ctx, g, walks)
	}
	return s.byKrylov(ctx, g, walks)
}

// byKrylov solves the walks one after another.
func (s Settings) byKrylov(ctx context.Context, g *csr.Graph, walks []Walk) (solved []Solved, err error) {
	vectors := markov.Vectors + s.Vectors() + len(walks)
	if err := mem.Check("the walk", 8*int64(vectors)*int64(g.Nodes())); err != nil {
		return nil, err
	}
	nodes := Whole(g, s.Threads)
	balance := markov.New(g.In(), g.Out().Strength, s.Threads).Balance(s.Damping)
	solved = make([]Solved, len(walks))
	for i, w := range walks {
		solved[i], err = nodes.Solve(ctx, balance, w)
		if err != nil {
			return nil, err
		}
	}
	return solved, nil
}

// bySweeps solves the walks by Gauss-Seidel, several to a pass.
func (s Settings) bySweeps(ctx context.Context, g *csr.Graph, walks []Walk) ([]Solved, error) {
	if err := mem.Check("the walk (the power solver needs less)", gaussseidel.Bytes(g, len(walks))); err != nil {
		return nil, err
	}
	nodes, lanes := Whole(g, s.Threads), make([]gaussseidel.Walk, len(walks))
	solved := make([]Solved, len(walks))
	for i, w := range walks {
		lane := gaussseidel.Walk{Even: w.Seeds.Kind == Anywhere && w.Seeds.Teleport == nil, Observe: w.Observe}
		var err error
		if lane.Even {
			lane.Scores, solved[i].Weight = mem.Make[float64](g.Nodes()), float64(g.Nodes())
		} else {
			lane.Scores, solved[i].Weight, err = nodes.Restart(w.Seeds)
			if err != nil {
				return nil, err
			}
		}
		lane.Start, err = nodes.guess(w.Start)
		if err != nil {
			return nil, err
		}
		lanes[i] = lane
	}
	layout, err := gaussseidel.NewLayout(ctx, g, s.Damping, s.Threads, s.Progress)
	if err != nil {
		return nil, err
	}
	opts := gaussseidel.Options{
		Uniform: s.Uniform, Tolerance: s.target(), MaxRounds: s.iterationLimit(),
		Meter: option.StartMeter(s.Progress, "iterating", 0),
	}
	pending := solved
	for batch := range slices.Chunk(lanes, gaussseidel.Lanes) {
		rounds, err := layout.Solve(ctx, batch, opts)
		if err != nil {
			return nil, err
		}
		for i, lane := range batch {
			pending[i].Result = s.result(lane.Scores, rounds, lane.Bound)
		}
		pending = pending[len(batch):]
	}
	return solved, nil
}
