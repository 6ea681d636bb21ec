package farm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Check verifies a result from the definitions, by plain searches on one thread.
// Each farm must be closed and strongly connected, with the stated period and
// links in, and a distribution, if it has one, whose residual is at most its Residual.
// None may be missing: every node must reach a farm or a dangling node.
func Check(ctx context.Context, p Problem, r Result) error {
	g := p.Graph
	if g == nil {
		return option.ErrNoGraph
	}
	farms := r.Farms
	if r.Irreducible {
		if len(farms) > 0 || g.Nodes() == 0 {
			return errors.New("an irreducible graph has nodes and no farm")
		}
		farms = []Farm{{Nodes: make([]uint32, g.Nodes())}}
		for u := range farms[0].Nodes {
			farms[0].Nodes[u] = uint32(u)
		}
	}
	c := newChecker(ctx, g)
	for i, f := range farms {
		if err := c.closedSubset(i+1, f.Nodes); err != nil {
			return fmt.Errorf("farm %d: %w", i, err)
		}
		if r.Irreducible {
			return ctx.Err()
		}
		if err := c.description(i+1, f); err != nil {
			return fmt.Errorf("farm %d: %w", i, err)
		}
	}
	var ends []uint32
	for u := range uint32(g.Nodes()) {
		c.level[u] = 0
		if c.farm[u] != 0 || g.Out().Degree(u) == 0 {
			ends = append(ends, u)
		}
	}
	if c.search(g.In(), ends, func(uint32) bool { return true }) < g.Nodes() && ctx.Err() == nil {
		return fmt.Errorf("node %d reaches no dangling node and no farm, so a farm is missing", slices.Index(c.level, 0))
	}
	return ctx.Err()
}

type checker struct {
	ctx   context.Context
	graph *csr.Graph
	farm  []int    // of each node, from 1; 0 is none
	index []uint32 // of each member in its farm
	level []int    // in the last search, from 1; 0 is unreached
}

func newChecker(ctx context.Context, g *csr.Graph) *checker {
	n := g.Nodes()
	return &checker{ctx: ctx, graph: g, farm: make([]int, n), index: make([]uint32, n), level: make([]int, n)}
}

// search sets the levels of the allowed nodes that the queue leads to, and returns
// how many there are.
func (c *checker) search(arcs csr.Adjacency, queue []uint32, allowed func(uint32) bool) int {
	for _, u := range queue {
		c.level[u] = 1
	}
	for head := 0; head < len(queue) && (head%par.Block != 0 || c.ctx.Err() == nil); head++ {
		for _, v := range arcs.Row(queue[head]) {
			if c.level[v] == 0 && allowed(v) {
				c.level[v] = c.level[queue[head]] + 1
				queue = append(queue, v)
			}
		}
	}
	return len(queue)
}

// claim records the nodes as the members of the farm with the given number.
func (c *checker) claim(number int, nodes []uint32) error {
	if len(nodes) == 0 {
		return errors.New("it is empty")
	}
	for i, u := range nodes {
		if int(u) >= len(c.farm) || c.farm[u] != 0 || i > 0 && u < nodes[i-1] {
			return fmt.Errorf("node %d is out of range, out of order or listed twice", u)
		}
		c.farm[u], c.index[u] = number, uint32(i)
	}
	return nil
}

// closedSubset checks that nodes are an irreducible closed subset. It leaves the
// levels of a forward search.
func (c *checker) closedSubset(number int, nodes []uint32) error {
	if err := c.claim(number, nodes); err != nil {
		return err
	}
	for _, u := range nodes {
		for _, v := range c.graph.Out().Row(u) {
			if c.farm[v] != number {
				return fmt.Errorf("the arc from %d to %d leaves it", u, v)
			}
		}
	}
	return c.stronglyConnected(number, nodes)
}

// stronglyConnected checks that the first member of a farm reaches all the others
// and is reached by them. It leaves the levels of the forward search.
func (c *checker) stronglyConnected(number int, nodes []uint32) error {
	if c.graph.Out().Degree(nodes[0]) == 0 {
		return errors.New("it has a dangling node")
	}
	member := func(u uint32) bool { return c.farm[u] == number }
	for _, arcs := range []csr.Adjacency{c.graph.In(), c.graph.Out()} {
		for _, u := range nodes {
			c.level[u] = 0
		}
		if c.search(arcs, []uint32{nodes[0]}, member) < len(nodes) && c.ctx.Err() == nil {
			return errors.New("it is not strongly connected")
		}
	}
	return c.ctx.Err()
}

// description checks the other fields of a farm that has passed closedSubset.
func (c *checker) description(number int, f Farm) error {
	period, links := 0, int64(0)
	for _, v := range f.Nodes {
		for _, u := range c.graph.In().Row(v) {
			if c.farm[u] != number {
				links++
				continue
			}
			// Euclid's algorithm: period = gcd(period, level(u) + 1 − level(v)).
			for slack := c.level[u] + 1 - c.level[v]; slack != 0; {
				period, slack = slack, period%slack
			}
		}
	}
	switch {
	case len(f.Nodes) == c.graph.Nodes():
		return errors.New("it is the whole graph")
	case period != f.Period || links != f.InLinks:
		return fmt.Errorf("it has period %d and %d links in, not %d and %d", period, links, f.Period, f.InLinks)
	case f.Stationary == nil:
		return nil
	case len(f.Stationary) != len(f.Nodes) || slices.Min(f.Stationary) < 0 || !(math.Abs(vec.Mass(1, f.Stationary)-1) < 1e-13):
		return errors.New("its stationary vector is not a distribution over its members")
	}
	moved, _, err := residual(c.ctx, c.graph, f, c.index, nil)
	if err == nil && !(moved <= f.Residual+1e-14) {
		err = fmt.Errorf("a step moves its stationary vector by %g, not %g", moved, f.Residual)
	}
	return err
}
