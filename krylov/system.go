package krylov

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// tileLength is the number of entries that a fused pass handles at a time: few
	// enough that its later operations find their operands in the cache.
	tileLength = 1024
	// spareLength is the longest work vector that is kept for another solve.
	spareLength = 1 << 17
)

var errNotFinite = errors.New("the first residual is not finite; the operator, right side or start holds a NaN or overflows")

// system is the state that the linear solvers share.
//
// The first error is kept in err and turns every later product and pass into a
// no-op, so that a solver needs to test err only once in each step.
type system struct {
	Problem
	opts  Options
	ctx   context.Context
	err   error
	meter *option.Meter

	x, r      []float64 // the iterate and its residual
	reference float64   // the 2-norm to which a relative measure refers
	history   []float64
	partial   []float64 // the sums of each task of a pass
	borrowed  []*[]float64
}

func newSystem(ctx context.Context, p Problem, opts Options) *system {
	n := max(len(p.B), len(p.Start))
	s := &system{Problem: p, opts: opts, ctx: ctx, x: mem.Make[float64](n)}
	s.r = s.vector()
	s.meter = option.StartMeter(opts.Progress, "iterating", 0)
	squares := s.pass(1, func(t tile, sums []float64) {
		if p.Start != nil {
			copy(t.of(s.x), t.of(p.Start))
		}
		if p.B != nil {
			sums[0] += vec.Dot(t.of(p.B), t.of(p.B))
		}
	})
	s.reference = math.Sqrt(squares[0])
	first := s.trueResidual()
	if s.err == nil && !(first <= math.MaxFloat64) {
		s.err = errNotFinite
	}
	s.history = append(s.history, first)
	return s
}

// spare holds short work vectors between solves. For a caller with thousands of
// projected systems, fresh pages would cost as much as the arithmetic.
var spare sync.Pool

// vector returns a work vector of zeros that is valid until release.
func (s *system) vector() []float64 {
	n := len(s.x)
	if n > spareLength {
		return mem.Make[float64](n)
	}
	v, ok := spare.Get().(*[]float64)
	if !ok || cap(*v) < n {
		v = new(make([]float64, n))
	}
	s.borrowed = append(s.borrowed, v)
	clear((*v)[:n])
	return (*v)[:n]
}

func (s *system) release() {
	for _, v := range s.borrowed {
		spare.Put(v)
	}
}

// steps returns the number of steps taken.
func (s *system) steps() int { return len(s.history) - 1 }

// tile is a range of vector entries.
type tile struct{ lo, hi int }

func (t tile) of(x []float64) []float64 { return x[t.lo:t.hi] }

// pass runs do on every tile, in parallel. It returns the totals, over all tiles
// and processes, of the count numbers to which do adds. They are added in a fixed
// order, and are valid until the next pass.
func (s *system) pass(count int, do func(t tile, sums []float64)) []float64 {
	n := len(s.x)
	tasks := (n + par.Block - 1) / par.Block
	stride := count + 8 // a cache line apart
	s.partial = append(s.partial[:0], make([]float64, count+tasks*stride)...)
	totals, parts := s.partial[:count], s.partial[count:]
	if s.err != nil {
		return totals
	}
	s.err = par.Run(s.ctx, s.opts.Threads, tasks, func(_, task int) {
		end := min(n, (task+1)*par.Block)
		for lo := task * par.Block; lo < end; lo += tileLength {
			do(tile{lo, min(end, lo+tileLength)}, parts[task*stride:][:count])
		}
	})
	for task := range tasks {
		vec.AddScaled(totals, 1, parts[task*stride:][:count])
	}
	if s.err == nil && s.Sum != nil && count > 0 {
		s.err = s.Sum(totals)
	}
	return totals
}

func (s *system) copy(dst, src []float64) {
	s.pass(0, func(t tile, _ []float64) { copy(t.of(dst), t.of(src)) })
}

func (s *system) apply(op Operator, dst, x []float64) {
	if s.err == nil {
		s.err = op(s.ctx, dst, x)
	}
}

// preconditioned returns a function that applies the preconditioner. Its result
// is valid until the next call, and is the argument itself if there is none.
func (s *system) preconditioned() func(x []float64) []float64 {
	if s.Preconditioner == nil {
		return func(x []float64) []float64 { return x }
	}
	dst := s.vector()
	return func(x []float64) []float64 {
		s.apply(s.Preconditioner, dst, x)
		return dst
	}
}

// size returns a tile's share of ‖r‖₁ or of ‖r‖₂², whichever the measure needs.
func (s *system) size(r []float64) float64 {
	if s.InverseNorm > 0 {
		return vec.AbsSum(r)
	}
	return vec.Dot(r, r)
}

// measure turns the total size of a residual into the measure of Problem.InverseNorm.
func (s *system) measure(size float64) float64 {
	if s.InverseNorm > 0 || size == 0 {
		return s.InverseNorm * size
	}
	if s.reference == 0 {
		s.reference = math.Sqrt(size)
	}
	return math.Sqrt(size) / s.reference
}

// trueResidual sets r to the true residual of x and returns its measure.
func (s *system) trueResidual() float64 {
	s.apply(s.A, s.r, s.x)
	return s.measure(s.pass(1, func(t tile, sums []float64) {
		r := t.of(s.r)
		vec.Scale(r, -1, r)
		if s.B != nil {
			vec.AddScaled(r, 1, t.of(s.B))
		}
		sums[0] += s.size(r)
	})[0])
}

// record ends a step.
func (s *system) record(measure float64) {
	s.history = append(s.history, measure)
	s.meter.Add(1)
	if s.err == nil && s.opts.Observe != nil {
		s.err = s.opts.Observe(s.steps(), s.x)
	}
}

// result describes x, whose true residual has the given measure.
func (s *system) result(measure float64) Result {
	res := Result{X: s.x, Status: Stalled, Iterations: s.steps(), Residual: measure, History: s.history}
	switch {
	case measure <= s.opts.Tolerance:
		res.Status = Converged
	case s.steps() >= s.opts.MaxIterations:
		res.Status = IterationLimit
	}
	return res
}
