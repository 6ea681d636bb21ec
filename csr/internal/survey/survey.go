// Package survey tells in one fast pass what kind of arcs a list holds.
package survey

import "math"

// Summary describes a list of arcs.
type Summary struct {
	// Least and Largest are the extremes of all ends. Without arcs, Least is the larger.
	Least, Largest uint32
	// HasLoops reports an arc from a node to itself.
	HasLoops bool
	// Unsorted reports an arc whose source is below that of the arc before.
	Unsorted bool
}

// Of surveys the arcs from ends[i][0] to ends[i][1].
func Of(ends [][2]uint32) Summary {
	s := Summary{Least: math.MaxUint32}
	s.add(ends, 0, min(len(ends), 1))
	s.add(ends, 1+s.addLeading(ends), len(ends))
	return s
}

// add takes in the arcs in [lo, hi).
func (s *Summary) add(ends [][2]uint32, lo, hi int) {
	least, largest := s.Least, s.Largest
	for i := lo; i < hi; i++ {
		from, to := ends[i][0], ends[i][1]
		least, largest = min(least, min(from, to)), max(largest, max(from, to))
		if from == to {
			s.HasLoops = true
		}
		if !s.Unsorted && i > 0 && from < ends[i-1][0] {
			s.Unsorted = true
		}
	}
	s.Least, s.Largest = least, largest
}
