package scc

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Check verifies that r holds the strong components of p, from the definition:
// one node of each component reaches all the others and is reached by them, and
// the arcs between components form no cycle. It takes linear time on one thread.
func Check(ctx context.Context, p Problem, r Result) error {
	if err := cmp.Or(p.validate(), r.validate(p.Graph, 1)); err != nil {
		return err
	}
	var leaders []uint32
	for u, c := range r.Component {
		switch {
		case (c == None) != (p.Within != nil && !p.Within[u]):
			return fmt.Errorf("node %d must have a component if and only if the problem includes it", u)
		case c == None || int(c) < len(leaders):
		case int(c) == len(leaders):
			leaders = append(leaders, uint32(u))
		default:
			return fmt.Errorf("component %d is not numbered in the order of its smallest node", c)
		}
	}
	if len(leaders) != r.Count {
		return fmt.Errorf("the result counts %d components and uses %d", r.Count, len(leaders))
	}
	if err := checkSpanned(ctx, p.Graph.In(), r, leaders); err != nil {
		return err
	}
	if err := checkSpanned(ctx, p.Graph.Out(), r, leaders); err != nil {
		return err
	}
	return checkAcyclic(ctx, p.Graph.Out(), r, leaders)
}

// reachWithin marks and appends the nodes that the last node of a queue reaches
// without leaving its component.
func reachWithin(ctx context.Context, arcs csr.Adjacency, r Result, seen []bool, queue []uint32) []uint32 {
	head := len(queue) - 1
	seen[queue[head]] = true
	for ; head < len(queue); head++ {
		if head%pollNodes == 0 && ctx.Err() != nil {
			break
		}
		for _, v := range arcs.Row(queue[head]) {
			if !seen[v] && r.Component[v] == r.Component[queue[head]] {
				seen[v] = true
				queue = append(queue, v)
			}
		}
	}
	return queue
}

func checkSpanned(ctx context.Context, arcs csr.Adjacency, r Result, leaders []uint32) error {
	seen := make([]bool, len(r.Component))
	var queue []uint32
	for _, leader := range leaders {
		queue = reachWithin(ctx, arcs, r, seen, append(queue[:0], leader))
	}
	for u, c := range r.Component {
		if c != None && !seen[u] {
			return cmp.Or(ctx.Err(), fmt.Errorf("nodes %d and %d share a component but do not reach each other", leaders[c], u))
		}
	}
	return ctx.Err()
}

// checkAcyclic removes components that no arc enters until none is left.
func checkAcyclic(ctx context.Context, out csr.Adjacency, r Result, leaders []uint32) error {
	entering := make([]int64, r.Count)
	leaving := func(u uint32, visit func(to uint32)) {
		for _, v := range out.Row(u) {
			if c := r.Component[v]; c != None && c != r.Component[u] {
				visit(c)
			}
		}
	}
	for u, c := range r.Component {
		if u%pollNodes == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if c != None {
			leaving(uint32(u), func(to uint32) { entering[to]++ })
		}
	}
	var free, members []uint32
	for c, arcs := range entering {
		if arcs == 0 {
			free = append(free, uint32(c))
		}
	}
	seen := make([]bool, len(r.Component))
	for i := 0; i < len(free); i++ {
		members = reachWithin(ctx, out, r, seen, append(members[:0], leaders[free[i]]))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, u := range members {
			leaving(u, func(to uint32) {
				entering[to]--
				if entering[to] == 0 {
					free = append(free, to)
				}
			})
		}
	}
	if len(free) < r.Count {
		return errors.New("some components lie on a common cycle and should be one")
	}
	return nil
}
