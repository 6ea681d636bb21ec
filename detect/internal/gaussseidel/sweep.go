// Package gaussseidel computes the stationary vectors of walks with restarts, by a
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
package gaussseidel

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// There are as many waves as leave each thread waveBlocks blocks in each. With
	// fewer than two, a group that spans neighbouring blocks converges as slowly
	// as under the power method.
	minWaves, maxWaves = 2, 8
	waveBlocks         = 8
	// firstCaution scales the first forecast of the error. Trying the last step too
	// early costs about as much as trying it too late.
	firstCaution = 0.5
	// patience is the least number of rounds without a new smallest change after which
	// rounding has had the last word.
	patience = 10
)

// Walk is one walk: its inputs, and what Solve finds.
type Walk struct {
	// Scores holds the restart distribution, and is replaced by the answer.
	Scores []float64
	// Even makes the walk restart at every node alike. Scores must then be zero.
	Even bool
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
	Meter     *option.Meter
}

// solver is the state of Solve.
type solver struct {
	*Layout
	kernels
	ctx   context.Context
	opts  Options
	walks []Walk
	waves int

	scores  [Lanes][]float64 // of each walk
	shares  []float64        // one row a slot
	visits  []visit          // one a block
	workers []worker

	live  lanes // the share of the restarts that lands on nodes with slots
	jump  lanes // a node receives jump times its entry in Walk.Scores,
	floor lanes // and floor, beside what its arcs bring
	total lanes // the sum of all scores, which is not kept at 1
}

// visit is a block and what a solver keeps for it.
type visit struct {
	*block
	shares   []float64
	inflow   []float64 // shared with the blocks of other waves
	seeds    []uint16  // the rows at which a walk that is not Even restarts
	restarts []float64 // a row for each of them
	tally
}

// worker is the scratch space of one thread.
type worker struct {
	rows []float64 // one for each node of a block
	arcs bundles
}

// Solve runs up to Lanes walks together and returns the number of rounds.
func (l *Layout) Solve(ctx context.Context, walks []Walk, opts Options) (rounds int, err error) {
	k := wide
	if len(walks) == 1 {
		k = narrow
	}
	s := newSolver(ctx, l, k, walks, opts)
	if err := s.load(); err != nil {
		return 0, err
	}

	// A power step would move the scores by a fraction of what the last round did.
	// That fraction is guessed from the pace of the rounds, and corrected if a step
	// falls short.
	gain := l.damping / (1 - l.damping)
	change, forecast, caution := 1.0, 1.0, firstCaution
	least, leastAt := math.Inf(1), 0
	for rounds = 1; ; rounds++ {
		// One sweep can carry mass along a path, which inflates the change by up to 1+gain.
		last := rounds >= opts.MaxRounds || float64(rounds-leastAt) > max(patience, gain*math.Log1p(gain))
		if last || caution*gain*forecast <= opts.Tolerance {
			bound, err := s.step()
			if err != nil {
				return rounds, err
			}
			if last || bound <= opts.Tolerance {
				opts.Meter.Add(1)
				return rounds, s.finish()
			}
			caution = min(bound/(gain*forecast), 2*caution)
		}
		if err := s.round(); err != nil {
			return rounds, err
		}
		before := change
		change = s.balance()
		forecast = 0
		if change > 0 {
			forecast = change * min(change/before, l.damping)
		}
		if change < least {
			least, leastAt = change, rounds
		}
		if err := s.observe(rounds); err != nil {
			return rounds, err
		}
	}
}

func newSolver(ctx context.Context, l *Layout, k kernels, walks []Walk, opts Options) *solver {
	threads := min(par.Workers(l.threads), len(l.blocks))
	s := &solver{
		Layout: l, kernels: k, ctx: ctx, opts: opts, walks: walks,
		waves:  min(max(len(l.blocks)/(waveBlocks*threads), minWaves), maxWaves),
		shares: mem.Make[float64]((l.slots + 1) * k.width), visits: make([]visit, len(l.blocks)), workers: make([]worker, threads),
	}
	for i := range s.workers {
		s.workers[i].rows = make([]float64, min(l.graph.Nodes(), blockNodes)*k.width)
	}
	// Consecutive blocks, one from each wave, take turns with one piece of inflow.
	starts := make([]int, (len(l.blocks)+s.waves-1)/s.waves+1)
	for i, b := range l.blocks {
		starts[i/s.waves] = max(starts[i/s.waves], len(b.degrees)*k.width)
	}
	inflow := mem.Make[float64](par.Prefix(1, starts))
	for i := range l.blocks {
		b := &l.blocks[i]
		shares := s.shares[b.first*k.width : b.end*k.width]
		s.visits[i] = visit{block: b, shares: shares, inflow: inflow[starts[i/s.waves]:][:len(shares)]}
	}
	return s
}

// each calls do for the blocks first, first+stride and so on, in parallel.
func (s *solver) each(first, stride int, do func(v *visit, w *worker)) error {
	return par.Run(s.ctx, s.threads, (len(s.visits)-first+stride-1)/stride, func(worker, task int) {
		do(&s.visits[first+task*stride], &s.workers[worker])
	})
}

