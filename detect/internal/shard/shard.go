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
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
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

	// Nodes, Arcs and SelfLoops count those of the whole graph. The last were left out.
	Nodes           int
	Arcs, SelfLoops int64

	// borders[q] lists the own nodes that are ghosts to process q, in ascending order.
	borders [][]uint32
	first   uint32
	// firstAbove is the local number in Graph of the first ghost that comes after the own nodes.
	firstAbove uint32
	threads    int
}

// Outline returns a shard that has only its range of the nodes. That is enough for the functions
// that need no ghosts, such as Pool, Scatter, Send and Ask.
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

// ghostsOf returns the range of the local numbers of a process's ghosts here.
func (s *Shard) ghostsOf(process int) (lo, hi int) {
	lo, _ = slices.BinarySearch(s.Ghosts, s.Bounds[process])
	hi, _ = slices.BinarySearch(s.Ghosts, s.Bounds[process+1])
	return s.Own + lo, s.Own + hi
}

// Share gives each ghost the values of the node that it stands for. There are width
// values for each local node, of a type that holds no pointer.
func Share[T comparable](s *Shard, values []T, width int) error {
	return NewSharer[T](s, width).Share(values)
}

// Sharer is Share for repeated use. It keeps the room for the values that it sends.
type Sharer[T comparable] struct {
	shard *Shard
	width int
	room  [][]T // by process
}

// NewSharer returns a Sharer of width values a node. It is not collective.
func NewSharer[T comparable](s *Shard, width int) Sharer[T] {
	room := make([][]T, len(s.borders))
	for q, border := range s.borders {
		room[q] = mem.Make[T](len(border) * width)
	}
	return Sharer[T]{s, width, room}
}

// Share is the function Share. It is collective.
func (h Sharer[T]) Share(values []T) error {
	if h.shard.Alone() {
		return nil
	}
	return h.ShareRows(values[h.shard.Own*h.width:], values, nil)
}

// ShareRows is Share for values in another order. It fills a row of ghosts for each ghost. An own node
// has the row of values that rowOf gives, or that of its number if rowOf is nil. It is collective.
func (h Sharer[T]) ShareRows(ghosts, values []T, rowOf []uint32) error {
	s, width := h.shard, h.width
	if s.Alone() {
		return nil
	}
	receive, send := make([][]byte, len(s.borders)), make([][]byte, len(s.borders))
	for q, border := range s.borders {
		par.Blocks(s.threads, len(border), func(lo, hi int) {
			room := h.room[q][lo*width:]
			for i, u := range border[lo:hi] {
				if rowOf != nil {
					u = rowOf[u]
				}
				row := values[int(u)*width:]
				for k := range width {
					room[i*width+k] = row[k]
				}
			}
		})
		lo, hi := s.ghostsOf(q)
		receive[q], send[q] = mem.Bytes(ghosts[(lo-s.Own)*width:(hi-s.Own)*width]), mem.Bytes(h.room[q])
	}
	return s.Group.Exchange(receive, send)
}

// Collect is the reverse of Share, for one value a node: it adds each ghost's value to that of
// the node that it stands for. It adds in the order of the processes, so the sums are repeatable.
func Collect(h Sharer[float64], values []float64) error {
	return collect(h, values, func(nodes []uint32, received []float64) {
		for i, u := range nodes {
			values[u] += received[i]
		}
	})
}

// CollectMax raises each own node's value to the highest that any of its ghosts has.
func CollectMax(s *Shard, values []uint32) error {
	return collect(NewSharer[uint32](s, 1), values, func(nodes, received []uint32) {
		for i, u := range nodes {
			values[u] = max(values[u], received[i])
		}
	})
}

// collect sends the ghosts' values to their owners, and hands those that arrive to combine.
func collect[T uint32 | float64](h Sharer[T], values []T, combine func(nodes []uint32, received []T)) error {
	s := h.shard
	send := make([][]T, len(s.borders))
	for q := range send {
		lo, hi := s.ghostsOf(q)
		send[q] = values[lo:hi]
	}
	if err := group.Exchange(s.Group, h.room, send); err != nil {
		return err
	}
	for q, border := range s.borders {
		par.Blocks(s.threads, len(border), func(lo, hi int) { combine(border[lo:hi], h.room[q][lo:hi]) })
	}
	return nil
}

// Extend returns the values of the own nodes, followed by those of the ghosts. It returns
// them as they are to a process that works alone, and nil for nil.
func Extend[T comparable](s *Shard, own []T) ([]T, error) {
	if s.Alone() || own == nil {
		return own, nil
	}
	values := mem.Make[T](s.Len())
	copy(values, own)
	return values, Share(s, values, 1)
}

// Pool returns to all processes the values of each, one list after another. Their type
// holds no pointer.
func Pool[T comparable](s *Shard, mine []T) ([]T, error) {
	if s.Alone() {
		return mine, nil
	}
	lengths, err := group.AllGather(s.Group, int64(len(mine)))
	if err != nil {
		return nil, err
	}
	var total int64
	for _, length := range lengths {
		total += length
	}
	all := mem.Make[T](int(total))
	receive, rest := make([][]byte, len(lengths)), all
	for q, length := range lengths {
		receive[q], rest = mem.Bytes(rest[:length]), rest[length:]
	}
	return all, s.Group.Exchange(receive, slices.Repeat([][]byte{mem.Bytes(mine)}, len(lengths)))
}
