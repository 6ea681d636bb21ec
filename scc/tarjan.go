package scc

import (
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// pollNodes is the number of nodes that a search visits between checks of the context.
const pollNodes = 1 << 16

// The indices that belong to no search.
const (
	unseen   = 0
	assigned = math.MaxUint32 // the node has its component
)

// search is Tarjan's algorithm ("Depth-first search and linear graph
// algorithms") with an explicit path. A node's index is base plus its position on
// the stack, which orders them as their times of discovery would.
//
// Several searches can run at once, each with a range of indices of its own, and
// a lower range has priority. A search that meets a node of a higher one waits
// until that is assigned or abandoned. One that meets a node of a lower one abandons
// its stack, giving those nodes the index base+span, and only lower searches may
// visit them again. Finished components stay valid, as their arcs lead only to
// other finished ones.
type search struct {
	*solver
	base, span uint32 // its indices run from base to base+span
	stack      []uint32
	path       []frame

	visits, assignments int // since the last poll
}

// frame is a node on the path of the search.
type frame struct {
	node uint32
	next uint32 // how many of its arcs have been followed
	low  uint32 // the lowest position on the stack that it is known to reach
}

// searchOpen searches from every open node. With one thread it assigns them all.
func (s *solver) searchOpen(threads int) error {
	if s.index == nil {
		s.index = mem.Make[uint32](len(s.toLeader))
	}
	par.Blocks(s.threads, len(s.index), func(lo, hi int) {
		fill(s.index[lo:hi], assigned)
		for u := range s.open.InWords(lo/64, (hi+63)/64) {
			s.index[u] = unseen
		}
	})
	searches := make([]search, par.Workers(threads))
	span := uint32(assigned - 1) // a search that is alone abandons nothing
	if len(searches) > 1 {
		span = span/uint32(len(searches)) - 1
	}
	return par.Try(s.ctx, threads, s.open.Tasks(), func(worker, task int) error {
		t := searches[worker] // a copy, so that workers share no cache line
		t.solver = s
		t.base = 1 + uint32(worker)*(span+1)
		t.span = span
		defer t.abandon() // After a panic, other searches would wait for this one's nodes forever.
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

// from assigns every node that root reaches, unless the search must be abandoned.
// The root is already on the stack.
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
		known, at.low = t.skipKnown(row, at.low)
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
				t.visits += pollNodes / 16 // so that a waiting search checks the context too
			}
			continue
		}
		if t.stack[at.low] == at.node {
			t.assign(at.low)
		}
		if len(t.path) == 0 {
			return nil
		}
		low := at.low
		at = t.path[len(t.path)-1]
		t.path = t.path[:len(t.path)-1]
		at.low = min(at.low, low)
	}
}

// skipKnown returns how many of the first nodes of a row are assigned or on the
// stack, and lowers low to their positions. It is not inlined, as its variables
// would then no longer all stay in registers.
//
//go:noinline
func (t *search) skipKnown(row []uint32, low uint32) (int, uint32) {
	index, base, span := t.index, t.base, t.span
	for i, v := range row {
		// With one branch in place of two:
		//
		//	if state == assigned { continue }
		//	if state is not on this stack { return i, low }
		state := atomic.LoadUint32(&index[v])
		ifAssigned := -uint32((uint64(state) + 1) >> 32) // all ones if assigned, else zero
		if (state-base)&^ifAssigned >= span {
			return i, low
		}
		low = min(low, state-base) // which is at least span for an assigned node
	}
	return len(row), low
}

// meeting is the outcome of an arc to a node that is not on the stack.
type meeting uint8

const (
	entered meeting = iota // the node is on the stack now
	delayed                // the arc must be looked at again
	blocked                // the search must be abandoned
)

func (t *search) meet(v uint32) meeting {
	state := atomic.LoadUint32(&t.index[v])
	unavailable := state != unseen && state <= t.base+t.span // a lower search's, or abandoned by this one
	stackFull := uint32(len(t.stack)) == t.span
	switch {
	case state == assigned:
		return delayed
	case unavailable || stackFull:
		return blocked
	case (state == unseen || t.isAbandoned(state)) && t.claim(v, state):
		return entered
	}
	return delayed
}

// isAbandoned reports whether an index is the last of some search's range.
func (t *search) isAbandoned(state uint32) bool { return state%(t.span+1) == 0 }

// claim puts u on the stack, if its index is still the given one.
func (t *search) claim(u, state uint32) bool {
	if !atomic.CompareAndSwapUint32(&t.index[u], state, t.base+uint32(len(t.stack))) {
		return false
	}
	t.stack = append(t.stack, u)
	t.visits++
	return true
}

// assign makes one component of the nodes from a position up.
func (t *search) assign(position uint32) {
	members := t.stack[position:]
	leader := slices.Min(members)
	for _, u := range members {
		t.toLeader[u] = u - leader
		atomic.StoreUint32(&t.index[u], assigned)
	}
	t.stack = t.stack[:position]
	t.assignments += len(members)
}

func (t *search) abandon() {
	for _, u := range t.stack {
		atomic.StoreUint32(&t.index[u], t.base+t.span)
	}
	t.stack = t.stack[:0]
	t.path = t.path[:0]
}

// poll reports progress and checks the context.
func (t *search) poll() error {
	t.meter.Add(int64(t.assignments))
	t.visits, t.assignments = 0, 0
	return t.ctx.Err()
}
