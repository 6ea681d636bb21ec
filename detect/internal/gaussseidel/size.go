package gaussseidel

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Size counts what the layout of a graph would hold.
type Size struct {
	nodes, slots, inner, bundles int64
	waves                        int
	weighted                     bool
}

// Measure finds the size of a graph's layout, in one pass over the arcs.
func Measure(g *csr.Graph, threads int) Size {
	in, out := g.In(), g.Out()
	blocks := split(slab.Whole(in), 0, uint32(g.Nodes()))
	parts := make([]Size, len(blocks))
	par.Each(threads, len(blocks), func(_, i int) {
		var part Size
		for v := blocks[i].lo; v < blocks[i].hi; v++ {
			if out.Degree(v) > 0 {
				row := in.Row(v)
				inner := blocks[i].innerDegree(row)
				part.slots++
				part.inner += int64(inner)
				part.bundles += int64(bundlesFor(len(row) - inner))
			}
		}
		parts[i] = part
	})
	size := Size{nodes: int64(g.Nodes()), waves: wavesOf(len(blocks), threads), weighted: g.Weighted()}
	for _, part := range parts {
		size.slots, size.inner, size.bundles = size.slots+part.slots, size.inner+part.inner, size.bundles+part.bundles
	}
	return size
}

// Bytes is the function [Bytes] for a graph that has been measured.
func (s Size) Bytes(walks int) int64 {
	shares := 8 * s.slots
	if walks > 1 {
		shares *= DoubleLanes
	}
	// The counts of the arcs to dangling nodes are gone before the shares and their inflow come.
	return s.layoutBytes() + max(4*s.nodes, shares+shares/int64(s.waves)) + 8*int64(walks)*s.nodes
}

// layoutBytes returns the memory of the layout alone.
func (s Size) layoutBytes() int64 {
	// Each node stores its slot. Each slot stores its node, degree, scale and weight to dangling nodes.
	bytes := 4*s.nodes + (2+2+8+8)*s.slots + 2*s.inner + (2+4*bundle)*s.bundles
	if s.weighted {
		bytes += 8 * (s.inner + bundle*s.bundles)
	}
	return bytes
}
