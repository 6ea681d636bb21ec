package scc

import "slices"

// pollNodes is the number of nodes that a search visits between looks at the context.
const pollNodes = 1 << 16

// search is Tarjan's algorithm ("Depth-first search and linear graph
// algorithms") with an explicit path. A node's index is its height on the stack
// of unplaced nodes, which orders them as their times of discovery would.
//
// Searches may run side by side on nodes that no arc between unplaced nodes joins.
type search struct {
	*solver
	stack  []uint32
	path   []frame
	visits int
}

// frame is a node on the path of the search.
type frame struct {
	node uint32
	next uint32 // how many of its arcs have been followed
	low  uint32 // the lowest index that it is known to reach
}

func (s *solver) serial() error {
	t := search{solver: s}
	for task := range s.open.Tasks() {
		for u := range s.open.Part(task) {
			if err := t.from(u); err != nil {
				return err
			}
		}
	}
	return t.poll()
}

// from places every node that root reaches.
func (t *search) from(root uint32) error {
	out, index := t.graph.Out(), t.index
	if index[root] != 0 {
		return nil
	}
	at := t.enter(root)
descend:
	for {
		if t.visits >= pollNodes {
			if err := t.poll(); err != nil {
				return err
			}
		}
		for i, v := range out.Row(at.node)[at.next:] {
			if index[v] == 0 {
				at.next += uint32(i) + 1
				t.path = append(t.path, at)
				at = t.enter(v)
				continue descend
			}
			at.low = min(at.low, index[v])
		}
		if at.low == index[at.node] {
			t.pop(at.low - 1)
		}
		if len(t.path) == 0 {
			return nil
		}
		low := at.low
		at, t.path = t.path[len(t.path)-1], t.path[:len(t.path)-1]
		at.low = min(at.low, low)
	}
}

func (t *search) enter(u uint32) frame {
	t.visits++
	t.stack = append(t.stack, u)
	t.index[u] = uint32(len(t.stack))
	return frame{node: u, low: uint32(len(t.stack))}
}

// pop makes one component of the nodes above the given height.
func (t *search) pop(height uint32) {
	members := t.stack[height:]
	leader := slices.Min(members)
	for _, u := range members {
		t.place(u, leader)
	}
	t.stack = t.stack[:height]
}

// poll reports the visits since the last call and looks at the context.
func (t *search) poll() error {
	t.meter.Add(int64(t.visits))
	t.visits = 0
	return t.ctx.Err()
}
