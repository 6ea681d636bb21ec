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
// to its nodes. The result does not depend on the number of threads or processes.
//
// On several processes each owns a range of the nodes, and a range of the communities of
// each level. It fetches what it needs of the others, and so holds about its share.
package louvain

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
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

// Level is one partition of a Hierarchy. Its children are the communities of the level below, or
// the nodes for the first level. Its slices are indexed by local numbers, and hold global ones.
type Level struct {
	// Communities divides this level's communities among the processes.
	Communities *shard.Shard
	// Parent maps each child to the community of this level that contains it.
	Parent []uint32
	// The nodes of community c have the Size[c] positions from Start[c].
	Start, Size []uint32
	// Down requests the children of the own communities, and Up the parents of the own children.
	Down, Up *shard.Request

	children Lists
}

// Children returns the children that make up an own community.
func (l *Level) Children(c uint32) []uint32 { return l.children.List(c) }

// Hierarchy is a sequence of partitions, each coarser than the one before.
type Hierarchy struct {
	// Nodes divides the graph's nodes among the processes.
	Nodes  *shard.Shard
	Levels []Level
	// Position is each own node's place, or None, in an order in which every community is a range.
	Position []uint32
	// Placed counts the nodes of all processes that have a position.
	Placed int
}

// Build returns the hierarchy of g, up to communities whose volume is of the
// order of the given one. It has at least one level. Build is collective, and moves a few
// nodes of g to other processes.
func Build(ctx context.Context, g *Graph, largest float64, threads int) (*Hierarchy, error) {
	if err := g.align(threads); err != nil {
		return nil, err
	}
	h := &Hierarchy{Nodes: g.Nodes}
	for resolution := firstResolution; ; resolution /= resolutionStep {
		labels, err := moveNodes(ctx, g, float32(resolution), threads)
		if err != nil {
			return nil, err
		}
		level, err := newLevel(ctx, g.Nodes, labels, threads)
		if err != nil {
			return nil, err
		}
		h.Levels = append(h.Levels, level)
		if resolution*largest <= 1 {
			return h, cmp.Or(h.arrange(threads), ctx.Err())
		}
		g, err = contract(ctx, g, &level, threads)
		if err != nil {
			return nil, err
		}
	}
}

// arrange finds the sizes of the communities from the bottom up, and then their
// places from the top down.
func (h *Hierarchy) arrange(threads int) error {
	sizes := make([]*shard.Lookup[uint32], len(h.Levels)) // of each level's children
	childSize := func(level int, child uint32) uint32 {
		if level == 0 {
			return 1
		}
		return *sizes[level].At(child)
	}
	for i := range h.Levels {
		level := &h.Levels[i]
		if i > 0 {
			sizes[i] = shard.Fetch(level.Down, h.Levels[i-1].Size)
		}
		level.Size = mem.Make[uint32](level.children.Len())
		par.Blocks(threads, len(level.Size), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				for _, child := range level.Children(uint32(c)) {
					level.Size[c] += childSize(i, child)
				}
			}
		})
	}
	top := h.Levels[len(h.Levels)-1].Size
	starts := par.Copy(threads, mem.Make[uint32](len(top)), top)
	positions, err := shard.Number(h.Nodes.Group, int(par.Prefix(threads, starts)))
	if err != nil {
		return err
	}
	for c := range starts {
		starts[c] += positions.First()
	}
	for i := len(h.Levels) - 1; i >= 0; i-- {
		level := &h.Levels[i]
		level.Start = starts
		below := shard.NewLookup(level.Down, par.Filled[uint32](threads, len(level.Parent), None))
		par.Blocks(threads, len(level.Start), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				at := level.Start[c]
				for _, child := range level.Children(uint32(c)) {
					*below.At(child) = at
					at += childSize(i, child)
				}
			}
		})
		below.Return(func(_, start uint32) uint32 { return start })
		starts = below.Own
	}
	h.Position, h.Placed = starts, positions.Nodes
	return h.Nodes.Group.Err()
}
