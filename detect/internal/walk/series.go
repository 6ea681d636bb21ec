package walk

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// seriesShadow is the s of IDR(s) if the settings name none. Each one more would take three vectors.
const seriesShadow = 2

// Series solves many walks in one direction, a few at a time, so that the caller need not
// hold all their scores. It arranges the arcs once. Its functions are collective.
type Series struct {
	Graph
	// Settings name the solver that was chosen.
	Settings
	// Together is the most walks that Solve takes at once.
	Together int

	shortOfMemory bool
	// Either the arcs are set, and the first walk makes their layout, or the layout of a file is, or the operator I − p·P is.
	arcs    *csr.Graph // the shard's, in the direction of the walks
	shard   *shard.Shard
	layout  *gaussseidel.Layout
	balance krylov.Operator
	relaxed *markov.Streamed // for Gauss-Seidel on a file
}

// newSeries returns a series with its solver, and without nodes or arcs.
func newSeries(settings Settings, work Work) (r *Series, onLayout bool, err error) {
	settings.Shadow = cmp.Or(settings.Shadow, seriesShadow)
	chosen, short, err := settings.choose(work)
	if report := settings.Progress; short && chosen.solver == Power && report != nil {
		settings.Progress = func(stage string, done, total int64) {
			report(stage+" by the slower power method, as memory is short", done, total)
		}
	}
	settings.Solver = chosen.solver
	return &Series{Settings: settings, Together: chosen.together, shortOfMemory: short}, chosen.layout, err
}

// NewSeries prepares for so many walks on a shard, along the arcs or backward, from which the
// caller keeps so many whole vectors. Unless it solves them by Gauss-Seidel, a series on several
// processes refers to the arcs in one direction only.
func NewSeries(ctx context.Context, s *shard.Shard, backward bool, walks, kept int, settings Settings) (*Series, error) {
	g := s.Graph
	if backward {
		g = g.Reverse()
	}
	work := Work{Nodes: int64(s.Own), Ghosts: int64(len(s.Ghosts)), Arcs: g.Arcs(), Weighted: g.Weighted(), Walks: walks, Kept: kept}
	var fewerLanes bool
	if !s.Alone() {
		work.Place = OnProcesses
		work.Lanes, fewerLanes = settings.agreeOnLanes(s, work)
	}
	if fastest := settings.approaches(work)[0]; s.Alone() && fastest.layout && fastest.bytes > mem.Available() {
		work.measured = new(gaussseidel.Measure(g, settings.Threads))
	}
	r, onLayout, err := newSeries(settings, work)
	if err != nil {
		return nil, err
	}
	r.shortOfMemory = r.shortOfMemory || fewerLanes
	if onLayout {
		r.shard, r.arcs = s.WithoutArcs(), g
	}
	if !s.Alone() {
		return r, r.spread(ctx, s, g, backward)
	}
	if err := markov.CheckWeights(ctx, g, settings.Threads); err != nil {
		return nil, err
	}
	r.Graph = Whole(g, settings.Threads)
	if !onLayout {
		r.balance = markov.New(g.In(), g.Out().Strength, settings.Threads).Balance(r.Damping)
	}
	return r, nil
}

// SolveWhole solves walks that have the same settings and direction on a graph in memory.
func SolveWhole(ctx context.Context, g *csr.Graph, walks []Walk) (all []Solved, err error) {
	if g.Nodes() == 0 {
		return slices.Repeat([]Solved{{Result: Result{Status: krylov.Converged}}}, len(walks)), ctx.Err()
	}
	r, err := NewSeries(ctx, shard.Whole(g), walks[0].Backward(), len(walks), len(walks), walks[0].Settings)
	if err != nil {
		return nil, err
	}
	for together := range slices.Chunk(walks, r.Together) {
		solved, err := r.solve(ctx, together)
		if err != nil {
			return nil, err
		}
		all = append(all, solved...)
	}
	return all, nil
}

// Solve finds the own nodes' scores of at most Together walks, with the settings of the series.
func (r *Series) Solve(ctx context.Context, walks []Walk) ([]Solved, error) {
	solved, err := r.solve(ctx, walks)
	if err != nil || r.arcs != nil {
		return solved, err
	}
	// The other solvers take one walk, and find all its scores.
	only := &solved[0]
	only.restartRate, err = r.restartRate(r.Settings, only.Scores)
	if sample := walks[0].Sample; sample != nil {
		only.Scores = shard.Pick(only.Scores, sample)
	}
	return solved, err
}

