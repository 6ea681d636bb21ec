package removal

import (
	"container/heap"
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// repair moves a decision greedily towards the budget. From above it brings back
// the nodes that cost least; from below it removes those that gain most, while any does.
func (m *model) repair(ctx context.Context, start Result) []bool {
	from := kept
	to := removed
	moves := m.budget - start.Count
	sign := -1.0 // of the change in loss, relative to the cost of keeping
	if moves < 0 {
		from = removed
		to = kept
		moves = -moves
		sign = 1
	}
	if moves == 0 {
		return start.Removed
	}
	// A local loss lists only the couplings to open nodes, so allOpen gives all of them.
	allOpen := make([]state, m.nodes)
	states := make([]state, m.nodes)
	for u, isRemoved := range start.Removed {
		states[u] = kept
		if isRemoved {
			states[u] = removed
		}
	}
	changes := mem.Make[float64](m.nodes)
	_ = par.Run(ctx, m.threads, m.tasks(), func(_, task int) { // the caller's next step reports a cancellation
		var l local
		for u := m.bounds[task]; u < m.bounds[task+1]; u++ {
			if states[u] == from {
				l.load(m, states, 0, u)
				changes[u] = sign * l.linear
			}
		}
	})
	queue := make(moveQueue, 0, m.countIn(states, from))
	for u, s := range states {
		if s == from {
			queue = append(queue, move{uint32(u), changes[u]})
		}
	}
	var l local
	heap.Init(&queue)
	for moves > 0 && len(queue) > 0 && ctx.Err() == nil {
		if to == removed && !(queue[0].change < 0) {
			break // no further removal lowers the loss
		}
		next := heap.Pop(&queue).(move)
		if states[next.node] != from || next.change != changes[next.node] || !m.isCandidate(next.node) {
			continue // out of date, or not allowed
		}
		states[next.node] = to
		moves--
		l.load(m, allOpen, 0, next.node)
		for _, c := range l.couplings {
			if states[c.node] == from {
				changes[c.node] += c.value()
				heap.Push(&queue, move{c.node, changes[c.node]})
			}
		}
	}
	return m.decision(states)
}

// move is a change of one node's decision, with its change in loss.
type move struct {
	node   uint32
	change float64
}

// moveQueue is a heap with the best move on top.
type moveQueue []move

func (q moveQueue) Len() int           { return len(q) }
func (q moveQueue) Less(i, j int) bool { return q[i].change < q[j].change }
func (q moveQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *moveQueue) Push(m any)        { *q = append(*q, m.(move)) }

func (q *moveQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
