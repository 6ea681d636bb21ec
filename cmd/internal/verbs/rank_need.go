package verbs

import (
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// inputFiles counts the vectors that are read from files.
func (v *rankVerb) inputFiles() (count int64) {
	for _, given := range []bool{v.labels.Given(), v.teleport != "", v.start != "", v.demote != ""} {
		if given {
			count++
		}
	}
	return count
}

// extraVectors counts the vectors that the flags add to those of the solver.
func (v *rankVerb) extraVectors() int64 {
	if v.checkpoints.Dir != "" {
		return v.inputFiles() + 2 // one that is read, and one that is written
	}
	return v.inputFiles()
}

// outline returns the part of the problem that decides its memory, and is known before any file is read.
func (v *rankVerb) outline() rank.Problem {
	p := v.problem()
	if v.demote != "" {
		p.Demotion = []float64{}
	}
	return p
}

// need returns the memory that the walk adds to the graph once that is loaded.
func (v *rankVerb) need() input.Need {
	walk := func(nodes, arcs int64, weighted bool) int64 {
		return rank.Memory(nodes, arcs, weighted, v.outline(), v.options)
	}
	return input.WithVectors(walk, v.extraVectors())
}

// streamedNeed returns all the memory that the walk takes on a streamed graph.
func (v *rankVerb) streamedNeed() input.StreamedNeed {
	walk := func(nodes, _ int64, _ bool) int64 { return rank.FileMemory(nodes, v.outline(), v.options) }
	loaded := func(nodes, arcs int64, weighted bool) int64 {
		return rank.FastMemory(nodes, arcs, weighted, v.outline(), v.options)
	}
	need := input.StreamedNeed{
		Vectors: input.WithVectors(walk, v.extraVectors()),
		Block:   input.Linear(128, 44, 64),
		Loaded:  input.WithVectors(loaded, v.extraVectors()),
	}
	if files := v.inputFiles(); files > 0 {
		need.Matching = 14 + 8*files
	}
	return need
}
