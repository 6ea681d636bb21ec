package gaussseidel

import (
	"context"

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
	states  []blockState     // one a block
	workers []worker
	sharer  shard.Sharer[float64]

	onSlots  lanes // the share of the restarts that lands on nodes with slots
	jump     lanes // multiplies the restart distribution, if that is not even
	evenJump lanes // what every node receives alike from restarts and dangling nodes
	total    lanes // the sum of all scores, which is not kept at 1
}

// blockState is a block and what a solver keeps for it.
type blockState struct {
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
	long longRows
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

	pace := NewPace(l.damping)
	for rounds = 1; ; rounds++ {
		last := rounds >= opts.MaxRounds || pace.Stalled()
		if last || pace.Forecast() <= opts.Tolerance {
			bound, err := s.step()
			if err != nil {
				return rounds, err
			}
			if last || bound <= opts.Tolerance {
				opts.Meter.Add(1)
				return rounds, s.finish()
			}
			pace.Correct(bound)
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

func newSolver(ctx context.Context, l *Layout, k kernels, walks []Walk, opts Options) *solver {
	threads := min(par.Workers(l.threads), max(len(l.blocks), 1))
	s := &solver{
		Layout: l, kernels: k, ctx: ctx, opts: opts, walks: walks,
		waves:  min(max(len(l.blocks)/(waveBlocks*threads), minWaves), maxWaves),
		shares: reuse(&l.spareShares, (l.slots+1+len(l.shard.Ghosts))*k.width), states: make([]blockState, len(l.blocks)), workers: make([]worker, threads),
	}
	s.sharer = shard.NewSharer[float64](l.shard, k.width)
	clear(s.shares[l.slots*k.width:]) // the spare node's
	for i := range s.workers {
		s.workers[i].rows = make([]float64, min(l.graph.Nodes(), blockNodes)*k.width)
	}
	// Consecutive blocks, one from each wave, take turns with one piece of inflow.
	starts := make([]int, (len(l.blocks)+s.waves-1)/s.waves+1)
	for i, b := range l.blocks {
		starts[i/s.waves] = max(starts[i/s.waves], len(b.degrees)*k.width)
	}
	inflow := reuse(&l.spareInflow, par.Prefix(1, starts))
	for i := range l.blocks {
		b := &l.blocks[i]
		shares := s.shares[b.first*k.width : b.end*k.width]
		s.states[i] = blockState{block: b, shares: shares, inflow: inflow[starts[i/s.waves]:][:len(shares)]}
	}
	return s
}

// each calls do for the blocks first, first+stride and so on, in parallel.
func (s *solver) each(first, stride int, do func(v *blockState, w *worker)) error {
	if err := s.shard.Group.Err(); err != nil {
		return err
	}
	return par.Run(s.ctx, s.threads, (len(s.states)-first+stride-1)/stride, func(worker, task int) {
		do(&s.states[first+task*stride], &s.workers[worker])
	})
}
