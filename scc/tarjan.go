package scc

import (
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// pollNodes is the number of nodes that a search visits between looks at the context.
const pollNodes = 1 << 16

// search is Tarjan's algorithm ("Depth-first search and linear graph
// algorithms") with an explicit path. A node's index is its height on the stack
// of unplaced nodes, which orders them as their times of discovery would.
//
// Several searches can run at once, as each claims the nodes that it enters. One
// that finds an arc to another's unplaced node abandons its stack. The components
// that it has placed stand: they lead only to placed nodes.
type search struct {
	*solver
	stack []uint32
	path  []frame

	visits, placings int // since the last poll
}

// frame is a node on the path of the search.
type frame struct {
	node uint32
	next uint32 // how many of its arcs have been followed
	low  uint32 // the lowest index that it is known to reach
}

// searchOpen searches from every open node. With one thread it places them all.
func (s *solver) searchOpen(threads int) error {
	searches := make([]search, par.Workers(threads))
	return par.Try(s.ctx, threads, s.open.Tasks(), func(worker, task int) error {
		t := searches[worker] // a copy, so that workers share no cache line
		t.solver = s
		for u := range s.open.Part(task) {
			if err := t.from(u); err != nil {
				return err
			}
		}
		err := t.poll()
		searches[worker] = t
		return err
	})
}

// from places every open node that root reaches, unless it meets another search.
func (t *search) from(root uint32) error {
	if atomic.LoadUint32(&t.index[root]) != 0 || !t.claim(root) {
		return nil
	}
	out, open, index := t.graph.Out(), t.open, t.index
	at := frame{node: root, low: 1}
descend:
	for {
		if t.visits >= pollNodes {
			if err := t.poll(); err != nil {
				return err
			}
		}
		for i, v := range out.Row(at.node)[at.next:] {
			if !open.Has(v) {
				continue
			}
			switch height := atomic.LoadUint32(&index[v]); {
			case height == placed:
			case height-1 < uint32(len(t.stack)) && t.stack[height-1] == v:
				at.low = min(at.low, height)
			case height == 0 && t.claim(v):
				at.next += uint32(i) + 1
				t.path = append(t.path, at)
				at = frame{node: v, low: uint32(len(t.stack))}
				continue descend
			default:
				t.stack, t.path = t.stack[:0], t.path[:0]
				return nil
			}
		}
		if t.stack[at.low-1] == at.node {
			t.place(at.low - 1)
		}
		if len(t.path) == 0 {
			return nil
		}
		low := at.low
		at, t.path = t.path[len(t.path)-1], t.path[:len(t.path)-1]
		at.low = min(at.low, low)
	}
}

// claim puts u on the stack, unless another search is quicker.
func (t *search) claim(u uint32) bool {
	if !atomic.CompareAndSwapUint32(&t.index[u], 0, uint32(len(t.stack)+1)) {
		return false
	}
	t.stack = append(t.stack, u)
	t.visits++
	return true
}

// place makes one component of the nodes above the given height.
func (t *search) place(height uint32) {
	members := t.stack[height:]
	leader := slices.Min(members)
	for _, u := range members {
		t.leader[u] = u - leader
		atomic.StoreUint32(&t.index[u], placed)
	}
	t.stack = t.stack[:height]
	t.placings += len(members)
}

// poll reports progress and looks at the context.
func (t *search) poll() error {
	t.meter.Add(int64(t.placings))
	t.visits, t.placings = 0, 0
	return t.ctx.Err()
}
