package gaussseidel

import (
	"iter"
	"slices"
)

// Walk is one walk: its inputs, and what Solve finds.
type Walk struct {
	// Scores receives the answer. Unless the walk is Even or has Seeds, it first holds the
	// restart distribution.
	Scores []float64
	// Even makes the walk restart at every node alike.
	Even bool
	// Seeds, when set, are the nodes at which the walk restarts, in ascending order, and
	// Restarts are their probabilities.
	Seeds    []uint32
	Restarts []float64
	// Sample, when set, lists the only nodes whose scores are wanted, in ascending order. Scores
	// then has an entry for each of them, so the walk must be Even or have Seeds.
	Sample []uint32
	// Start, when set, is a first guess: any finite values that are not negative.
	Start []float64
	// Observe, when set, is called after each round. The function that it gets
	// returns the iterate, in a form fit for Start.
	Observe func(round int, snapshot func() []float64) error

	// Bound is the L1 error of the answer, rounding aside.
	Bound float64
	// RestartRate is the share of the walk's steps that jump by its restart distribution.
	RestartRate float64
}

// restartsIn yields the nodes of a block at which the walk restarts, and their probabilities.
// For an Even walk it yields none.
func (w *Walk) restartsIn(b *block) iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		if w.Even || w.Seeds != nil {
			for i, u := range b.among(w.Seeds) {
				if !yield(u, w.Restarts[i]) {
					return
				}
			}
			return
		}
		for u := b.lo; u < b.hi; u++ {
			if w.Scores[u] > 0 && !yield(u, w.Scores[u]) {
				return
			}
		}
	}
}

// among yields the index and the node for each entry of an ascending list that lies in the block.
func (b *block) among(nodes []uint32) iter.Seq2[int, uint32] {
	return func(yield func(int, uint32) bool) {
		first, _ := slices.BinarySearch(nodes, b.lo)
		for i := first; i < len(nodes) && nodes[i] < b.hi; i++ {
			if !yield(i, nodes[i]) {
				return
			}
		}
	}
}
