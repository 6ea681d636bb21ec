package gaussseidel

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// There are as many waves as leave each thread waveBlocks blocks in each. With
	// fewer than two, a group that spans neighbouring blocks converges as slowly
	// as under the power method.
	minWaves, maxWaves = 2, 8
	waveBlocks         = 8
)

// Options are the settings of Solve.
type Options struct {
	// Uniform makes dangling nodes jump to any node alike, not as restarts do.
	Uniform   bool
	Tolerance float64
	MaxRounds int
	Meter     *option.Meter

	// stopWithoutGain ends the rounds once a power step proves no better bound than the one before.
	stopWithoutGain bool
}

// solver is the state of Solve.
type solver[T number] struct {
	*Layout
	kernels[T]
	ctx   context.Context
	opts  Options
	walks []Walk
	waves int

	shares  []T             // one row a slot
	states  []blockState[T] // one a block
	workers []worker
	sharer  shard.Sharer[T]

	onSlots  lanes // the share of the restarts that lands on nodes with slots
	jump     lanes // multiplies the restart distribution, if that is not even
	evenJump lanes // what every node receives alike from restarts and dangling nodes
	total    lanes // the sum of all scores, which is not kept at 1
}

// blockState is a block and what a solver keeps for it.
type blockState[T number] struct {
	*block
	shares []T
	inflow []T // shared with the blocks of other waves
	seeds  [Lanes]seedList
	rowSums
}

// seedList has the rows of a block at which a walk that is not Even restarts, and their probabilities.
type seedList struct {
	rows     []uint16
	restarts []float64
}

// worker is the scratch space of one thread.
type worker struct {
	rows []float64 // one for each node of a block
	arcs bundles
	long longRows
}

// SinglePrecisionSuffices reports whether float32 shares can be expected to meet a tolerance.
func SinglePrecisionSuffices(damping, tolerance float64) bool {
	return tolerance*(1-damping)/damping >= leastSingleChange
}

// Solve runs up to Lanes walks together and returns the number of rounds. With more than
// DoubleLanes the graph must have no weights, and each walk must be Even or have Seeds.
func (l *Layout) Solve(ctx context.Context, walks []Walk, opts Options) (rounds int, err error) {
	switch {
	case len(walks) == 1:
		return newSolver(ctx, l, narrow, walks, opts).solve()
	case len(walks) <= DoubleLanes:
		return newSolver(ctx, l, wide, walks, opts).solve()
	}
	opts.stopWithoutGain = true
	rounds, err = newSolver(ctx, l, single, walks, opts).solve()
	// A walk that rounding has kept from its tolerance is solved again in float64.
	opts.stopWithoutGain = false
	for i := 0; i < len(walks) && err == nil; i++ {
		if !(walks[i].Bound <= opts.Tolerance) {
			var again int
			again, err = newSolver(ctx, l, narrow, walks[i:i+1], opts).solve()
			rounds = max(rounds, again)
		}
	}
	return rounds, err
}

func (s *solver[T]) solve() (rounds int, err error) {
	opts := s.opts
	if err := s.load(); err != nil {
		return 0, err
	}

	pace, lastBound := NewPace(s.damping), math.Inf(1)
	for rounds = 1; ; rounds++ {
		last := rounds >= opts.MaxRounds || pace.Stalled()
		if last || pace.Forecast() <= opts.Tolerance {
			bound, err := s.step()
			if err != nil {
				return rounds, err
			}
			if last || bound <= opts.Tolerance || opts.stopWithoutGain && bound >= lastBound {
				opts.Meter.Add(1)
				return rounds, s.finish()
			}
			pace.Correct(bound)
			lastBound = bound
		}
		if err := s.round(s.sweep); err != nil {
			return rounds, err
		}
		pace.Record(s.balance())
		if err := s.observe(rounds); err != nil {
			return rounds, err
		}
	}
}

func newSolver[T number](ctx context.Context, l *Layout, k kernels[T], walks []Walk, opts Options) *solver[T] {
	threads := min(par.Workers(l.threads), len(l.blocks))
	s := &solver[T]{
		Layout: l, kernels: k, ctx: ctx, opts: opts, walks: walks,
		waves:  wavesOf(len(l.blocks), threads),
		shares: reuse[T](&l.spareShares, (l.slots+1+len(l.shard.Ghosts))*k.width), states: make([]blockState[T], len(l.blocks)), workers: make([]worker, threads),
	}
	s.sharer = shard.NewSharer[T](l.shard, k.width)
	clear(s.shares[l.slots*k.width:]) // the spare node's
	for i := range s.workers {
		s.workers[i].rows = make([]float64, min(l.shard.Own, blockNodes)*k.width)
	}
	// Consecutive blocks, one from each wave, take turns with one piece of inflow.
	starts := make([]int, (len(l.blocks)+s.waves-1)/s.waves+1)
	for i, b := range l.blocks {
		starts[i/s.waves] = max(starts[i/s.waves], len(b.degrees)*k.width)
	}
	inflow := reuse[T](&l.spareInflow, par.Prefix(1, starts))
	for i := range l.blocks {
		b := &l.blocks[i]
		shares := s.shares[b.first*k.width : b.end*k.width]
		s.states[i] = blockState[T]{block: b, shares: shares, inflow: inflow[starts[i/s.waves]:][:len(shares)]}
	}
	return s
}

// wavesOf returns the number of waves for so many blocks.
func wavesOf(blocks, threads int) int {
	return min(max(blocks/(waveBlocks*par.Workers(threads)), minWaves), maxWaves)
}

// each calls do for the blocks first, first+stride and so on, in parallel.
func (s *solver[T]) each(first, stride int, do func(v *blockState[T], w *worker)) error {
	if err := s.shard.Group.Err(); err != nil {
		return err
	}
	return par.Run(s.ctx, s.threads, (len(s.states)-first+stride-1)/stride, func(worker, task int) {
		do(&s.states[first+task*stride], &s.workers[worker])
	})
}
