package scc

import (
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// pollNodes is the number of nodes that a search visits between looks at the context.
const pollNodes = 1 << 16

// The indices that belong to no search.
const (
	unseen = 0
	placed = math.MaxUint32
)

// search is Tarjan's algorithm ("Depth-first search and linear graph
// algorithms") with an explicit path. A node's index is base plus its position on
// the stack of unplaced nodes, which orders them as their times of discovery would.
//
// Several searches can run at once, each with a range of indices of its own, and
// a lower range has the right of way. A search that meets a node of a higher one
// waits until that is placed or abandoned. One that meets a node of a lower one
// abandons its stack, giving those nodes the index base+room, and only lower
// searches may take them up. Placed components stand, as they lead only to others.
type search struct {
	*solver
	base, room uint32 // its indices run from base to base+room
	stack      []uint32
	path       []frame

	visits, placings int // since the last poll
}

// frame is a node on the path of the search.
type frame struct {
	node uint32
	next uint32 // how many of its arcs have been followed
	low  uint32 // the lowest position on the stack that it is known to reach
}

// searchOpen searches from every open node. With one thread it places them all.
func (s *solver) searchOpen(threads int) error {
	if s.index == nil {
		s.index = mem.Make[uint32](len(s.leader))
	}
	par.Blocks(s.threads, len(s.index), func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			state := uint32(placed)
			if s.open.Has(u) {
				state = unseen
			}
			s.index[u] = state
		}
	})
	searches := make([]search, par.Workers(threads))
	room := uint32(placed - 1) // a search that is alone abandons nothing
	if len(searches) > 1 {
		room = room/uint32(len(searches)) - 1
	}
	return par.Try(s.ctx, threads, s.open.Tasks(), func(worker, task int) error {
		t := searches[worker] // a copy, so that workers share no cache line
		t.solver, t.base, t.room = s, 1+uint32(worker)*(room+1), room
		for u := range s.open.Part(task) {
			if atomic.LoadUint32(&s.index[u]) == unseen && t.claim(u, unseen) {
				if err := t.from(u); err != nil {
					return err
				}
			}
		}
		err := t.poll()
		searches[worker] = t
		return err
	})
}

// from places every node that the one on the stack reaches, unless it must give way.
func (t *search) from(root uint32) error {
	out := t.graph.Out()
	for at := (frame{node: root}); ; {
		if t.visits >= pollNodes {
			if err := t.poll(); err != nil {
				return err
			}
		}
		row := out.Row(at.node)[at.next:]
		var known int
		known, at.low = t.passKnown(row, at.low)
		if known < len(row) {
			at.next += uint32(known)
			switch t.meet(row[known]) {
			case entered:
				at.next++
				t.path = append(t.path, at)
				at = frame{node: row[known], low: uint32(len(t.stack) - 1)}
			case blocked:
				t.abandon()
				return nil
			case delayed:
				runtime.Gosched()
				t.visits += pollNodes / 16
			}
			continue
		}
		if t.stack[at.low] == at.node {
			t.place(at.low)
		}
		if len(t.path) == 0 {
			return nil
		}
		low := at.low
		at, t.path = t.path[len(t.path)-1], t.path[:len(t.path)-1]
		at.low = min(at.low, low)
	}
}

// passKnown returns how many of the first nodes of a row are placed or on the
// stack, and lowers low to their positions. Only its end is a branch, and inlined
// it would lose its registers.
//
//go:noinline
func (t *search) passKnown(row []uint32, low uint32) (int, uint32) {
	index, base, room := t.index, t.base, t.room
	for i, v := range row {
		state := atomic.LoadUint32(&index[v])
		ifPlaced := -uint32((uint64(state) + 1) >> 32) // all ones or all zeros
		if (state-base)&^ifPlaced >= room {
			return i, low
		}
		low = min(low, state-base) // which is at least room for a placed node
	}
	return len(row), low
}

// meeting is the outcome of an arc to a node that is not on the stack.
type meeting uint8

const (
	entered meeting = iota // the node is on the stack now
	delayed                // the arc must be looked at again
	blocked                // the search must give way
)

func (t *search) meet(v uint32) meeting {
	state := atomic.LoadUint32(&t.index[v])
	switch {
	case state == placed:
		return delayed
	case state != unseen && state <= t.base+t.room || uint32(len(t.stack)) == t.room:
		return blocked
	case (state == unseen || state%(t.room+1) == 0) && t.claim(v, state): // or abandoned by a higher search
		return entered
	}
	return delayed
}

// claim puts u on the stack, if its index is still the given one.
func (t *search) claim(u, state uint32) bool {
	if !atomic.CompareAndSwapUint32(&t.index[u], state, t.base+uint32(len(t.stack))) {
		return false
	}
	t.stack = append(t.stack, u)
	t.visits++
	return true
}

// place makes one component of the nodes from a position up.
func (t *search) place(position uint32) {
	members := t.stack[position:]
	leader := slices.Min(members)
	for _, u := range members {
		t.leader[u] = u - leader
		atomic.StoreUint32(&t.index[u], placed)
	}
	t.stack = t.stack[:position]
	t.placings += len(members)
}

func (t *search) abandon() {
	for _, u := range t.stack {
		atomic.StoreUint32(&t.index[u], t.base+t.room)
	}
	t.stack, t.path = t.stack[:0], t.path[:0]
}

// poll reports progress and looks at the context.
func (t *search) poll() error {
	t.meter.Add(int64(t.placings))
	t.visits, t.placings = 0, 0
	return t.ctx.Err()
}
