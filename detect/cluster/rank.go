package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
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
	folder, err := opts.Checkpoints.open(part.split, part.arcsFingerprint, p, settings)
	if err != nil {
		return rank.Result{}, err
	}
	nodes, solve, err := part.walker(ctx, walks[0].Backward(), settings.Threads)
	if err != nil {
		return rank.Result{}, err
	}
	mem.Dropped(4 * part.graph.Arcs()) // the last use of part: one direction of its arcs may now go
	return solveInTurn(nodes, walks, folder, solve)
}

// RankFile is [rank.SolveFile] with the checkpoints of [Rank], on this process alone.
// Either function goes on from a checkpoint of the other.
func RankFile(ctx context.Context, arcs *csr.BlockReader, p rank.Problem, opts RankOptions) (rank.Result, error) {
	if arcs == nil || arcs.File == nil {
		return rank.Result{}, option.ErrNoGraph
	}
	if opts.Checkpoints.Dir == "" || arcs.File.Nodes() == 0 {
		return rank.SolveFile(ctx, arcs, p, opts.Options)
	}
	walks, err := walk.Plan(walk.Problem[rank.Method, rank.Dangling](p), walk.Options[rank.Solver](opts.Options), arcs.File.Nodes())
	if err != nil {
		return rank.Result{}, err
	}
	fingerprint := func(threads int) (uint64, error) { return fileFingerprint(ctx, arcs, threads) }
	folder, err := opts.Checkpoints.open(undivided(arcs.File.Nodes()), fingerprint, p, walks[0].Settings)
	if err != nil {
		return rank.Result{}, err
	}
	g, err := walk.Stream(ctx, arcs, walks[0])
	if err != nil {
		return rank.Result{}, err
	}
	return solveInTurn(g.Graph, walks, folder, func(w walk.Walk) (walk.Result, error) {
		solved, err := g.Solve(ctx, w)
		return solved.Result, err
	})
}

// solveInTurn solves the walks of a problem, with checkpoints unless the folder is nil.
func solveInTurn(nodes walk.Graph, walks []walk.Walk, folder *checkpoint.Folder, solve checkpoint.Solver) (rank.Result, error) {
	res, err := nodes.InTurn(walks, func(turn int, w walk.Walk) (walk.Result, error) {
		if folder == nil {
			return solve(w)
		}
		return folder.Solve(turn, w, solve)
	})
	return rank.Result(res), err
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
