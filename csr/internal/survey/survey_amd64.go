//go:build !noasm

package survey

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// turnArcs is the number of arcs in a register.
const turnArcs = 4

// lanes holds what the kernel has found for each place in a turn, and each end.
type lanes struct {
	least, largest [turnArcs][2]uint32
	equal          [turnArcs][2]uint32 // not 0 if the end was ever the same as the other
	fell           [turnArcs][2]uint32 // not 0 if it was ever below that of the arc before
}

// addLeading takes in some of the arcs that follow the first, and returns their number.
func (s *Summary) addLeading(ends [][2]uint32) (n int) {
	if !vec.AVX2 || len(ends) <= turnArcs {
		return 0
	}
	n = (len(ends) - 1) / turnArcs * turnArcs
	var found lanes
	surveyAVX2(&found, ends[:1+n])
	for i := range turnArcs {
		s.Least = min(s.Least, found.least[i][0], found.least[i][1])
		s.Largest = max(s.Largest, found.largest[i][0], found.largest[i][1])
		s.HasLoops = s.HasLoops || found.equal[i][0] != 0
		s.Unsorted = s.Unsorted || found.fell[i][0] != 0
	}
	return n
}

// surveyAVX2 looks at the arcs after the first, which must fill one or more turns.
//
//go:noescape
func surveyAVX2(found *lanes, ends [][2]uint32)
