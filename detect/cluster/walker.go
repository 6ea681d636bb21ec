package cluster

import (
	"cmp"
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Solver is rank.Solve for a walk whose graph is known, and which is not spam
// mass. All slices have one entry for each node that this process owns.
type Solver func(ctx context.Context, p rank.Problem, opts rank.Options) (rank.Result, error)

// Walker computes one of package rank's scores on a graph in parts.
type Walker struct {
	// Walk solves each walk that the score needs. It may be wrapped, as by a checkpoint.
	Walk  Solver
	nodes walk.Graph
}

// Walker prepares for problems of the given method. It keeps only one direction of
// the arcs, so Release frees the other. A process that works alone uses package
// rank itself, whose fastest solver needs all the arcs at hand.
func (p *Part) Walker(ctx context.Context, method rank.Method) (*Walker, error) {
	if g := p.graph; p.Group.Size() == 1 {
		solve := func(ctx context.Context, problem rank.Problem, opts rank.Options) (rank.Result, error) {
			problem.Graph = g
			return rank.Solve(ctx, problem, opts)
		}
		return &Walker{solve, walk.Whole(g, p.opts.Threads)}, nil
	}
	c, err := p.newChain(ctx, method == rank.AntiTrustRank)
	if err != nil {
		return nil, err
	}
	return &Walker{c.solve, c.nodes}, nil
}

// Solve is rank.Solve. The problem has no Graph, and its slices, like the scores,
// have one entry for each node that this process owns.
func (w *Walker) Solve(ctx context.Context, p rank.Problem, opts rank.Options) (rank.Result, error) {
	if w.nodes.Nodes == 0 {
		return rank.Result{Status: krylov.Converged}, nil
	}
	if p.Method != rank.SpamMass {
		return w.Walk(ctx, p, opts)
	}
	s, err := settingsOf(p, opts)
	if err != nil {
		return rank.Result{}, err
	}
	var walks [2]walk.Solved
	// The trusted walk goes first, as it is the one that may have no seeds.
	for i, method := range []rank.Method{rank.TrustRank, rank.PageRank} {
		p.Method = method
		_, walks[i].Weight, err = w.nodes.Restart(seedsOf(p))
		if err != nil {
			return rank.Result{}, err
		}
		mem.Dropped(8 * int64(s.Vectors()*w.nodes.Names.Len()))
		res, err := w.Walk(ctx, p, opts)
		if err != nil {
			return rank.Result{}, err
		}
		walks[i].Result = walk.Result(res)
	}
	mass, err := w.nodes.SpamMass(s, walks[1], walks[0])
	return rank.Result(mass), err
}

// settingsOf translates options. Auto stands for IDR(s).
func settingsOf(p rank.Problem, o rank.Options) (walk.Settings, error) {
	s := walk.Settings{
		Method: krylov.IDR, Uniform: p.Dangling == rank.Uniform,
		Damping: *cmp.Or(p.Damping, new(option.DefaultDamping)), Tolerance: o.Tolerance,
		Iterations: o.MaxIterations, FixedSteps: o.FixedSteps, Shadow: o.Shadow, Threads: o.Threads, Progress: o.Progress,
	}
	if o.Solver == rank.Power {
		s.Method = krylov.Power
	}
	return s.Resolve()
}

func seedsOf(p rank.Problem) walk.Seeds {
	return walk.Seeds{Kind: walk.Kind(p.Method), Labels: p.Labels, Confidence: p.Confidence, Teleport: p.Teleport}
}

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

func (p *Part) newChain(ctx context.Context, backward bool) (*chain, error) {
	h, threads := &p.halo, p.opts.Threads
	if err := mem.Check("the walk", 8*(markov.Vectors+3)*int64(h.nodes())); err != nil {
		return nil, err
	}
	arriving, strength := p.graph.In(), p.graph.Out().Strength
	if backward {
		strengths, err := p.overAll(p.graph.In().Strength)
		if err != nil {
			return nil, err
		}
		arriving, strength = p.graph.Out(), func(u uint32) float64 { return strengths[u] }
	}
	owned := func(u uint32) float64 { return strength(h.lo + u) }
	if err := markov.CheckStrengths(ctx, p.Names, owned, threads); err != nil {
		return nil, err
	}
	return &chain{
		nodes: walk.Graph{
			Names: p.Names, Dangling: dangling(p.Names.Len(), owned, threads), Nodes: p.Nodes(),
			Sum: p.Group.Sum, Offset: int(h.first), Threads: threads,
		},
		halo: h, backward: backward, local: markov.New(arriving, strength, threads),
		x: mem.Make[float64](h.nodes()), dst: mem.Make[float64](h.nodes()),
	}, nil
}

// dangling returns those of so many nodes whose strength is zero.
func dangling(nodes int, strength func(u uint32) float64, threads int) nodeset.Set {
	set := nodeset.New(nodes)
	par.Blocks(threads, nodes, func(lo, hi int) { // which share no word of the set
		for u := uint32(lo); u < uint32(hi); u++ {
			if strength(u) == 0 {
				set.Add(u)
			}
		}
	})
	return set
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

func (c *chain) solve(ctx context.Context, p rank.Problem, opts rank.Options) (rank.Result, error) {
	s, err := settingsOf(p, opts)
	if err := cmp.Or(err, mem.Check("the walk", 8*int64(s.Vectors())*int64(c.nodes.Names.Len()))); err != nil {
		return rank.Result{}, err
	}
	solved, err := c.nodes.Solve(ctx, s, walk.Walk{Balance: c.balance(s.Damping), Seeds: seedsOf(p), Start: p.Start, Observe: opts.Observe})
	return rank.Result(solved.Result), err
}
