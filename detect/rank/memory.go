package rank

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
)

// Memory returns the fewest bytes, beyond the graph and the problem's slices, that [Solve] needs
// on a graph of this size. Where more is free, the Auto and IDR solvers take a faster way.
func Memory(nodes, arcs int64, weighted bool, p Problem, opts Options) int64 {
	return p.settings(opts).Memory(walk.Work{Nodes: nodes, Arcs: arcs, Weighted: weighted, Walks: 1, Kept: p.walks()})
}

// FastMemory is [Memory] for the fastest way, on any graph of this size.
func FastMemory(nodes, arcs int64, weighted bool, p Problem, opts Options) int64 {
	return p.settings(opts).FastMemory(walk.Work{Nodes: nodes, Arcs: arcs, Weighted: weighted, Walks: p.walks(), Kept: p.walks()})
}

// FileMemory is [Memory] for [SolveFile]. It leaves out the buffers of the threads, and Options.SpareMemory.
func FileMemory(nodes int64, p Problem, opts Options) int64 {
	return p.settings(opts).Memory(walk.Work{Place: walk.InFile, Nodes: nodes, Walks: 1, Kept: p.walks()})
}

// walks returns the number of walks that the problem takes.
func (p Problem) walks() int {
	if p.Method == SpamMass {
		return 2
	}
	return 1
}

func (p Problem) settings(opts Options) walk.Settings {
	return walk.SettingsOf(walk.Problem[Method, Dangling](p), walk.Options[Solver](opts))
}
