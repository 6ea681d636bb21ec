package farm

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// The support has settled when settleRounds rounds change its size by at most the share
// settledChange.
const (
	settleRounds  = 32
	settledChange = 0.02
)

// settle solves (I − P) y = 0 from y = 1 by Gauss-Seidel sweeps, until the support has
// settled, and returns the support.
//
// Every farm has a member in it, after any number of rounds: the farm's stationary
// distribution, scaled to a largest entry of 1, is a solution that y never falls below.
func settle(ctx context.Context, g *csr.Graph, opts Options) (nodeset.Set, Result, error) {
	drain, err := gaussseidel.NewDrain(ctx, g, largeEntry, opts.Threads, opts.Progress)
	if err != nil {
		return nil, Result{}, err
	}
	meter := option.StartMeter(opts.Progress, "iterating", 0)
	res := Result{Status: krylov.IterationLimit}
	var sizes []float64
	for !res.Settled && res.Iterations < cmp.Or(opts.MaxIterations, option.DefaultFarmIterations) {
		size, err := drain.Round()
		if err != nil {
			return nil, Result{}, err
		}
		meter.Add(1)
		sizes = append(sizes, float64(size))
		if res.Iterations >= settleRounds {
			before := sizes[res.Iterations-settleRounds]
			res.Settled = math.Abs(before-float64(size)) <= settledChange*before
		}
		res.Iterations++
	}
	if res.Settled {
		res.Status = krylov.Converged
	}
	y := drain.Vector()
	res.Residual, err = relativeResidual(ctx, g, y, opts.Threads)
	return supportOf(y, opts.Threads), res, err
}

// relativeResidual returns ‖(I − P) y‖₂ over the same for y = 1. The dangling nodes are left
// out of the first, as their entries follow from the others.
func relativeResidual(ctx context.Context, g *csr.Graph, y []float64, threads int) (float64, error) {
	balance := markov.New(g.In(), g.Out().Strength, threads).Balance(1)
	r := mem.Make[float64](len(y))
	norm := func() float64 {
		return math.Sqrt(par.Sum(threads, len(r), func(lo, hi int) float64 { return vec.Dot(r[lo:hi], r[lo:hi]) }))
	}
	if err := balance(ctx, r, par.Filled(threads, len(y), 1.0)); err != nil {
		return 0, err
	}
	first := norm()
	if err := balance(ctx, r, y); err != nil || first == 0 {
		return 0, err
	}
	out := g.Out()
	par.Blocks(threads, len(r), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if out.Degree(uint32(u)) == 0 {
				r[u] = 0
			}
		}
	})
	return norm() / first, nil
}

// completeSupport marks the support and the members of farms whose entries are too small
// for it. It follows the arcs depth first, and gives up a path that leads to a dangling
// node. So a group that leaks slowly, and is still in the support, does not bring in the
// rest of the graph. A path that enters a farm marks all of it before it turns back.
func completeSupport(ctx context.Context, out csr.Adjacency, support nodeset.Set) ([]bool, error) {
	marks, draining := mem.Make[bool](out.Nodes()), nodeset.New(out.Nodes())
	type step struct {
		node uint32
		rest []uint32 // its arcs that are yet to be followed
	}
	var path []step
	steps := 0
	for start := range support.InWords(0, len(support)) {
		// The path begins at a stand-in, with one arc to the start.
		path = append(path[:0], step{rest: []uint32{start}})
		for ; len(path) > 0; steps++ {
			if steps%par.Block == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			last := &path[len(path)-1]
			if len(last.rest) == 0 {
				path = path[:len(path)-1]
				continue
			}
			v := last.rest[0]
			last.rest = last.rest[1:]
			switch {
			case marks[v]:
			case draining.Has(v) || out.Degree(v) == 0:
				for _, s := range path[1:] {
					marks[s.node] = false
					draining.Add(s.node)
				}
				path = path[:0]
			default:
				marks[v] = true
				path = append(path, step{v, out.Row(v)})
			}
		}
	}
	return marks, nil
}
