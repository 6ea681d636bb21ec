package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// RankOptions are the settings of Rank. The zero value works.
type RankOptions struct {
	rank.Options
	Checkpoints Checkpoints
}

// Rank is [rank.Solve] on a graph in parts. The problem's Graph is not used. Its
// slices, like the scores, have one entry for each node of this process, and the
// rest of the result is the same in all processes.
//
// With more than one process the Auto solver is IDR(s), because Gauss-Seidel needs
// all the arcs at hand.
func Rank(ctx context.Context, part *Part, p rank.Problem, opts RankOptions) (rank.Result, error) {
	walks, err := walk.Plan(walk.Problem[rank.Method, rank.Dangling](p), walk.Options[rank.Solver](opts.Options), part.names.Len())
	if err != nil {
		return rank.Result{}, err
	}
	if part.split.nodes() == 0 {
		return rank.Result{Status: krylov.Converged}, ctx.Err()
	}
	settings := walks[0].Settings
	folder, err := opts.Checkpoints.open(part, p, settings)
	if err != nil {
		return rank.Result{}, err
	}
	nodes, solve, err := part.walker(ctx, walks[0].Backward(), settings.Threads)
	if err != nil {
		return rank.Result{}, err
	}
	mem.Dropped(4 * part.graph.Arcs()) // the last use of part: one direction of its arcs may now go

	solveWalk := func(index int, w walk.Walk) (walk.Result, error) {
		if folder == nil {
			return solve(w)
		}
		return folder.Solve(index, w, solve)
	}
	if p.Method != rank.SpamMass {
		res, err := solveWalk(0, walks[0])
		return rank.Result(res), err
	}
	// The trusted walk goes first, as it is the one that may have no seeds.
	var trusted, all walk.Solved
	for index, solved := range []*walk.Solved{&trusted, &all} {
		w := walks[1-index]
		_, solved.Weight, err = nodes.Restart(w.Seeds) // which a checkpoint does not hold
		if err != nil {
			return rank.Result{}, err
		}
		mem.Dropped(8 * int64(settings.Vectors()*nodes.Names.Len()))
		solved.Result, err = solveWalk(index, w)
		if err != nil {
			return rank.Result{}, err
		}
	}
	mass, err := nodes.SpamMass(settings, all, trusted)
	return rank.Result(mass), err
}

// walker prepares for walks in one direction. What it returns does not refer to p.
func (p *Part) walker(ctx context.Context, backward bool, threads int) (walk.Graph, checkpoint.Solver, error) {
	if g := p.graph; p.split.group.Size() == 1 {
		return walk.Whole(g, threads), func(w walk.Walk) (walk.Result, error) {
			solved, err := walk.SolveWhole(ctx, g, []walk.Walk{w})
			if err != nil {
				return walk.Result{}, err
			}
			return solved[0].Result, nil
		}, nil
	}
	c, err := p.newChain(ctx, backward, threads)
	if err != nil {
		return walk.Graph{}, nil, err
	}
	return c.nodes, func(w walk.Walk) (walk.Result, error) { return c.solve(ctx, w) }, nil
}
