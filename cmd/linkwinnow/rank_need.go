package main

import (
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// vectorBytes is the bytes a node of one vector.
const vectorBytes = 8

// inputFiles counts the vectors that are read from files.
func (v *rankVerb) inputFiles() (count int64) {
	for _, given := range []bool{v.labels.Given(), v.teleport != "", v.start != ""} {
		if given {
			count++
		}
	}
	return count
}

// plainBytes returns the bytes a node of the power method or IDR(s) on the arcs as they are.
func (v *rankVerb) plainBytes() int64 {
	if v.options.Solver == rank.IDR {
		return 72 + 24*int64(v.options.Shadow)
	}
	return 56
}

// extraBytes returns the bytes a node that the flags add to those of the solver.
func (v *rankVerb) extraBytes() int64 {
	vectors := v.inputFiles()
	if v.method == rank.SpamMass {
		vectors++
	}
	if v.checkpoints.Dir != "" {
		vectors += 2 // one that is read, and one that is written
	}
	return vectorBytes * vectors
}

// need returns the memory that the walk adds to the graph once that is loaded. Like the
// Auto solver, it settles for the power method if only that fits.
func (v *rankVerb) need(path string) input.Need {
	plain := input.Need{Node: v.plainBytes() + vectorBytes + v.extraBytes()}
	if v.options.Solver != rank.Auto || v.Group != nil {
		return plain
	}
	fastest := input.Need{Node: 40 + v.extraBytes(), Arc: 3, Weight: 8}
	if v.method == rank.SpamMass && v.checkpoints.Dir == "" { // whose two walks then share their passes
		fastest.Node += 27
	}
	if v.Given("memory") || v.reader.Fits(path, fastest) || !v.reader.Fits(path, plain) {
		return fastest
	}
	v.Note("%s: there is no room for a rearranged copy of the arcs, so the solver is the power method", path)
	return plain
}

// streamedNeed returns all the memory that the walk takes on a streamed graph.
func (v *rankVerb) streamedNeed() input.StreamedNeed {
	need := input.StreamedNeed{Node: 47, Block: 112}
	if v.options.Solver != rank.Auto {
		need.Node = v.plainBytes()
	}
	need.Node += v.extraBytes() + 1 // the last for the set of dangling nodes
	if files := v.inputFiles(); files > 0 {
		need.Matching = 14 + vectorBytes*files
	}
	return need
}
