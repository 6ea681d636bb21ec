package rank

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// task is a walk that some problem needs, on its graph, with its outcome.
type task struct {
	walk.Walk
	walk.Solved
	graph *csr.Graph
}

// tasks checks p and returns the walks that it needs.
func (p Problem) tasks(opts Options) ([]*task, error) {
	if p.Graph == nil {
		return nil, option.ErrNoGraph
	}
	walks, err := walk.Plan(walk.Problem[Method, Dangling](p), walk.Options[Solver](opts), p.Graph.Nodes())
	tasks := make([]*task, len(walks))
	for i, w := range walks {
		tasks[i] = &task{Walk: w, graph: p.Graph}
	}
	return tasks, err
}

// run solves the tasks, together where they can share passes over the arcs.
func run(ctx context.Context, tasks []*task) error {
	for len(tasks) > 0 {
		first := tasks[0]
		var batch, rest []*task
		var walks []walk.Walk
		for _, t := range tasks {
			if first.sharesPasses(t) {
				batch, walks = append(batch, t), append(walks, t.Walk)
			} else {
				rest = append(rest, t)
			}
		}
		solved, err := walk.SolveWhole(ctx, first.graph, walks)
		if err != nil {
			return err
		}
		for i, t := range batch {
			t.Solved = solved[i]
		}
		tasks = rest
	}
	return ctx.Err()
}

// followed returns the graph in the direction of the walk.
func (t *task) followed() *csr.Graph {
	if t.Backward() {
		return t.graph.Reverse()
	}
	return t.graph
}

// sharesPasses reports whether two walks follow the same arcs, with the same weights
// and by the same rules. Different graphs may share some of their arrays, so all
// three are compared.
func (t *task) sharesPasses(other *task) bool {
	a, b := t.followed().Out(), other.followed().Out()
	return same(a.Offsets, b.Offsets) && same(a.Neighbors, b.Neighbors) && same(a.Weights, b.Weights) &&
		t.Damping == other.Damping && t.Uniform == other.Uniform && t.Demoted == other.Demoted
}

// equal reports whether two tasks have the same answer for certain.
func (t *task) equal(other *task) bool {
	a, b := t.Seeds, other.Seeds
	return t.sharesPasses(other) && a.Kind == b.Kind && same(a.Labels, b.Labels) && same(a.Confidence, b.Confidence) &&
		same(a.Teleport, b.Teleport) && same(a.Demotion, b.Demotion) && same(t.Start, other.Start)
}

// same reports whether two slices are the same piece of memory.
func same[T int64 | uint32 | float64](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}
