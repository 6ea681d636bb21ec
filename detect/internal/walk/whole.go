package walk

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// minLayoutDamping is the damping below which a walk needs so few steps that
// rearranging the arcs would not pay. Auto is then the power method.
const minLayoutDamping = 0.01

// SolveWhole solves walks that have the same settings and direction on a graph in
// memory. It reverses the graph if they go backward.
func SolveWhole(ctx context.Context, g *csr.Graph, walks []Walk) ([]Solved, error) {
	s := walks[0].Settings
	if walks[0].Backward() {
		g = g.Reverse()
	}
	if g.Nodes() == 0 {
		return slices.Repeat([]Solved{{Result: Result{Status: krylov.Converged}}}, len(walks)), ctx.Err()
	}
	if err := markov.CheckWeights(ctx, g, s.Threads); err != nil {
		return nil, err
	}
	switch {
	case s.Damping < minLayoutDamping:
	case s.Solver == Auto:
		need := gaussseidel.Bytes(g, len(walks))
		err := mem.Check("the walk", need)
		if err == nil {
			return s.onLayout(ctx, g, walks)
		}
		if need <= s.bytesOnGraph(g, walks) { // so the power method would not fit either
			return nil, err
		}
	case s.Solver == IDR && !s.Uniform:
		// The products are three times faster on a layout, if there is room for one.
		if mem.Check("the walk", gaussseidel.Bytes(g, len(walks))+8*int64(s.Vectors())*int64(g.Nodes())) == nil {
			return s.onLayout(ctx, g, walks)
		}
	}
	return s.onGraph(ctx, g, walks)
}

// bytesOnGraph returns the memory that onGraph takes.
func (s Settings) bytesOnGraph(g *csr.Graph, walks []Walk) int64 {
	return 8 * int64(markov.Vectors+s.Vectors()+len(walks)) * int64(g.Nodes())
}

// onGraph solves the walks one after another, on the arcs as they are.
func (s Settings) onGraph(ctx context.Context, g *csr.Graph, walks []Walk) (solved []Solved, err error) {
	if err := mem.Check("the walk", s.bytesOnGraph(g, walks)); err != nil {
		return nil, err
	}
	nodes := Whole(g, s.Threads)
	balance := markov.New(g.In(), g.Out().Strength, s.Threads).Balance(s.Damping)
	solved = make([]Solved, len(walks))
	for i, w := range walks {
		solved[i], err = nodes.Solve(ctx, balance, w)
		if err != nil {
			return nil, err
		}
	}
	return solved, nil
}

// onLayout solves the walks on one rearranged copy of the arcs: by IDR(s), or by
// Gauss-Seidel and several to a pass.
func (s Settings) onLayout(ctx context.Context, g *csr.Graph, walks []Walk) (solved []Solved, err error) {
	nodes := Graph{Names: g.Names(), Nodes: g.Nodes(), Threads: s.Threads} // the layout finds the dangling ones
	solved = make([]Solved, len(walks))
	lanes := make([]gaussseidel.Walk, len(walks))
	for i, w := range walks {
		lanes[i], solved[i].Weight, err = nodes.lane(w)
		if err != nil {
			return nil, err
		}
	}
	layout, err := gaussseidel.NewLayout(ctx, g, s.Damping, s.Threads, s.Progress)
	if err != nil {
		return nil, err
	}
	opts := gaussseidel.Options{
		Uniform: s.Uniform, Tolerance: s.target(), MaxRounds: s.iterationLimit(),
		Meter: option.StartMeter(s.Progress, "iterating", 0),
	}
	together := gaussseidel.Lanes
	if s.Solver == IDR {
		together = 1
	}
	for lo := 0; lo < len(lanes); lo += together {
		hi := min(lo+together, len(lanes))
		var iterations int
		if s.Solver == IDR {
			iterations, err = layout.SolveIDR(ctx, &lanes[lo], s.Shadow, opts)
		} else {
			iterations, err = layout.Solve(ctx, lanes[lo:hi], opts)
		}
		if err != nil {
			return nil, err
		}
		for i := lo; i < hi; i++ {
			solved[i].Result = s.result(lanes[i].Scores, iterations, lanes[i].Bound)
		}
	}
	return solved, nil
}

// lane returns a walk as a layout takes it, and the sum of its restart weights.
func (g Graph) lane(w Walk) (lane gaussseidel.Walk, weight float64, err error) {
	lane = gaussseidel.Walk{Even: w.Seeds.Kind == Anywhere && w.Seeds.Teleport == nil, Observe: w.Observe}
	if lane.Even {
		lane.Scores, weight = mem.Make[float64](g.Nodes), float64(g.Nodes)
	} else {
		lane.Scores, weight, err = g.Restart(w.Seeds)
	}
	if err == nil {
		lane.Start, err = g.guess(w.Start)
	}
	return lane, weight, err
}
