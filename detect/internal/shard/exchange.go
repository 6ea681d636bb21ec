package shard

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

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

// Sharer is Share for repeated use. It keeps the buffers for the values that it sends.
type Sharer[T comparable] struct {
	shard   *Shard
	width   int
	buffers [][]T // by process
}

// NewSharer returns a Sharer of width values a node. It is not collective.
func NewSharer[T comparable](s *Shard, width int) Sharer[T] {
	buffers := make([][]T, len(s.borders))
	for q, border := range s.borders {
		buffers[q] = mem.Make[T](len(border) * width)
	}
	return Sharer[T]{s, width, buffers}
}

// Share is the function Share. It is collective.
func (h Sharer[T]) Share(values []T) error {
	if h.shard.Alone() {
		return nil
	}
	return h.ShareRows(values[h.shard.Own*h.width:], values, nil)
}

// ShareRows is Share for values that are stored in another order. It reads the values of own node u
// from row rowOf[u] of values, or from row u if rowOf is nil. It writes one row for each ghost
// into ghosts. It is collective.
func (h Sharer[T]) ShareRows(ghosts, values []T, rowOf []uint32) error {
	s, width := h.shard, h.width
	if s.Alone() {
		return nil
	}
	receive, send := make([][]byte, len(s.borders)), make([][]byte, len(s.borders))
	for q, border := range s.borders {
		par.Blocks(s.threads, len(border), func(lo, hi int) {
			buffer := h.buffers[q][lo*width:]
			for i, u := range border[lo:hi] {
				if rowOf != nil {
					u = rowOf[u]
				}
				row := values[int(u)*width:]
				for k := range width {
					buffer[i*width+k] = row[k]
				}
			}
		})
		lo, hi := s.ghostsOf(q)
		receive[q], send[q] = mem.Bytes(ghosts[(lo-s.Own)*width:(hi-s.Own)*width]), mem.Bytes(h.buffers[q])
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
	if err := group.Exchange(s.Group, h.buffers, send); err != nil {
		return err
	}
	for q, border := range s.borders {
		par.Blocks(s.threads, len(border), func(lo, hi int) { combine(border[lo:hi], h.buffers[q][lo:hi]) })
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
