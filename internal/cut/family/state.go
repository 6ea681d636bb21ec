// Package family holds what the driver shares with the forests: the supplies at each level,
// the flow, and the breakpoints so far. Package cut defines the terms.
package family

import (
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// State is a family of networks with a flow, and the breakpoints that are known so far.
type State struct {
	*network.Network
	// Supply gives a node the supply constant - slope*t, for t in [From, To].
	Supply   func(node uint32) (constant, slope float64)
	From, To float64
	Scale    fixed.Scale
	Sloped   nodeset.Set

	// Levels has a breakpoint for each finished node. At a node that is no anchor, it
	// may lie between the smallest and the largest.
	Levels []float64
	Meter  *option.Meter // counts the finished nodes

	Tolerance float64 // how far a breakpoint may be from the exact one
	// KeepDeficits forbids deficits at other nodes than those that start with one.
	KeepDeficits bool
	// SkipsInward lets forests leave the inward rows out of date. Those are read again
	// only to find the levels of nodes without a slope.
	SkipsInward bool
}

// Start finds the sloped nodes, and gives the others their supplies as excess. It needs the
// network, Supply and the scale.
func (s *State) Start() {
	s.Sloped, s.Levels = nodeset.New(s.Nodes), mem.Make[float64](s.LocalIDs())
	par.Blocks(s.Threads, s.Nodes, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			if constant, slope := s.Supply(u); slope != 0 {
				s.Sloped.Add(u)
			} else if constant != 0 {
				s.Excess[u] = s.Scale.Fixed(constant)
			}
		}
	})
	s.SkipsInward = s.Sloped.Count() == s.Nodes
}

// Range returns the interval of all levels.
func (s *State) Range() Interval { return Interval{s.From, s.To} }

// IsAnchor tells whether u is sloped, or has an excess or a deficit.
func (s *State) IsAnchor(u uint32) bool { return s.Excess[u] != 0 || s.Sloped.Has(u) }

// SupplyAt returns the supply of a sloped node. It is the same integer whenever it is
// asked for the same level, so the supplies that a flow was made for need not be stored.
func (s *State) SupplyAt(constant, slope, level float64) int64 {
	return int64(math.FMA(-slope, level, constant) * s.Scale.Factor)
}
