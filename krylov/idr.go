package krylov

import (
	"math"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

const (
	// minCosine keeps ω from vanishing when A r is nearly orthogonal to r
	// (Sleijpen and van der Vorst, "Maintaining convergence properties of
	// BiCGstab methods in finite precision arithmetic").
	minCosine = 0.7
	// idrPatience is the least number of steps for which a run may fail to halve
	// its residual. The limit grows to the number of steps for which it made progress.
	idrPatience = 200
	// idrFailures is the number of runs in a row that may fail to halve the true
	// residual before the solve has stalled.
	idrFailures = 2
)

// idr runs IDR(s) until the true residual meets the tolerance.
//
// A run of the recurrence ends when it claims convergence, breaks down, diverges
// or stagnates. In each case we compute the true residual of
// the best iterate, and start again from there with another shadow space.
func (s *system) idr() Result {
	measure := s.history[0]
	if measure <= s.opts.Tolerance {
		return s.result(measure)
	}
	rec := newRecurrence(s)
	for failures := 0; failures < idrFailures && !s.finished(measure); {
		rec.run(measure)
		before := measure
		measure = s.trueResidual()
		if measure <= before/2 {
			failures = 0
		} else {
			failures++
		}
	}
	return s.result(measure)
}

func (s *system) finished(measure float64) bool {
	return s.err != nil || measure <= s.opts.Tolerance || s.steps() >= s.opts.MaxIterations
}

// recurrence is the state of IDR(s), in the notation of Algorithm 913. Always
// g[k] = A u[k], and m[i][k] = p[i]·g[k] is lower triangular: each g[k] is
// orthogonal to the shadow vectors before it.
type recurrence struct {
	*system
	precondition func([]float64) []float64

	p, g, u [][]float64
	m       [][]float64
	f       []float64 // f[i] = p[i]·r
	c       []float64 // the coefficients of one step
	omega   float64
	v       []float64
	best    []float64 // the iterate at which the residual last halved
	runs    uint64
}

func newRecurrence(s *system) *recurrence {
	dim := s.opts.Shadow
	rec := &recurrence{
		system: s, precondition: s.preconditioned(),
		f: make([]float64, dim), c: make([]float64, dim), v: s.vector(), best: s.vector(),
	}
	for range dim {
		rec.p = append(rec.p, s.vector())
		rec.g = append(rec.g, s.vector())
		rec.u = append(rec.u, s.vector())
		rec.m = append(rec.m, make([]float64, dim))
	}
	return rec
}

// run iterates from x, whose true residual r has the given measure, and leaves
// in x an iterate within a factor of two of the best that it saw.
func (s *recurrence) run(measure float64) {
	s.reset()
	first := s.steps()
	least, leastAt := measure, first
	for k := 0; !s.finished(measure); k = (k + 1) % (len(s.p) + 1) {
		if k < len(s.p) {
			measure = s.extend(k)
		} else {
			measure = s.reduce()
		}
		if !(measure <= divergence*least) { // a breakdown leaves a NaN or an infinity
			s.copy(s.x, s.best)
			s.record(least)
			return
		}
		s.record(measure)
		if measure <= least/2 {
			least = measure
			leastAt = s.steps()
			s.copy(s.best, s.x)
		} else if s.steps()-leastAt > max(idrPatience, leastAt-first) {
			break
		}
	}
	if measure > least {
		s.copy(s.x, s.best)
	}
}

// reset draws a shadow space and empties the search space.
func (s *recurrence) reset() {
	s.runs++
	s.omega = 1
	for i, row := range s.m {
		clear(row)
		row[i] = 1
	}
	copy(s.f, s.pass(len(s.p), func(t tile, sums []float64) {
		random := rand.NewPCG(s.runs, uint64(s.Offset+t.lo))
		for k := range s.p {
			p := t.of(s.p[k])
			for i := range p {
				p[i] = float64(int64(random.Uint64())) / (1 << 63) // uniform from −1 to 1
			}
			clear(t.of(s.g[k]))
			clear(t.of(s.u[k]))
		}
		copy(t.of(s.best), t.of(s.x))
		s.project(sums, t, s.r)
	}))
}

// extend replaces g[k] by a vector of the current Sonneveld space, makes r
// orthogonal to p[k], and returns the measure of r.
//
// All inner products with the new vector are taken in one pass, and the
// Gram-Schmidt coefficients follow from m (Collignon and van Gijzen, "Minimizing
// synchronization in IDR(s)").
func (s *recurrence) extend(k int) float64 {
	dim := len(s.p)
	c := s.c
	gk := s.g[k]
	uk := s.u[k]

	// v = r − G c is orthogonal to the shadow space, and u[k] = U c + ω K v.
	s.substitute(k, dim, s.f)
	s.pass(0, func(t tile, _ []float64) {
		copy(t.of(s.v), t.of(s.r))
		t.combine(s.v, -1, c[k:], s.g[k:])
	})
	v := s.precondition(s.v)
	s.pass(0, func(t tile, _ []float64) {
		vec.Scale(t.of(uk), c[k], t.of(uk))
		t.combine(uk, 1, c[k+1:], s.u[k+1:])
		vec.AddScaled(t.of(uk), s.omega, t.of(v))
	})
	s.apply(s.A, gk, uk)

	// Taking G c from g[k] makes it orthogonal to p[:k].
	dots := s.pass(dim, func(t tile, sums []float64) { s.project(sums, t, gk) })
	s.substitute(0, k, dots)
	for i := k; i < dim; i++ {
		s.m[i][k] = dots[i] - vec.Dot(s.m[i][:k], c[:k])
	}
	beta := s.f[k] / s.m[k][k]
	for i := k + 1; i < dim; i++ {
		s.f[i] -= beta * s.m[i][k]
	}
	return s.measure(s.pass(1, func(t tile, sums []float64) {
		t.combine(gk, -1, c[:k], s.g)
		t.combine(uk, -1, c[:k], s.u)
		sums[0] += s.advance(t, beta, uk, gk)
	})[0])
}

// reduce takes the minimal-residual step into the next, smaller Sonneveld space
// and returns the measure of r.
func (s *recurrence) reduce() float64 {
	v, av := s.precondition(s.r), s.v
	s.apply(s.A, av, v)
	dots := s.pass(3, func(t tile, sums []float64) {
		sums[0] += vec.Dot(t.of(av), t.of(av))
		sums[1] += vec.Dot(t.of(av), t.of(s.r))
		sums[2] += vec.Dot(t.of(s.r), t.of(s.r))
	})
	aa, ar, rr := dots[0], dots[1], dots[2]
	// The minimal residual has ω = ar/aa. Its size is raised as minCosine describes.
	s.omega = math.Copysign(max(math.Abs(ar)/aa, minCosine*math.Sqrt(rr/aa)), ar)

	sums := s.pass(1+len(s.p), func(t tile, sums []float64) {
		sums[0] += s.advance(t, s.omega, v, av)
		s.project(sums[1:], t, s.r)
	})
	copy(s.f, sums[1:])
	return s.measure(sums[0])
}

// substitute solves the rows and columns [lo, hi) of m c = rhs.
func (s *recurrence) substitute(lo, hi int, rhs []float64) {
	for i := lo; i < hi; i++ {
		s.c[i] = (rhs[i] - vec.Dot(s.m[i][lo:i], s.c[lo:i])) / s.m[i][i]
	}
}

// advance moves a tile of x by step·u, given au = A u, and returns the size of
// that tile of r. It updates x first, because u may be r itself.
func (s *recurrence) advance(t tile, step float64, u, au []float64) float64 {
	vec.AddScaled(t.of(s.x), step, t.of(u))
	vec.AddScaled(t.of(s.r), -step, t.of(au))
	return s.size(t.of(s.r))
}

// project adds a tile's share of p[i]·x to each sums[i].
func (s *recurrence) project(sums []float64, t tile, x []float64) {
	for i, p := range s.p {
		sums[i] += vec.Dot(t.of(p), t.of(x))
	}
}

// combine adds sign·c[i]·vectors[i], for every i of c, to a tile of dst.
func (t tile) combine(dst []float64, sign float64, c []float64, vectors [][]float64) {
	for i, coefficient := range c {
		vec.AddScaled(t.of(dst), sign*coefficient, t.of(vectors[i]))
	}
}
