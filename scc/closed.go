package scc

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Closed returns, in ascending order, the components of r that no arc of g
// leaves. A node without arcs out is one. An arc to a node that the problem left
// out counts as leaving.
func Closed(ctx context.Context, g *csr.Graph, r Result, opts Options) ([]uint32, error) {
	if err := r.validate(g, opts.Threads); err != nil {
		return nil, err
	}
	out := g.Out()
	bounds := par.Rows(out.Offsets)
	hasArcOut := mem.Make[atomic.Bool](r.Count)
	err := par.Run(ctx, opts.Threads, len(bounds)-1, func(_, task int) {
		component, first := r.Component, bounds[task]
		for i, c := range component[first:bounds[task+1]] {
			if c == None || hasArcOut[c].Load() {
				continue
			}
			for _, v := range out.Row(first + uint32(i)) {
				if component[v] != c {
					hasArcOut[c].Store(true)
					break
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return par.Select(opts.Threads, r.Count, func(c uint32) bool { return !hasArcOut[c].Load() }), nil
}

// Periods returns the period of the component of each given node: the greatest
// common divisor of the lengths of its cycles, or 0 if it has none. The nodes
// must lie in different components, which are searched in parallel.
//
// With the levels of a breadth-first search, the period is the greatest common
// divisor of level(u) + 1 − level(v) over the component's arcs (Denardo,
// "Periods of connected networks and powers of nonnegative matrices").
func Periods(ctx context.Context, g *csr.Graph, r Result, nodes []uint32, opts Options) ([]int, error) {
	if err := r.validate(g, opts.Threads); err != nil {
		return nil, err
	}
	asked := make([]bool, r.Count)
	for _, u := range nodes {
		if int(u) >= g.Nodes() || r.Component[u] == None || asked[r.Component[u]] {
			return nil, fmt.Errorf("node %d is in no component, or in that of an earlier node", u)
		}
		asked[r.Component[u]] = true
	}
	out := g.Out()
	periods := make([]int, len(nodes))
	level := mem.Make[uint32](g.Nodes()) // from 1; 0 is unvisited
	queues := make([][]uint32, par.Workers(opts.Threads))
	err := par.Run(ctx, opts.Threads, len(nodes), func(worker, i int) {
		c, period := r.Component[nodes[i]], uint32(0)
		queue := queues[worker][:0]
		queue = append(queue, nodes[i])
		level[nodes[i]] = 1
		for head := 0; head < len(queue) && period != 1; head++ {
			if head%pollNodes == 0 && ctx.Err() != nil {
				return
			}
			u := queue[head]
			for _, v := range out.Row(u) {
				switch {
				case r.Component[v] != c:
				case level[v] == 0:
					level[v] = level[u] + 1
					queue = append(queue, v)
				default:
					period = gcd(period, level[u]+1-level[v])
				}
			}
		}
		periods[i] = int(period)
		queues[worker] = queue
	})
	if err != nil {
		return nil, err
	}
	return periods, nil
}

func gcd(a, b uint32) uint32 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// validate checks that r has the shape of a result for g.
func (r Result) validate(g *csr.Graph, threads int) error {
	if err := (Problem{Graph: g}).validate(); err != nil {
		return err
	}
	if len(r.Component) != g.Nodes() || r.Count < 0 || r.Count > g.Nodes() {
		return fmt.Errorf("the result has %d nodes in %d components, and the graph %d nodes", len(r.Component), r.Count, g.Nodes())
	}
	outOfRange := par.Sum(threads, g.Nodes(), func(lo, hi int) (count int) {
		for _, c := range r.Component[lo:hi] {
			if c != None && int(c) >= r.Count {
				count++
			}
		}
		return count
	})
	if outOfRange > 0 {
		return fmt.Errorf("%d nodes are in components beyond the %d that the result counts", outOfRange, r.Count)
	}
	return nil
}
