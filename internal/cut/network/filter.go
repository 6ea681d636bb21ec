package network

import (
	"math"
	"math/bits"
	"sync/atomic"
)

// ArcFilter selects arcs by one bit of their state.
type ArcFilter struct {
	shift  uint
	invert uint64
}

// The filters.
var (
	WithFlow    = ArcFilter{0, 0}
	WithoutFlow = ArcFilter{0, math.MaxUint64}
	withRoom    = ArcFilter{1, math.MaxUint64}

	// By direction, the arcs along which a node can push, and along which it can be pushed to.
	ResidualFrom = [2]ArcFilter{Outward: withRoom, Inward: WithFlow}
	ResidualTo   = [2]ArcFilter{Outward: WithFlow, Inward: withRoom}
)

// ArcMask is a set of up to 32 consecutive arcs. The loop over the selected arcs of a row is
//
//	for at := start; at < end; at = NextWord(at) {
//		for m := r.Selected(filter, block, at, end); m != 0; m = m.Rest() {
//			arc := at + m.First()
type ArcMask uint64

// Selected returns the arcs that pass a filter, from at to the end of its word or row.
func (r *Rows) Selected(f ArcFilter, block int, at, end int64) ArcMask {
	word, shift := r.locate(block, at)
	m := (atomic.LoadUint64(word)>>(f.shift&1) ^ f.invert) & lowBits >> shift
	return ArcMask(m & (math.MaxUint64 >> (uint(64-2*min(end-at, 32)) & 63)))
}

// SelectsNone tells, without reading the row of u, that a filter passes none of its arcs.
func (r *Rows) SelectsNone(f ArcFilter, u uint32) bool { return f == WithFlow && !r.used.Has(u) }

// NextWord returns the first arc of the next word of states.
func NextWord(arc int64) int64 { return arc | 31 + 1 }

// First returns how far the first arc of the set is from the start of the mask.
func (m ArcMask) First() int64 { return int64(bits.TrailingZeros64(uint64(m)) >> 1) }

// Rest returns the set without its first arc.
func (m ArcMask) Rest() ArcMask { return m & (m - 1) }

// EachArc calls do for the arcs of u that pass a filter. It runs the loop shown at ArcMask, for
// passes in which a call for each arc costs little.
func (net *Network) EachArc(u uint32, d Direction, f ArcFilter, do func(arc int64, v uint32)) {
	r, block := &net.Rows[d], net.BlockOf(u)
	if r.SelectsNone(f, u) {
		return
	}
	for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = NextWord(at) {
		for m := r.Selected(f, block, at, end); m != 0; m = m.Rest() {
			do(at+m.First(), r.Neighbors[at+m.First()])
		}
	}
}
