// Package sweep computes the stationary vectors of walks with restarts, by a
// block Gauss-Seidel method that gives the same bytes on every run.
//
// The nodes are cut into blocks that fit the cache. A round visits each block
// once: it gathers what flows in from other blocks, which is where the cache
// misses are, and then sweeps the block's own arcs, twice if they are many, as in
// a crawl. Blocks take turns in waves. All blocks of a wave gather before any of
// them changes, so nothing depends on timing, yet later waves see the work of
// earlier ones.
//
// After each round the rate of restarts is set to the rate at which walkers now
// leave. That conserves mass as the power method does, and removes the one slow
// mode that Gauss-Seidel has on graphs without locality.
//
// The error bound comes from a last step of the plain power method: if that moves
// a vector by δ, the result lies within δ·p/(1−p) of the answer.
package sweep

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
	"github.com/linkwinnow/linkwinnow/internal/vec"
)

const (
	// There are as many waves as leave each thread waveBlocks blocks in each. With
	// fewer than two, a group that spans neighbouring blocks converges as slowly
	// as under the power method.
	minWaves, maxWaves = 2, 8
	waveBlocks         = 8
	// patience is the number of rounds without a new smallest change after which
	// rounding has had the last word.
	patience = 10
	// Long sums are taken in runs of this many terms, to keep their rounding small.
	run = 256
)

// Walk is one walk: its inputs, and what Solve finds.
type Walk struct {
	// Scores holds the restart distribution, and is replaced by the answer.
	Scores []float64
	// Start, when set, is a first guess: any finite values that are not negative.
	Start []float64
	// Observe, when set, is called after each round. The function that it gets
	// returns the iterate, in a form fit for Start.
	Observe func(round int, snapshot func() []float64) error

	// Bound is the L1 error of the answer, rounding aside.
	Bound float64
}

// Options are the settings of Solve.
type Options struct {
	// Uniform makes dangling nodes jump to any node alike, not as restarts do.
	Uniform   bool
	Tolerance float64
	MaxRounds int
	Meter     *progress.Meter
}

// solver is the state of Solve. Its vectors have one row a slot.
type solver struct {
	*Layout
	kernels
	ctx   context.Context
	opts  Options
	walks []Walk

	shares   []float64
	inflow   []float64
	restarts []float64
	tallies  []tally // of each block

	live  lanes // the share of the restarts that lands on nodes with slots
	jump  lanes // a node receives jump times its restart probability,
	floor lanes // and floor, beside what its arcs bring
	total lanes // the sum of all scores, which is not kept at 1
}

// tally is what a visit to a block finds.
type tally struct {
	change lanes // the L1 distance that its first sweep moved the scores
	mass   lanes // the sum of its scores
	spilt  lanes // what it sends to dangling nodes
}

// Solve runs up to Lanes walks together and returns the number of rounds.
func (l *Layout) Solve(ctx context.Context, walks []Walk, opts Options) (rounds int, err error) {
	s := &solver{Layout: l, kernels: wide, ctx: ctx, opts: opts, walks: walks, tallies: make([]tally, len(l.blocks))}
	if len(walks) == 1 {
		s.kernels = narrow
	}
	size := (l.slots + 1) * s.width
	s.shares, s.inflow, s.restarts = mem.Make[float64](size), mem.Make[float64](size), mem.Make[float64](size)
	if err := s.load(); err != nil {
		return 0, err
	}

	// The change of a round tells the error before it. The error after it is
	// forecast from the last two changes, and then proved by a power step.
	gain := l.damping / (1 - l.damping)
	change, forecast := 1.0, 1.0
	least, leastAt := math.Inf(1), 0
	for rounds = 1; ; rounds++ {
		last := rounds >= opts.MaxRounds || rounds-leastAt > patience
		if last || gain*forecast <= opts.Tolerance {
			done, err := s.conclude(last)
			if done || err != nil {
				return rounds, err
			}
		} else if err := s.round(); err != nil {
			return rounds, err
		}
		before := change
		change = s.balance()
		forecast = change * min(change/before, l.damping)
		if change == 0 {
			forecast = 0
		}
		if change < least {
			least, leastAt = change, rounds
		}
		if err := s.observe(rounds); err != nil {
			return rounds, err
		}
	}
}

// rowsOf returns a block's part of a vector.
func (s *solver) rowsOf(b *block, x []float64) []float64 { return x[b.first*s.width : b.end*s.width] }

// each calls do for the blocks first, first+step and so on, in parallel.
func (s *solver) each(first, step int, do func(b *block, t *tally)) error {
	return par.Run(s.ctx, s.threads, (len(s.blocks)-first+step-1)/step, func(_, task int) {
		do(&s.blocks[first+task*step], &s.tallies[first+task*step])
	})
}

// round visits every block once.
func (s *solver) round() error {
	waves := min(max(len(s.blocks)/(waveBlocks*par.Workers(s.threads)), minWaves), maxWaves)
	for wave := range waves {
		if err := s.each(wave, waves, func(b *block, _ *tally) { s.collect(b) }); err != nil {
			return err
		}
		if err := s.each(wave, waves, s.settle); err != nil {
			return err
		}
	}
	return nil
}

