package shard

import (
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// These functions hand values over to other processes. The values hold no pointer. A process that
// works alone gets back what it gives.

// Send gives each value to the process that is named for it. It returns those that arrive, in the order
// of their senders and then in the order that they had.
func Send[T comparable](s *Shard, values []T, process func(T) int) ([]T, error) {
	if s.Alone() {
		return values, nil
	}
	counts, send := make([]int, s.Group.Size()), make([][]T, s.Group.Size())
	for _, value := range values {
		counts[process(value)]++
	}
	for q, count := range counts {
		send[q] = make([]T, 0, count)
	}
	for _, value := range values {
		q := process(value)
		send[q] = append(send[q], value)
	}
	all, _, err := group.Post(s.Group, send)
	return all, err
}

// Move redistributes values between two divisions of the same nodes. It takes a value for each node
// that this process owns in from, and returns one for each that it owns in to.
func Move[T comparable](from, to *Shard, own []T) ([]T, error) {
	return MoveLists(from, to, own, func(u uint32) int64 { return int64(u) })
}

// MoveLists is Move for a list of values for each node. The function start says where that of a local node begins.
func MoveLists[T comparable](from, to *Shard, own []T, start func(u uint32) int64) ([]T, error) {
	if from.Alone() {
		return own, nil
	}
	local := func(u uint32) uint32 { return min(max(u, from.first)-from.first, uint32(from.Own)) }
	send := make([][]T, from.Group.Size())
	for q := range send {
		send[q] = own[start(local(to.Bounds[q])):start(local(to.Bounds[q+1]))]
	}
	all, _, err := group.Post(from.Group, send)
	return all, err
}

// Number numbers the items of all processes consecutively, given how many this process owns.
// It returns an outline whose nodes are those items.
func Number(g *group.Group, own int) (*Shard, error) {
	counts, err := group.AllGather(g, uint32(own))
	if err != nil {
		return nil, err
	}
	bounds := make([]uint32, 1, len(counts)+1)
	for q, count := range counts {
		bounds = append(bounds, bounds[q]+count)
	}
	return Outline(g, bounds), nil
}