// round visits every block once.
func (s *solver) round() error {
	for wave := range s.waves {
		if err := s.each(wave, s.waves, func(v *visit, _ *worker) { s.collect(v, v.inflow) }); err != nil {
			return err
		}
		if err := s.each(wave, s.waves, s.settle); err != nil {
			return err
		}
	}
	return nil
}

// collect sets the inflow of a block: its restarts, and what other blocks send.
func (s *solver) collect(v *visit, inflow []float64) {
	s.restart(v, inflow, s.jump, s.floor)
	v.outer.deliver(&s.kernels, inflow, s.shares)
}

// restart sets each row of dst to jump times its restart probability, plus floor.
func (s *solver) restart(v *visit, dst []float64, jump, floor lanes) {
	s.fill(dst, floor)
	for i, row := range v.seeds {
		for lane, restart := range v.restarts[i*s.width:][:s.width] {
			dst[int(row)*s.width+lane] += jump[lane] * restart
		}
	}
}

// fill sets every row of dst to the same values.
func (s *solver) fill(dst []float64, row lanes) {
	for done := copy(dst, row[:s.width]); done < len(dst); {
		done += copy(dst[done:], dst[:min(done, 1024)])
	}
}

// settle sweeps a block. Copying its shares first also brings them into the cache.
func (s *solver) settle(v *visit, w *worker) {
	copy(w.rows, v.shares)
	for range v.sweeps() {
		s.relax(v.shares, v.shares, v.inflow, v.block)
	}
	v.tally = s.measure(v.block, v.shares, w.rows)
}

// measure tallies the rows of a block.
func (s *solver) measure(b *block, shares, before []float64) tally {
	var sum tallies
	for lo := 0; lo < len(b.scale); lo += run {
		sum.add(s.count(shares[lo*s.width:], before[lo*s.width:], b.scale[lo:min(lo+run, len(b.scale))], b.spill[lo:]))
	}
	return sum.value()
}

// sum adds up the tallies of all blocks.
func (s *solver) sum() tally {
	var sum tallies
	for i := range s.visits {
		sum.add(s.visits[i].tally)
	}
	return sum.value()
}

// escape returns the chance that a walker on a dangling node is on a node with a
// slot one step later.
func (s *solver) escape(lane int) float64 {
	if s.opts.Uniform {
		return (1-s.damping)*s.live[lane] + s.damping*float64(s.slots)/float64(s.graph.Nodes())
	}
	return s.live[lane]
}

// balance sets the restarts that match the present shares. It returns the largest
// change of a walk in the last visits, relative to its total.
//
// The dangling nodes hold the mass d that makes them steady: they receive what is
// spilt and their part of the other nodes' restarts, and lose d·escape.
func (s *solver) balance() (change float64) {
	p, sum := s.damping, s.sum()
	for lane, w := range s.walks {
		d := 1.0 // while they are all that holds mass, any amount will do
		if mass := sum.mass[lane]; mass > 0 {
			d = (sum.spilt[lane] + (1-p)*max(1-s.live[lane], 0)*mass) / s.escape(lane)
		}
		total := sum.mass[lane] + d
		jump, everywhere := (1-p)*total, 0.0
		if s.opts.Uniform {
			everywhere = p * d
		} else {
			jump += p * d
		}
		if w.Even {
			everywhere += jump
		}
		s.total[lane], s.jump[lane], s.floor[lane] = total, jump, everywhere/float64(s.graph.Nodes())
		change = max(change, sum.change[lane]/total)
	}
	return change
}

// step takes a step of the power method, not in the shares but into the answers
// of the nodes with slots. It sets the bounds and returns the largest.
func (s *solver) step() (bound float64, err error) {
	before := s.sum()
	err = s.each(0, 1, func(v *visit, w *worker) {
		next := w.rows[:len(v.shares)]
		s.collect(v, next)
		s.relaxAccurately(next, v.shares, v.block)
		v.tally = s.measure(v.block, next, v.shares)
		s.store(v.block, &s.scores, next)
	})
	// A step conserves mass if balance was exact, so any drift counts as error.
	after := s.sum()
	for lane := range s.walks {
		moved := after.change[lane] + math.Abs(after.mass[lane]-before.mass[lane])
		s.walks[lane].Bound = moved / s.total[lane] * s.damping / (1 - s.damping)
		bound = max(bound, s.walks[lane].Bound)
	}
	return bound, err
}

// tallies is a compensated sum of tallies.
type tallies [Lanes]struct{ change, mass, spilt vec.Total }

func (sum *tallies) add(t tally) {
	for lane := range sum {
		sum[lane].change.Add(t.change[lane])
		sum[lane].mass.Add(t.mass[lane])
		sum[lane].spilt.Add(t.spilt[lane])
	}
}

func (sum *tallies) value() (t tally) {
	for lane, s := range sum {
		t.change[lane], t.mass[lane], t.spilt[lane] = s.change.Value(), s.mass.Value(), s.spilt.Value()
	}
	return t
}