// collect sets the inflow of a block: its restarts, and what other blocks send.
func (s *solver) collect(b *block) {
	inflow := s.rowsOf(b, s.inflow)
	s.restart(inflow, s.rowsOf(b, s.restarts), &s.jump, &s.floor)
	for lo := 0; lo < len(b.targets); lo += run {
		hi := min(lo+run, len(b.targets))
		var weights []float64
		if b.outerWeights != nil {
			weights = b.outerWeights[bundle*lo : bundle*hi]
		}
		// The row that the last run began may have millions of arcs. Its sum so
		// far is set aside, so that this run's terms are not rounded against it.
		var aside lanes
		row := inflow[int(b.targets[lo])*s.width:][:s.width]
		copy(aside[:], row)
		clear(row)
		s.gather(inflow, s.shares, b.targets[lo:hi], b.outer[bundle*lo:bundle*hi], weights)
		for lane := range row {
			row[lane] += aside[lane]
		}
	}
}

func (s *solver) innerRows(b *block) *rows {
	return &rows{b.degrees, b.inner, b.innerWeights, s.scale[b.first:b.end], s.unit[b.first:b.end]}
}

// settle sweeps a block.
func (s *solver) settle(b *block, t *tally) {
	shares, inflow, rows := s.rowsOf(b, s.shares), s.rowsOf(b, s.inflow), s.innerRows(b)
	t.change = s.relax(shares, shares, inflow, rows)
	for range b.sweeps() - 1 {
		s.relax(shares, shares, inflow, rows)
	}
	s.count(b, t, shares)
}

// count tallies the mass of a block and what it spills, from its shares.
func (s *solver) count(b *block, t *tally, shares []float64) {
	var mass, spilt totals
	for lo := b.first; lo < b.end; lo += run {
		hi, x := min(lo+run, b.end), shares[(lo-b.first)*s.width:]
		mass.add(s.dot(x, s.unit[lo:hi]))
		spilt.add(s.dot(x, s.spill[lo:hi]))
	}
	t.mass, t.spilt = mass.value(), spilt.value()
}

// largest returns the largest amount, each relative to the total of its walk.
func (s *solver) largest(amounts lanes) float64 {
	most := 0.0
	for lane := range s.walks {
		most = max(most, amounts[lane]/s.total[lane])
	}
	return most
}

// sum adds up the tallies of all blocks.
func (s *solver) sum() tally {
	var change, mass, spilt totals
	for _, t := range s.tallies {
		change.add(t.change)
		mass.add(t.mass)
		spilt.add(t.spilt)
	}
	return tally{change: change.value(), mass: mass.value(), spilt: spilt.value()}
}

// escape returns the chance that a walker on a dangling node is on a node with a
// slot one step later.
func (s *solver) escape(lane int) float64 {
	if s.opts.Uniform {
		return (1-s.damping)*s.live[lane] + s.damping*float64(s.slots)/float64(s.graph.Nodes())
	}
	return s.live[lane]
}

// balance sets the restarts that match the present shares, and returns the
// change of the last visits.
//
// The dangling nodes hold the mass d that makes them steady: they receive what is
// spilt and their part of the other nodes' restarts, and lose d·escape.
func (s *solver) balance() float64 {
	p, sum := s.damping, s.sum()
	for lane := range s.walks {
		d := 1.0 // while they are all that holds mass, any amount will do
		if mass := sum.mass[lane]; mass > 0 {
			d = (sum.spilt[lane] + (1-p)*max(1-s.live[lane], 0)*mass) / s.escape(lane)
		}
		s.total[lane] = sum.mass[lane] + d
		s.jump[lane] = (1 - p) * s.total[lane]
		if s.opts.Uniform {
			s.floor[lane] = p * d / float64(s.graph.Nodes())
		} else {
			s.jump[lane] += p * d
		}
	}
	return s.largest(sum.change)
}

// conclude takes a step of the power method. If that proves the tolerance, or
// must be the last, it writes the answers and reports true.
func (s *solver) conclude(last bool) (bool, error) {
	before, next := s.sum(), s.inflow
	err := s.each(0, 1, func(b *block, t *tally) {
		s.collect(b)
		t.change = s.relax(s.rowsOf(b, next), s.rowsOf(b, s.shares), s.rowsOf(b, s.inflow), s.innerRows(b))
		s.count(b, t, s.rowsOf(b, next))
	})
	if err != nil {
		return false, err
	}
	// A step conserves mass if balance was exact, so any drift counts as error.
	after, proved := s.sum(), true
	for lane := range s.walks {
		step := after.change[lane] + math.Abs(after.mass[lane]-before.mass[lane])
		s.walks[lane].Bound = step / s.total[lane] * s.damping / (1 - s.damping)
		proved = proved && s.walks[lane].Bound <= s.opts.Tolerance
	}
	if proved || last {
		s.opts.Meter.Add(1)
		return true, s.store(next)
	}
	s.shares, s.inflow = next, s.shares
	return false, nil
}

// totals is a compensated sum for each lane.
type totals [Lanes]vec.Total

func (t *totals) add(terms lanes) {
	for lane := range t {
		t[lane].Add(terms[lane])
	}
}

func (t *totals) value() (sums lanes) {
	for lane := range t {
		sums[lane] = t[lane].Value()
	}
	return sums
}
