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
	"github.com/linkwinnow/linkwinnow/krylov"
)

// defaultShadow is the s of IDR(s) for settings that do not come from Plan, such as a scan's.
// Raising it by 1 would take three more vectors.
const defaultShadow = 2

// Series solves many walks in one direction, a few at a time, so that the caller need not
// hold all their scores. It arranges the arcs once. Its functions are collective.
type Series struct {
	Graph
	// Settings name the solver that was chosen.
	Settings
	// Together is the most walks that Solve takes at once.
	Together int

	shortOfMemory bool

	// A series starts in one of three states:
	//   - arcs and shard are set, and the first walk builds the layout from them;
	//   - layout is set, having been built from a file;
	//   - balance, the operator I − p·P, is set, and the solver works by its products.
	arcs    *csr.Graph // the shard's, in the direction of the walks
	shard   *shard.Shard
	layout  *gaussseidel.Layout
	balance krylov.Operator
	relaxed *markov.Streamed // for Gauss-Seidel on a file
}

// newSeries returns a series with its solver, and without nodes or arcs.
func newSeries(settings Settings, work Work) (r *Series, onLayout bool, err error) {
	settings.Shadow = cmp.Or(settings.Shadow, defaultShadow)
	chosen, short, err := settings.choose(work)
	if report := settings.Progress; short && chosen.solver == Power && report != nil {
		settings.Progress = func(stage string, done, total int64) {
			report(stage+" by the slower power method, as memory is short", done, total)
		}
	}
	settings.Solver = chosen.solver
	return &Series{Settings: settings, Together: chosen.together, shortOfMemory: short}, chosen.layout, err
}

// NewSeries prepares for a number of walks on a shard, along the arcs or backward. Kept is how
// many whole vectors of scores the caller will hold at once, which counts in the choice of the solver.
// Unless it uses Gauss-Seidel, a series on several processes refers to the arcs in one direction only.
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
