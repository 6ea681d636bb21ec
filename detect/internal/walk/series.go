package walk

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// seriesShadow is the s of IDR(s) in a Series. Each one more would take three vectors.
const seriesShadow = 2

// Series solves many walks in one direction on a shard, a few at a time, so that the
// caller need not hold all their scores. It arranges the arcs once. Its functions are
// collective.
type Series struct {
	Graph
	Settings
	// Together is the most walks that Solve takes at once.
	Together int

	// One of these is set: the layout of a whole graph, or the operator I − p·P.
	layout  *gaussseidel.Layout
	balance krylov.Operator
}

// NewSeries prepares for so many walks, along the arcs or backward, from which the caller
// keeps so many whole vectors. It chooses the fastest solver that fits, whatever the
// settings name.
func NewSeries(ctx context.Context, s *shard.Shard, backward bool, walks, kept int, settings Settings) (*Series, error) {
	g := s.Graph
	if backward {
		g = g.Reverse()
	}
	if err := markov.CheckStrengths(ctx, s.Names, strengthOrOne(g), settings.Threads); err != nil {
		return nil, err
	}
	r := &Series{Settings: settings, Together: 1}
	r.Graph = NewGraph(s.Names, func(u uint32) bool { return g.Out().Degree(u) == 0 }, settings.Threads)
	together := min(walks, gaussseidel.Lanes)
	earlier := 8 * int64(max(kept-1, 0)) * int64(s.Own) // the scores beside the last walk's
	if s.Alone() && settings.Damping >= minLayoutDamping && mem.Check("the walks", gaussseidel.Bytes(g, 1)+earlier) == nil {
		if mem.Check("the walks", gaussseidel.Bytes(g, together)) == nil {
			r.Together = together
		}
		var err error
		r.Solver = Auto
		r.layout, err = gaussseidel.NewLayout(ctx, g, settings.Damping, settings.Threads, settings.Progress)
		return r, err
	}
	r.Solver, r.Shadow = Power, seriesShadow
	if s.Alone() && settings.Damping >= minLayoutDamping && settings.Progress != nil {
		r.Progress = func(stage string, done, total int64) {
			settings.Progress(stage+" by the slower power method, as memory is short", done, total)
		}
	}
	if !s.Alone() {
		r.Solver = IDR
		r.Nodes, r.Offset = s.Nodes, int(s.First())
		r.Sum = func(values []float64) error { return group.Sum(s.Group, values) }
	}
	if err := mem.Check("the walks", 8*int64(markov.Vectors+r.Vectors())*int64(s.Len())+earlier); err != nil {
		return nil, err
	}
	return r, r.setBalance(s, g)
}

// strengthOrOne returns the weight out of each node of a weighted graph. Another has none
// that could be out of range.
func strengthOrOne(g *csr.Graph) func(u uint32) float64 {
	if g.Weighted() {
		return g.Out().Strength
	}
	return func(uint32) float64 { return 1 }
}

// setBalance sets the operator, given the shard's graph in the direction of the walks. A
// product first fetches the ghosts' scores.
func (r *Series) setBalance(s *shard.Shard, g *csr.Graph) error {
	threads := r.Settings.Threads
	if s.Alone() {
		r.balance = markov.New(g.In(), g.Out().Strength, threads).Balance(r.Damping)
		return nil
	}
	scores, products, sharer := mem.Make[float64](s.Len()), mem.Make[float64](s.Len()), shard.NewSharer[float64](s, 1)
	strengths := r.set(scores, func(u int) float64 { return g.Out().Strength(uint32(u)) })
	if err := sharer.Share(strengths); err != nil {
		return err
	}
	local := markov.New(g.In(), func(u uint32) float64 { return strengths[u] }, threads).Balance(r.Damping)
	r.balance = func(ctx context.Context, dst, x []float64) error {
		par.Copy(threads, scores[:s.Own], x)
		if err := sharer.Share(scores); err != nil {
			return err
		}
		err := local(ctx, products, scores)
		par.Copy(threads, dst, products[:s.Own])
		return err
	}
	return nil
}

// Solve finds the own nodes' scores of at most Together walks.
func (r *Series) Solve(ctx context.Context, seeds []Seeds) ([]Solved, error) {
	if r.layout == nil {
		solved, err := r.Graph.Solve(ctx, r.balance, Walk{Settings: r.Settings, Seeds: seeds[0]})
		return []Solved{solved}, err
	}
	solved, lanes := make([]Solved, len(seeds)), make([]gaussseidel.Walk, len(seeds))
	for i := range seeds {
		var err error
		lanes[i], solved[i].Weight, err = r.lane(Walk{Seeds: seeds[i]})
		if err != nil {
			return nil, err
		}
	}
	rounds, err := r.layout.Solve(ctx, lanes, gaussseidel.Options{
		Uniform: r.Uniform, Tolerance: r.target(), MaxRounds: r.iterationLimit(),
		Meter: option.StartMeter(r.Progress, "iterating", 0),
	})
	for i, lane := range lanes {
		solved[i].Result = r.result(lane.Scores, rounds, lane.Bound)
	}
	return solved, err
}
