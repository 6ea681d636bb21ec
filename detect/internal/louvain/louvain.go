// Package louvain builds a hierarchy of communities, from a few nodes each to a
// good part of the graph. It is the method of Blondel, Guillaume, Lambiotte and
// Lefebvre, "Fast unfolding of communities in large networks", with a resolution
// that falls from level to level:
//
//	for λ = λ₀, λ₀/8, λ₀/64, ...
//		put every node in a community of its own
//		move each node u, once, to the neighbouring community C with the largest
//			weight(u, C) − λ·volume(u)·volume(C without u)
//		record the communities as a level, and contract each to one node
//
// One resolution would merge small communities into large ones or split the large
// ones. Here a well-separated community of any size appears whole at some level.
//
// A node keeps only its heaviest edges, so that a level takes time in proportion
// to its nodes. The result does not depend on the number of threads.
package louvain

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// None stands for no community and no position.
const None = math.MaxUint32

const (
	// firstResolution is λ₀, for volumes whose mean is 1. It gives communities of a
	// few nodes.
	firstResolution = 1.0 / 128
	// resolutionStep divides the resolution after each level.
	resolutionStep = 8
)

// MaxDegree is the most edges that a node may have.
const MaxDegree = 12

// Graph is a weighted graph in which each node lists its heaviest edges. An edge
// need not be listed at both ends, and may be listed twice at one.
type Graph struct {
	// Volume is each node's weight. Their mean should be near 1. A node of volume 0
	// is in no community, and no edge may lead to it.
	Volume []float32

	offsets []int64 // of the space for each node's edges
	degrees []uint8
	edges   []tally.Entry
}

// NewGraph returns a graph without edges, in which node u has space for capacity(u).
func NewGraph(volume []float32, threads int, capacity func(u uint32) int) *Graph {
	n := len(volume)
	g := &Graph{Volume: volume, offsets: mem.Make[int64](n + 1), degrees: mem.Make[uint8](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			g.offsets[u] = int64(capacity(uint32(u)))
		}
	})
	g.edges = mem.Make[tally.Entry](int(par.Prefix(threads, g.offsets)))
	return g
}

// Append gives u more edges. Calls for different nodes may run concurrently.
func (g *Graph) Append(u uint32, edges []tally.Entry) {
	g.degrees[u] += uint8(copy(g.edges[g.offsets[u]+int64(g.degrees[u]):g.offsets[u+1]], edges))
}

// Edges returns the neighbours of u with their weights.
func (g *Graph) Edges(u uint32) []tally.Entry {
	return g.edges[g.offsets[u]:][:g.degrees[u]]
}

// Level is one partition of a Hierarchy.
type Level struct {
	// Parent maps each community of the level below, or each node for the first
	// level, to the community of this level that contains it.
	Parent []uint32
	// The nodes of community c are Order[Start[c]:][:Size[c]].
	Start, Size []uint32

	children Lists
}

// Children returns the communities of the level below, or the nodes for the first
// level, that make up community c.
func (l *Level) Children(c uint32) []uint32 { return l.children.List(c) }

// Hierarchy is a sequence of partitions, each coarser than the one before.
type Hierarchy struct {
	Levels []Level
	// Order lists the nodes so that every community is a range of it.
	Order []uint32
	// Position is each node's index in Order, or None.
	Position []uint32
}

// Build returns the hierarchy of g, up to communities whose volume is of the
// order of the given one. It has at least one level.
func Build(ctx context.Context, g *Graph, largest float64, threads int) (*Hierarchy, error) {
	h := &Hierarchy{}
	for resolution := firstResolution; ; resolution /= resolutionStep {
		labels, err := moveNodes(ctx, g, float32(resolution), threads)
		if err != nil {
			return nil, err
		}
		children, err := Collect(ctx, labels, len(labels), threads)
		if err != nil {
			return nil, err
		}
		h.Levels = append(h.Levels, Level{Parent: labels, children: children})
		if resolution*largest <= 1 {
			h.arrange(threads)
			return h, ctx.Err()
		}
		g, err = contract(ctx, g, labels, children, threads)
		if err != nil {
			return nil, err
		}
	}
}

// arrange finds the sizes of the communities from the bottom up, and then their
// places from the top down.
func (h *Hierarchy) arrange(threads int) {
	for i := range h.Levels {
		level := &h.Levels[i]
		level.Size = mem.Make[uint32](level.children.Len())
		par.Blocks(threads, len(level.Size), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				for _, child := range level.Children(uint32(c)) {
					level.Size[c] += h.childSize(i, child)
				}
			}
		})
	}
	top := h.Levels[len(h.Levels)-1].Size
	starts := par.Copy(threads, mem.Make[uint32](len(top)), top)
	h.Order = mem.Make[uint32](int(par.Prefix(threads, starts)))
	for i := len(h.Levels) - 1; i >= 0; i-- {
		level := &h.Levels[i]
		level.Start = starts
		starts = par.Filled[uint32](threads, len(level.Parent), None)
		par.Blocks(threads, len(level.Start), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				at := level.Start[c]
				for _, child := range level.Children(uint32(c)) {
					starts[child] = at
					if i == 0 {
						h.Order[at] = child
					}
					at += h.childSize(i, child)
				}
			}
		})
	}
	h.Position = starts
}

func (h *Hierarchy) childSize(level int, child uint32) uint32 {
	if level == 0 {
		return 1
	}
	return h.Levels[level-1].Size[child]
}
