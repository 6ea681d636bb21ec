package rank

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// SolveFile is [Solve] on the arcs that a reader gives, for a graph that is too large to
// load. The problem's Graph is not used. Each iteration decodes the arcs anew, so it takes
// several times as long.
//
// It holds no arcs and no names, but 48 bytes a node with the Auto solver, 56 with Power
// and 72+24s with IDR; 8 more for SpamMass; and about 30 MB a thread.
func SolveFile(ctx context.Context, arcs *csr.BlockReader, p Problem, opts Options) (Result, error) {
	if arcs == nil || arcs.File == nil {
		return Result{}, option.ErrNoGraph
	}
	walks, err := walk.Plan(walk.Problem[Method, Dangling](p), walk.Options[Solver](opts), arcs.File.Nodes())
	if err != nil {
		return Result{}, err
	}
	if arcs.File.Nodes() == 0 {
		return Result{Status: krylov.Converged}, ctx.Err()
	}
	g, err := walk.Stream(ctx, arcs, walks[0])
	if err != nil {
		return Result{}, err
	}
	res, err := g.InTurn(walks, func(_ int, w walk.Walk) (walk.Result, error) {
		solved, err := g.Solve(ctx, w)
		return solved.Result, err
	})
	return Result(res), err
}
