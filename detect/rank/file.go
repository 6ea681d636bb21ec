package rank

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// SolveFile is [Solve] on the arcs that a reader gives, for a graph that is too large to
// load. The problem's Graph is not used. If Options.SpareMemory makes room for the rearranged
// arcs, it reads the file a few times and is nearly as fast as Solve. Otherwise each iteration
// decodes anew the arcs that do not fit, so it takes several times as long.
//
// Apart from the spare memory, it needs what [FileMemory] says and about 20 MB a thread.
// It does not load the names.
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
	series, err := walk.Stream(ctx, arcs, walks, opts.SpareMemory, false)
	if err != nil {
		return Result{}, err
	}
	res, err := series.InTurn(walks, func(_ int, w walk.Walk) (walk.Result, error) { return series.SolveOne(ctx, w) })
	return Result(res), err
}
