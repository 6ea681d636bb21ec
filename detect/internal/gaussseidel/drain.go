package gaussseidel

import (
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// staying is the part of its value before a round that a node keeps in each sweep of a
// Drain. Without it the scores of a periodic walk could circle for ever.
const staying = 0.125

// Drain solves (I − P) y = 0 from y = 1, a round at a time: it is the walk without
// restarts, whose mass is lost at the dangling nodes.
//
// A round makes each entry a sum of entries with weights that are not negative, and leaves
// every solution as it is. So y never falls below a solution that starts at or below 1.
type Drain struct {
	solver    *solver[float64]
	threshold float64
}

// NewDrain arranges a graph. Round will count the entries of at least the threshold.
func NewDrain(ctx context.Context, g *csr.Graph, threshold float64, threads int, report func(string, int64, int64)) (*Drain, error) {
	layout, err := NewLayout(ctx, g, 1, threads, report)
	if err != nil {
		return nil, err
	}
	s := newSolver(ctx, layout, narrow, make([]Walk, 1), Options{})
	s.total[0] = 1
	err = s.each(0, 1, func(v *blockState[float64], _ *worker) { copy(v.shares, v.scale) })
	return &Drain{solver: s, threshold: threshold}, err
}

// Round updates every entry, and returns how many are then large. Dangling nodes have none.
func (d *Drain) Round() (large int, err error) {
	var count atomic.Int64
	err = d.solver.round(func(v *blockState[float64], w *worker) { count.Add(d.sweep(v, w)) })
	return int(count.Load()), err
}

// sweep sweeps a block, and returns the number of its large entries.
func (d *Drain) sweep(v *blockState[float64], w *worker) (large int64) {
	copy(w.rows, v.shares)
	for range v.sweeps() {
		d.solver.relax(v.shares, v.shares, v.inflow, v.block)
		vec.Scale(v.shares, 1-staying, v.shares)
		vec.AddScaled(v.shares, staying, w.rows[:len(v.shares)])
	}
	for row, share := range v.shares {
		if share >= d.threshold*v.scale[row] {
			large++
		}
	}
	return large
}

// Vector returns y, with 0 at the dangling nodes.
func (d *Drain) Vector() []float64 { return d.solver.snapshot(0) }
