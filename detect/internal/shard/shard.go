// Package shard is one process's share of a graph. A whole graph is the shard of a process
// that works alone, so the same code runs on either.
//
// A process owns a range of the nodes. The other ends of their arcs, where another
// process owns them, are its ghosts. Local numbers count the own nodes from 0 and then
// the ghosts, each in the order of their global numbers.
//
// Functions that take a Shard are collective; its methods are not.
package shard

import (
	"iter"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Shard is the nodes that a process owns, with all their arcs.
type Shard struct {
	Group *group.Group
	// Process q owns the global nodes in [Bounds[q], Bounds[q+1]).
	Bounds []uint32
	// Own counts the nodes of this process, and Names has their names.
	Own   int
	Names *csr.Names
	// Ghosts has the global number of each ghost, in ascending order.
	Ghosts []uint32

	// Graph has the own nodes and the ghosts, and each arc that has an own end.
	Graph *csr.Graph
	// In and Out are its rows of the own nodes.
	In, Out csr.Adjacency
	// OutgoingOnly says that Graph and In lack the arcs from ghosts, so that the ghosts are
	// only the nodes that the own arcs lead to. Walks and the search for farms need no more.
	OutgoingOnly bool

	// Nodes and Arcs count those of the whole graph, and SelfLoops the arcs that were dropped from it.
	Nodes           int
	Arcs, SelfLoops int64

	// borders[q] lists the own nodes that are ghosts to process q, in ascending order.
	borders [][]uint32
	first   uint32
	// firstAbove is the local number in Graph of the first ghost that comes after the own nodes.
	firstAbove uint32
	threads    int
}

// Outline returns a shard that has only its range of the nodes, and no arcs or ghosts. That is enough
// for functions such as Pool, Scatter, Send and Ask.
func Outline(g *group.Group, bounds []uint32) *Shard {
	return &Shard{Group: g, Bounds: bounds, first: bounds[g.Index()], Own: int(bounds[g.Index()+1] - bounds[g.Index()]), Nodes: int(bounds[len(bounds)-1])}
}

// WithoutArcs returns a copy that can still exchange values, and does not keep the arcs in memory.
func (s *Shard) WithoutArcs() *Shard {
	bare := *s
	bare.Graph, bare.In, bare.Out = nil, csr.Adjacency{}, csr.Adjacency{}
	return &bare
}

// Whole returns the shard of a process that works alone. It copies nothing.
func Whole(g *csr.Graph) *Shard {
	return &Shard{
		Group: group.Alone(), Bounds: []uint32{0, uint32(g.Nodes())},
		Own: g.Nodes(), Names: g.Names(),
		Graph: g, In: g.In(), Out: g.Out(),
		Nodes: g.Nodes(), Arcs: g.Arcs(),
		borders: [][]uint32{nil},
	}
}

// Alone reports whether the shard is the whole graph.
func (s *Shard) Alone() bool { return s.Group.Size() == 1 }

// Len returns the number of own nodes and ghosts.
func (s *Shard) Len() int { return s.Own + len(s.Ghosts) }

// First returns the global number of the first own node.
func (s *Shard) First() uint32 { return s.first }

// Global returns the global number of a local node.
func (s *Shard) Global(u uint32) uint32 {
	if int(u) < s.Own {
		return s.first + u
	}
	return s.Ghosts[int(u)-s.Own]
}

// Owns reports whether a global node is one of this process's.
func (s *Shard) Owns(global uint32) bool { return global-s.First() < uint32(s.Own) }

// Local returns the local number of a global node, if it has one.
func (s *Shard) Local(global uint32) (uint32, bool) {
	if s.Owns(global) {
		return global - s.First(), true
	}
	i, found := slices.BinarySearch(s.Ghosts, global)
	return uint32(s.Own + i), found
}

// Owner returns the process that owns a global node.
func (s *Shard) Owner(global uint32) int {
	next, _ := slices.BinarySearch(s.Bounds, global+1)
	return next - 1
}

// ArcsInGlobalOrder yields the places in Out of an own node's arcs, by ascending global number of their targets.
func (s *Shard) ArcsInGlobalOrder(u uint32) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, span := range s.Spans(&s.Out, u) {
			for arc := span.Start; arc < span.End; arc++ {
				if !yield(arc) {
					return
				}
			}
		}
	}
}

// Span is a range of places among some rows' arcs.
type Span struct{ Start, End int64 }

// Spans cuts an own node's row of In or Out into the parts that give its neighbours by ascending global number.
// A row has the own nodes first, then the ghosts below them, and then those above.
func (s *Shard) Spans(rows *csr.Adjacency, u uint32) [3]Span {
	start, end := rows.Offsets[u], rows.Offsets[u+1]
	row := rows.Neighbors[start:end]
	if len(s.Ghosts) == 0 || len(row) == 0 || int(row[len(row)-1]) < s.Own {
		return [3]Span{{start, end}}
	}
	own, _ := slices.BinarySearch(row, uint32(s.Own))
	below, _ := slices.BinarySearch(row[own:], s.firstAbove)
	ghosts, above := start+int64(own), start+int64(own+below)
	return [3]Span{{ghosts, above}, {start, ghosts}, {above, end}}
}
