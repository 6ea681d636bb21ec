package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// chain is the walk on a graph in parts. A step is one of markov.Chain on the part
// and one exchange, and no arc ever moves to another process:
//
//   - along the arcs, a ghost collects what flows to it here, which is then pushed
//     to its owner;
//   - against them, a ghost first pulls its value from its owner.
type chain struct {
	nodes    walk.Graph
	halo     *halo
	backward bool
	local    *markov.Chain
	x, dst   []float64 // one entry for each node of the part
}

func (p *Part) newChain(ctx context.Context, backward bool, threads int) (*chain, error) {
	h := p.halo
	if err := mem.Check("the walk", 8*(markov.Vectors+3)*int64(h.nodes())); err != nil {
		return nil, err
	}
	arriving, strength := p.graph.In(), p.graph.Out().Strength
	if backward {
		strengths, err := p.overAll(p.graph.In().Strength, threads)
		if err != nil {
			return nil, err
		}
		arriving, strength = p.graph.Out(), func(u uint32) float64 { return strengths[u] }
	}
	owned := func(u uint32) float64 { return strength(h.lo + u) }
	if err := markov.CheckStrengths(ctx, p.names, owned, threads); err != nil {
		return nil, err
	}
	nodes := walk.NewGraph(p.names, func(u uint32) bool { return owned(u) == 0 }, threads)
	nodes.Nodes, nodes.Offset = p.split.nodes(), int(h.first)
	nodes.Sum = func(values []float64) error { return group.Sum(h.group, values) }
	return &chain{
		nodes: nodes,
		halo:  h, backward: backward, local: markov.New(arriving, strength, threads),
		x: mem.Make[float64](h.nodes()), dst: mem.Make[float64](h.nodes()),
	}, nil
}

// balance returns this process's rows of the operator I − damping·P.
func (c *chain) balance(damping float64) krylov.Operator {
	h, local := c.halo, c.local.Balance(damping)
	return func(ctx context.Context, dst, x []float64) error {
		c.copy(c.x[h.lo:h.hi], x)
		if c.backward {
			if err := h.pull(c.x); err != nil {
				return err
			}
		}
		if err := local(ctx, c.dst, c.x); err != nil {
			return err
		}
		if !c.backward {
			if err := h.push(c.dst); err != nil {
				return err
			}
		}
		c.copy(dst, c.dst[h.lo:h.hi])
		return nil
	}
}

func (c *chain) copy(dst, src []float64) {
	par.Blocks(c.nodes.Threads, len(dst), func(lo, hi int) { copy(dst[lo:hi], src[lo:hi]) })
}

func (c *chain) solve(ctx context.Context, w walk.Walk) (walk.Result, error) {
	if w.Solver == walk.Auto {
		w.Solver = walk.IDR
	}
	if err := mem.Check("the walk", 8*int64(w.Vectors())*int64(c.nodes.Names.Len())); err != nil {
		return walk.Result{}, err
	}
	solved, err := c.nodes.Solve(ctx, c.balance(w.Damping), w)
	return solved.Result, err
}
