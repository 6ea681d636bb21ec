package rank

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
)

// Memory returns the fewest bytes, beyond the graph and the problem's slices, that [Solve] needs
// on a graph of this size. Where more is free, the Auto and IDR solvers take a faster way.
func Memory(nodes, arcs int64, weighted bool, p Problem, opts Options) int64 {
	return p.memory(walk.Work{Place: walk.InMemory, Nodes: nodes, Arcs: arcs, Weighted: weighted}, opts)
}

// FileMemory is [Memory] for [SolveFile]. It leaves out the buffers of the threads.
func FileMemory(nodes int64, p Problem, opts Options) int64 {
	return p.memory(walk.Work{Place: walk.InFile, Nodes: nodes}, opts)
}

func (p Problem) memory(work walk.Work, opts Options) int64 {
	work.Walks, work.Kept = 1, 1
	if p.Method == SpamMass {
		work.Kept = 2
	}
	return walk.SettingsOf(walk.Problem[Method, Dangling](p), walk.Options[Solver](opts)).Memory(work)
}