// SpamMassOf returns the spam mass of the nodes that a trusted walk has scores for. It takes the
// PageRank of all own nodes, and the walk's sample and outcome of Solve.
func (r *Series) SpamMassOf(pageRank []float64, sample []uint32, trusted Solved) ([]float64, error) {
	rate, err := r.restartRate(r.Settings, pageRank)
	if sample != nil {
		pageRank = shard.Pick(pageRank, sample)
	}
	return r.unexplained(pageRank, trusted.Scores, trusted.Weight/trusted.restartRate/(float64(r.Nodes)/rate)), err
}

// DropLayout frees the rearranged arcs, if there are any. Another walk would arrange them again.
func (r *Series) DropLayout() { r.layout = nil }

// Garbage returns the bytes that a call of Solve leaves to the collector. A layout keeps its arrays for the next.
func (r *Series) Garbage() int64 {
	if r.arcs != nil {
		return 0
	}
	return 8 * int64(r.Vectors()) * int64(r.Names.Len())
}

// SolveOne is Solve for a walk that may have a start, an observer and a limit on the iterations.
func (r *Series) SolveOne(ctx context.Context, w Walk) (Result, error) {
	solved, err := r.solve(ctx, []Walk{w})
	if err != nil {
		return Result{}, err
	}
	return solved[0].Result, nil
}

func (r *Series) solve(ctx context.Context, walks []Walk) (solved []Solved, err error) {
	s := r.Settings
	s.MaxIterations = walks[0].MaxIterations
	solved = make([]Solved, len(walks))
	if r.arcs != nil || r.layout != nil {
		err = r.solveOnLayout(ctx, s, walks, solved)
	} else {
		w := walks[0]
		w.Settings = s
		solved[0], err = r.solveByProducts(ctx, r.balance, r.relaxed, w)
	}
	for i := range solved {
		solved[i].ShortOfMemory = r.shortOfMemory
	}
	return solved, err
}

// solveOnLayout fills in the outcomes of walks that share their passes over the rearranged arcs.
func (r *Series) solveOnLayout(ctx context.Context, s Settings, walks []Walk, solved []Solved) (err error) {
	lanes := make([]gaussseidel.Walk, len(walks))
	for i, w := range walks {
		lanes[i], solved[i].Weight, err = r.lane(w)
		if err != nil {
			return err
		}
	}
	if r.layout == nil {
		r.layout, err = gaussseidel.NewShardLayout(ctx, r.shard, r.arcs, s.Damping, s.Threads, s.Progress)
		if err != nil {
			return err
		}
	}
	opts := gaussseidel.Options{
		Uniform: s.Uniform, Tolerance: s.target(), MaxRounds: s.iterationLimit(),
		Meter: option.StartMeter(s.Progress, "iterating", 0),
	}
	var iterations int
	if s.Solver == IDR {
		iterations, err = r.layout.SolveIDR(ctx, &lanes[0], s.Shadow, opts)
	} else {
		iterations, err = r.layout.Solve(ctx, lanes, opts)
	}
	for i, lane := range lanes {
		solved[i].Result, solved[i].restartRate = s.result(lane.Scores, iterations, lane.Bound), lane.RestartRate
	}
	return err
}

// lane returns a walk as a layout takes it, and the sum of its restart weights.
func (g Graph) lane(w Walk) (lane gaussseidel.Walk, weight float64, err error) {
	teleports, err := g.total(float64(len(w.Seeds.Teleport))) // A process without nodes cannot tell by itself.
	if err != nil {
		return lane, 0, err
	}
	lane = gaussseidel.Walk{Even: w.Seeds.Kind == Anywhere && teleports == 0, Sample: w.Sample, Observe: w.Observe}
	switch {
	case lane.Even:
		weight = float64(g.Nodes)
	case w.Seeds.Kind == AtListed:
		lane.Seeds = append([]uint32{}, w.Seeds.Nodes...) // They are set even in a process that owns none.
		lane.Restarts, weight, err = g.listedRestart(w.Seeds)
	default:
		lane.Scores, weight, err = g.Restart(w.Seeds)
	}
	if w.Sample != nil {
		lane.Scores = make([]float64, len(w.Sample))
	} else if lane.Scores == nil {
		lane.Scores = mem.Make[float64](g.Names.Len())
	}
	if err == nil {
		lane.Start, err = g.guess(w.Start)
	}
	return lane, weight, err
}
