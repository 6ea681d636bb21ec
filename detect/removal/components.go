package removal

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// effort limits the work on the nodes that the roof dual leaves open.
type effort struct {
	// visits is the number of times that all searches together may read a coupling,
	// beyond a small allowance for each.
	visits float64
	// cubes limits the sum of the cubed sizes of the semidefinite programs.
	cubes float64
}

var (
	quick    = effort{visits: 2e6}
	thorough = effort{visits: 2e8, cubes: 2e9}
)

// maxRelaxed is the size of the largest component that gets a semidefinite program.
const maxRelaxed = 1000

// component is a connected set of open nodes.
type component struct {
	nodes         []uint32
	work          int     // nodes and couplings
	gap           float64 // between the loss of its decision and the least possible
	roundingError float64 // what rounding may add to the gap
	keep          []bool  // beside nodes
}

// fixComponents fixes all open nodes, which a roof dual has just left at ½.
func (m *model) fixComponents(ctx context.Context, states []state, price float64, e effort) (gap float64, err error) {
	components, index, work, err := m.findComponents(ctx, states, price)
	if err != nil || len(components) == 0 {
		return 0, err
	}
	if err := mem.Check("the search among the open nodes", 2*linkBytes*int64(work)); err != nil {
		return 0, err
	}
	meter := option.StartMeter(m.progress, "searching", int64(work))
	searchers := make([]searcher, par.Workers(m.threads))
	err = par.Run(ctx, m.threads, len(components), func(worker, i int) {
		s, p := &searchers[worker], &components[i]
		s.load(ctx, m, states, price, p.nodes, index)
		p.gap, p.roundingError = s.improve(ctx, p.keep, 30*p.work+int(e.visits*float64(p.work)/float64(work)))
		meter.Add(int64(p.work))
	})
	if err != nil {
		return 0, err
	}
	// The relaxations use all threads each. The small ones are cheap, and go first.
	slices.SortStableFunc(components, func(a, b component) int { return len(a.nodes) - len(b.nodes) })
	s := &searchers[0]
	var gaps vec.Total
	for _, p := range components {
		n := float64(len(p.nodes)) + 100 // the excess stands for a program's fixed cost
		if p.gap > 0 && len(p.nodes) <= maxRelaxed && e.cubes >= n*n*n {
			e.cubes -= n * n * n
			s.load(ctx, m, states, price, p.nodes, index)
			p.gap, err = s.relax(ctx, p.keep, p.gap, m.threads)
			if err != nil {
				return 0, err
			}
		}
		gaps.Add(p.gap + p.roundingError)
	}
	for _, p := range components {
		assign(states, p.nodes, p.keep)
	}
	return gaps.Value(), nil
}

func assign(states []state, nodes []uint32, keep []bool) {
	for i, u := range nodes {
		states[u] = removed
		if keep[i] {
			states[u] = kept
		}
	}
}

// findComponents splits the open nodes by breadth-first search. It also returns each
// node's index within its component, and the work of all components.
func (m *model) findComponents(ctx context.Context, states []state, price float64) (components []component, index []uint32, work int, err error) {
	starts := m.openNodes(states)
	if len(starts) == 0 {
		return nil, nil, 0, nil
	}
	index = mem.Make[uint32](m.nodes)
	seen := make([]bool, m.nodes)
	keep := make([]bool, len(starts))
	queue := make([]uint32, 0, len(starts))
	var l local
	for _, start := range starts {
		if seen[start] {
			continue
		}
		from, before := len(queue), work
		seen[start] = true
		queue = append(queue, start)
		for next := from; next < len(queue); next++ {
			if next%1024 == 0 && ctx.Err() != nil {
				return nil, nil, 0, ctx.Err()
			}
			l.load(m, states, price, queue[next])
			work += 1 + len(l.couplings)
			for _, c := range l.couplings {
				if !seen[c.node] {
					seen[c.node] = true
					queue = append(queue, c.node)
				}
			}
		}
		nodes := queue[from:]
		slices.Sort(nodes) // the graph's own order has the best locality
		for i, u := range nodes {
			index[u] = uint32(i)
		}
		components = append(components, component{nodes: nodes, work: work - before, keep: keep[from:len(queue)]})
	}
	return components, index, work, nil
}
