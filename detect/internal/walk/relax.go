package walk

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// relaxVectors counts the vectors that gaussSeidel holds: the scores, the restarts, and the room
// for the busy rows. A product is made in that room, while there are none.
const relaxVectors = 2 + (markov.BusyBytes+7)/8

// gaussSeidel starts with steps of the power method, which cost less and prove their own
// bound, for as long as each halves it. It then relaxes the scores until their pace
// forecasts that the tolerance is met, and takes a product to prove it. If that fails it
// goes on.
func (e equation) gaussSeidel(ctx context.Context, start []float64, opts krylov.Options) (res krylov.Result, err error) {
	x := start
	var product []float64
	if &start[0] == &e.restart[0] { // which must not change
		x = e.graph.scaled(1, start)
	}
	res.X, res.Residual = x, math.Inf(1)
	meter := option.StartMeter(opts.Progress, "iterating", 0)
	count := func() error {
		res.Iterations++
		meter.Add(1)
		if opts.Observe == nil {
			return nil
		}
		return opts.Observe(res.Iterations, x)
	}
	pace, relaxing := gaussseidel.NewPace(e.Damping), false
	ended := func() bool { return res.Iterations >= opts.MaxIterations || pace.Stalled() }
	for {
		if _, err := e.graph.normalize(e.graph.clip(x, x)); err != nil {
			return res, err
		}
		if product == nil {
			e.relaxed.DropBusyRows()
			product = mem.Make[float64](len(x))
		}
		before := res.Residual
		res.Residual, err = e.bound(ctx, x, product)
		if err != nil || res.Residual <= opts.Tolerance || ended() {
			return res, err
		}
		if !relaxing && res.Residual <= before/2 {
			e.graph.set(x, func(u int) float64 { return x[u] - product[u] + (1-e.Damping)*e.restart[u] })
			if err := count(); err != nil {
				return res, err
			}
			continue
		}
		if relaxing {
			pace.Correct(res.Residual)
		}
		relaxing, product = true, nil
		mem.Dropped(8 * int64(len(x)))
		for due := false; !due; due = pace.Forecast() <= opts.Tolerance || ended() {
			change, err := e.relaxOnce(ctx, x)
			if err != nil {
				return res, err
			}
			pace.Record(change)
			if err := count(); err != nil {
				return res, err
			}
		}
	}
}

// relaxOnce takes one pass, and returns the change of x relative to its sum. That sum is
// not kept at 1. The jumps are set to match it, which conserves mass as the power method
// does and removes the slowest mode of Gauss-Seidel.
func (e equation) relaxOnce(ctx context.Context, x []float64) (float64, error) {
	total, err := e.graph.total(vec.Mass(e.Threads, x))
	if err != nil {
		return 0, err
	}
	dangling, err := e.graph.danglingMass(x)
	if err != nil {
		return 0, err
	}
	restarting, each := (1-e.Damping)*total, 0.0
	if e.Uniform {
		each = e.Damping * dangling / float64(e.graph.Nodes)
	} else {
		restarting += e.Damping * dangling
	}
	change, err := e.relaxed.Relax(ctx, e.Damping, x, markov.Jumps{Restart: e.restart, Scale: restarting, Each: each})
	return change / total, err
}
