package pseudoflow

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/spreadcut"
)

func init() { spreadcut.Solve = solveSpread }

// solveSpread is SolveParametric for one process's share of a network.
func solveSpread(ctx context.Context, p spreadcut.Problem, opts spreadcut.Options) (spreadcut.Result, error) {
	options := Options{Only: Side(opts.Only), Flow: opts.Flow, Tolerance: opts.Tolerance, Threads: opts.Threads, Progress: opts.Progress}
	if err := cmp.Or(options.validate(), checkNodes(int(p.Bounds[len(p.Bounds)-1]))); err != nil {
		return spreadcut.Result{}, err
	}
	f := &family{
		ParametricProblem: ParametricProblem{Supply: p.Supply, From: p.From, To: p.To},
		out:               csr.Adjacency(p.Out),
		in:                csr.Adjacency(p.In),
	}
	switch {
	case p.Group.Size() == 1:
	case opts.Tolerance == 0:
		return spreadcut.Result{}, errors.New("exact minimum cuts need the whole graph in one process; give a tolerance, such as 0.01")
	case opts.Flow:
		return spreadcut.Result{}, errors.New("the flow is returned only for a whole graph in one process")
	default:
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		f.peers = newPeers(p, cancel)
	}
	var r ParametricResult
	err := f.measure(ctx, math.Inf(1), opts.Threads)
	if err == nil {
		r, err = f.solve(ctx, options, !opts.SkipGap)
	}
	if f.peers != nil {
		err = cmp.Or(f.peers.failure, err)
	}
	if err != nil {
		return spreadcut.Result{}, err
	}
	return spreadcut.Result(r), nil
}
