package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// RankOptions are the settings of Rank and RankFile. The zero value works.
type RankOptions struct {
	rank.Options
	Checkpoints resume.Options
}

// Rank is [rank.Solve] on a graph in parts. The problem's Graph is not used. Its
// slices, like the scores, have one entry for each node of this process, and the
// rest of the result is the same in all processes.
//
// With more than one process the Auto solver is Gauss-Seidel. It is IDR(s) instead if the part
// was loaded with OutgoingOnly, if the problem has a Demotion, or if a process is short of memory.
func Rank(ctx context.Context, part *Part, p rank.Problem, opts RankOptions) (rank.Result, error) {
	s := part.shard
	walks, err := walk.Plan(walk.Problem[rank.Method, rank.Dangling](p), walk.Options[rank.Solver](opts.Options), s.Own)
	if err != nil {
		return rank.Result{}, err
	}
	if s.Nodes == 0 {
		return rank.Result{Status: krylov.Converged}, ctx.Err()
	}
	folder, err := openFolder(opts.Checkpoints, s, func() (uint64, error) { return checkpoint.WalkHash(s, opts.Threads) }, p, walks[0].Settings)
	if err != nil {
		return rank.Result{}, err
	}
	series, err := walk.NewSeries(ctx, s, walks[0].Backward(), 1, len(walks), walks[0].Settings)
	if err != nil {
		return rank.Result{}, err
	}
	mem.Dropped(4 * s.Graph.Arcs()) // the last use of the part: one direction of its arcs may now go
	return solveInTurn(ctx, series, walks, folder)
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
	alone := shard.Outline(group.Alone(), []uint32{0, uint32(arcs.File.Nodes())})
	folder, err := openFolder(opts.Checkpoints, alone, func() (uint64, error) { return checkpoint.WalkHashOfFile(ctx, arcs, opts.Threads) }, p, walks[0].Settings)
	if err != nil {
		return rank.Result{}, err
	}
	series, err := walk.Stream(ctx, arcs, walks, opts.SpareMemory, true)
	if err != nil {
		return rank.Result{}, err
	}
	return solveInTurn(ctx, series, walks, folder)
}

// solveInTurn solves the walks of a problem, with checkpoints unless the folder is nil.
func solveInTurn(ctx context.Context, series *walk.Series, walks []walk.Walk, folder *checkpoint.Folder) (rank.Result, error) {
	res, err := series.InTurn(walks, func(turn int, w walk.Walk) (walk.Result, error) { return folder.Solve(ctx, turn, series, w) })
	return rank.Result(res), err
}
