package csr

import (
	"math"
	"slices"
)

// Feature is one fact about the nodes of a graph that its links do not hold, such as
// their age or their language.
type Feature struct {
	Name string
	// Values has one entry a node. NaN is a gap.
	Values []float64
	// Categories is nil if the values are quantities. Otherwise each value is an index
	// into it.
	Categories []string
}

// HasValues reports whether any node has a value.
func (f Feature) HasValues() bool {
	return slices.ContainsFunc(f.Values, func(x float64) bool { return !math.IsNaN(x) })
}
