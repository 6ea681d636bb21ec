package walk

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// patience is the least number of passes without a new smallest change, after which
// the change is taken to be below rounding error.
const patience = 10

// relaxer is the type of markov.Streamed.Relax.
type relaxer func(ctx context.Context, damping float64, x []float64, b markov.Jumps) (change float64, err error)

// gaussSeidel starts with steps of the power method, which cost less and prove their own
// bound, for as long as each halves it. It then relaxes the scores until their change
// foretells that the tolerance is met, and takes a product to prove it. If that fails it
// goes on.
func (e equation) gaussSeidel(ctx context.Context, start []float64, opts krylov.Options) (res krylov.Result, err error) {
	x, product := start, mem.Make[float64](len(start))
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
	pace := pacing{damping: e.Damping, safety: 0.1, change: 1, least: math.Inf(1)}
	ended := func() bool { return res.Iterations >= opts.MaxIterations || pace.stalled() }
	for {
		if _, err := e.graph.normalize(e.graph.clip(x, x)); err != nil {
			return res, err
		}
		before := res.Residual
		res.Residual, err = e.bound(ctx, x, product)
		if err != nil || res.Residual <= opts.Tolerance || ended() {
			return res, err
		}
		if pace.passes == 0 && res.Residual <= before/2 {
			e.graph.set(x, func(u int) float64 { return x[u] - product[u] + (1-e.Damping)*e.restart[u] })
			if err := count(); err != nil {
				return res, err
			}
			continue
		}
		pace.correct(res.Residual)
		for due := false; !due; due = pace.forecast() <= opts.Tolerance || ended() {
			change, err := e.relaxOnce(ctx, x)
			if err != nil {
				return res, err
			}
			pace.record(change)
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
	change, err := e.relax(ctx, e.Damping, x, markov.Jumps{Restart: e.restart, Scale: restarting, Each: each})
	return change / total, err
}

// pacing foretells the error bound from the changes of the passes so far.
type pacing struct {
	damping float64
	safety  float64 // scales the forecast
	passes  int

	change, ratio float64 // of the last pass, and to that of the one before
	least         float64 // the smallest change
	leastAt       int
}

func (p *pacing) record(change float64) {
	p.passes++
	p.ratio = p.damping
	if change < p.damping*p.change {
		p.ratio = change / p.change
	}
	p.change = change
	if change < p.least {
		p.least, p.leastAt = change, p.passes
	}
}

// forecast takes the residual to be a share of what the next pass would change.
func (p *pacing) forecast() float64 { return p.safety * p.change * p.ratio / (1 - p.damping) }

// correct learns from a bound that was larger than its forecast.
func (p *pacing) correct(bound float64) {
	if forecast := p.forecast(); forecast > 0 {
		p.safety *= min(bound/forecast, 10)
	}
}

// stalled reports whether more passes would not help. One pass can carry mass along a
// path, which inflates the change by up to 1+gain.
func (p *pacing) stalled() bool {
	gain := p.damping / (1 - p.damping)
	return float64(p.passes-p.leastAt) > max(patience, gain*math.Log1p(gain))
}
