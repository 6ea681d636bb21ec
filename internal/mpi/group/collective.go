package group

import (
	"iter"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Word is what processes send each other, in the byte order that they all share.
type Word interface {
	byte | uint32 | uint64 | int64 | float64
}

// AllGather returns the values of every process, one after another. Each gives
// the same small number of them.
func AllGather[T Word](g *Group, mine ...T) ([]T, error) {
	if err := g.rollCall(nil); err != nil {
		return nil, err
	}
	all := make([]T, g.Size()*len(mine))
	return all, g.allGather(mem.Bytes(all), mem.Bytes(mine))
}

// Sum replaces each value by its sum over the processes. They all add in the same
// order, which MPI's own reduction does not promise, and so get the same bits.
func Sum[T Word](g *Group, values []T) error {
	all, err := AllGather(g, values...)
	clear(values)
	for i, x := range all {
		values[i%len(values)] += x
	}
	return err
}

// Total is Sum for one value.
func Total[T Word](g *Group, mine T) (T, error) {
	values := []T{mine}
	err := Sum(g, values)
	return values[0], err
}

// Decide returns the leader's choice to all.
func (g *Group) Decide(choice bool) (bool, error) { return g.Any(choice && g.Leads()) }

// Any reports whether a condition holds in any process.
func (g *Group) Any(holds bool) (bool, error) {
	var vote uint32
	if holds {
		vote = 1
	}
	votes, err := Total(g, vote)
	return votes > 0, err
}

// Exchange is Group.Exchange for values of any type that holds no pointer.
func Exchange[T comparable](g *Group, receive, send [][]T) error {
	in, out := make([][]byte, g.Size()), make([][]byte, g.Size())
	for q := range g.Size() {
		in[q], out[q] = mem.Bytes(receive[q]), mem.Bytes(send[q])
	}
	return g.Exchange(in, out)
}

// Post is Exchange for receivers that do not know how much is coming. It returns
// all that arrived, both as one array and by sender.
func Post[T comparable](g *Group, send [][]T) (all []T, bySender [][]T, err error) {
	lengths, coming := make([]int64, g.Size()), make([]int64, g.Size())
	for q, values := range send {
		lengths[q] = int64(len(values))
	}
	if err := Exchange(g, slices.Collect(slices.Chunk(coming, 1)), slices.Collect(slices.Chunk(lengths, 1))); err != nil {
		return nil, nil, err
	}
	var count int64
	for _, length := range coming {
		count += length
	}
	all, bySender = mem.Make[T](int(count)), make([][]T, g.Size())
	rest := all
	for q, length := range coming {
		bySender[q], rest = rest[:length], rest[length:]
	}
	return all, bySender, Exchange(g, bySender, send)
}

// Gather returns to the leader the values of every process, one after another.
// The others get none. After a failure all get none, and [Group.Err] says why.
func Gather[T Word](g *Group, mine []T) []T {
	send := make([][]T, g.Size())
	send[leader] = mine
	if all, _, err := Post(g, send); err == nil {
		return all
	}
	return nil
}

// Broadcast returns the leader's values to all. Their type holds no pointer.
func Broadcast[T comparable](g *Group, values []T) ([]T, error) {
	if !g.Leads() {
		values = nil
	}
	all, _, err := Post(g, slices.Repeat([][]T{values}, g.Size()))
	return all, err
}

// InTurn is Gather for more than the leader can hold: it yields the values of one
// process at a time, in order. To the others it yields nothing but an error.
func InTurn[T Word](g *Group, mine []T) iter.Seq2[[]T, error] {
	return func(yield func([]T, error) bool) {
		if g.Leads() && !yield(mine, nil) {
			return
		}
		for q := leader + 1; q < g.Size(); q++ {
			var offer []T
			if q == g.Index() {
				offer = mine
			}
			theirs := Gather(g, offer)
			if err := g.Err(); err != nil {
				yield(nil, err)
				return
			}
			if g.Leads() && !yield(theirs, nil) {
				return
			}
			mem.Dropped(int64(len(mem.Bytes(theirs))))
		}
	}
}

// Deal is the inverse of InTurn. The leader calls share for one process at a time,
// in order, and each process returns a copy of its own.
func Deal[T Word](g *Group, share func(process int) ([]T, error)) (mine []T, err error) {
	for q := range g.Size() {
		send := make([][]T, g.Size())
		if g.Leads() {
			send[q], err = share(q)
			if err != nil {
				return nil, err
			}
		}
		dealt, _, err := Post(g, send)
		if err != nil {
			return nil, err
		}
		if q == g.Index() {
			mine = dealt
		}
	}
	return mine, nil
}

// Follow takes part in InTurn for a process that does not lead.
func Follow[T any](turns iter.Seq2[T, error]) error {
	for _, err := range turns {
		if err != nil {
			return err
		}
	}
	return nil
}
