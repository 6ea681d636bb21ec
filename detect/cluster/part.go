package cluster

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Part is what one process holds of a graph: the arcs out of its nodes, by source
// and by target.
//
// Rank and Farms keep only what they need of a Part. So if the caller makes no
// further use of it, the garbage collector frees the rest while they run.
type Part struct {
	split partition
	names *csr.Names // of the owned nodes, counted from the first
	// graph has the arcs out of the owned nodes. Its nodes are those and the ghosts,
	// in their order in the whole graph, and a ghost has no arc out.
	graph *csr.Graph
	halo  *halo

	arcs, selfLoops, ghosts int64 // of all processes
}

// Arcs returns the number of arcs in all parts. It is not collective.
func (p *Part) Arcs() int64 { return p.arcs }

// SelfLoops returns the number that Load dropped from all parts. It is not collective.
func (p *Part) SelfLoops() int64 { return p.selfLoops }

// Ghosts returns the number of ghosts in all parts, which is how many values cross
// between processes in one step of a walk. It is not collective.
func (p *Part) Ghosts() int64 { return p.ghosts }

// LoadOptions are the settings of Load. The zero value works.
type LoadOptions struct {
	// KeepSelfLoops keeps the arcs from a node to itself.
	KeepSelfLoops bool
	// Unweighted gives every arc the weight 1.
	Unweighted bool
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Whole returns a graph in memory as the part of a process that works alone, which
// gives it the checkpoints of [Rank]. It copies nothing.
func Whole(g *csr.Graph) *Part {
	alone := undivided(g.Nodes())
	return &Part{
		split: alone, names: g.Names(), graph: g, arcs: g.Arcs(),
		halo: &halo{group: alone.group, hi: alone.bounds[1], bounds: alone.bounds, borders: [][]uint32{nil}, values: [][]float64{nil}},
	}
}

// Load reads this process's range of the graph.
func (g *Graph) Load(ctx context.Context, opts LoadOptions) (*Part, error) {
	reading := csr.Options{Threads: opts.Threads, Progress: opts.Progress}
	lo, hi := g.split.owned()
	rows, selfLoops, err := g.ownRows(ctx, opts)
	if err != nil {
		return nil, err
	}

	p := &Part{split: g.split}
	local := number(g.split.nodes(), lo, hi, rows.Neighbors, opts.Threads)
	local.Apply(rows.Neighbors, opts.Threads)
	p.halo, err = newHalo(g.split, local, opts.Threads)
	if err != nil {
		return nil, err
	}
	rows.Offsets = padOffsets(rows.Offsets, int(p.halo.lo), p.halo.nodes())
	mem.Dropped(8 * int64(hi-lo))
	p.graph, err = csr.New(ctx, rows, nil, reading)
	if err != nil {
		return nil, err
	}
	p.names, err = g.ownNames(ctx, reading)
	if err != nil {
		return nil, err
	}
	counts := []int64{rows.Arcs(), selfLoops, int64(len(p.halo.ghosts))}
	err = group.Sum(g.split.group, counts)
	p.arcs, p.selfLoops, p.ghosts = counts[0], counts[1], counts[2]
	return p, err
}

// loadShard reads this process's range of the graph, and gets the arcs into it from the others.
func (g *Graph) loadShard(ctx context.Context, opts LoadOptions) (*shard.Shard, error) {
	reading := csr.Options{Threads: opts.Threads, Progress: opts.Progress}
	rows, selfLoops, err := g.ownRows(ctx, opts)
	if err != nil {
		return nil, err
	}
	names, err := g.ownNames(ctx, reading)
	if err != nil {
		return nil, err
	}
	s, err := shard.New(ctx, g.split.group, g.split.bounds, rows, names, reading)
	if err != nil {
		return nil, err
	}
	s.SelfLoops, err = group.Total(s.Group, selfLoops)
	return s, err
}

// ownRows reads the arcs out of this process's nodes, and counts the self-loops that it drops.
func (g *Graph) ownRows(ctx context.Context, opts LoadOptions) (rows csr.Adjacency, selfLoops int64, err error) {
	lo, hi := g.split.owned()
	rows, err = g.csrz.Rows(ctx, lo, hi, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return rows, 0, g.named(err)
	}
	if opts.Unweighted {
		rows.Weights = nil
	}
	stored := rows.Arcs()
	if !opts.KeepSelfLoops && g.csrz.HasSelfLoops() {
		rows = rewrite(rows, func(u, v uint32) (uint32, bool) { return v, v != lo+u })
	}
	return rows, stored - rows.Arcs(), nil
}

// number numbers the nodes in [lo, hi) and in a list, which may have repeats, out of so many.
func number(nodes int, lo, hi uint32, list []uint32, threads int) nodeset.Numbering {
	members := nodeset.New(nodes + 1) // the end of a range has a number too
	for u := lo; u < hi; u++ {
		members.Add(u)
	}
	par.Blocks(threads, len(list), func(start, end int) {
		for _, u := range list[start:end] {
			members.AddShared(u)
		}
	})
	return members.Numbering(threads)
}

// rewrite replaces, in place, the target of each arc, or drops the arc.
func rewrite(rows csr.Adjacency, target func(u, v uint32) (replacement uint32, keep bool)) csr.Adjacency {
	var arc, kept int64
	for u := range uint32(rows.Nodes()) {
		for ; arc < rows.Offsets[u+1]; arc++ {
			v, keep := target(u, rows.Neighbors[arc])
			if !keep {
				continue
			}
			rows.Neighbors[kept] = v
			if rows.Weights != nil {
				rows.Weights[kept] = rows.Weights[arc]
			}
			kept++
		}
		rows.Offsets[u+1] = kept
	}
	rows.Neighbors = rows.Neighbors[:kept]
	if rows.Weights != nil {
		rows.Weights = rows.Weights[:kept]
	}
	return rows
}

// padOffsets moves rows to start at first, among so many that are otherwise empty.
func padOffsets(offsets []int64, first, rows int) []int64 {
	padded := mem.Make[int64](rows + 1)
	for u := first + copy(padded[first:], offsets); u <= rows; u++ {
		padded[u] = offsets[len(offsets)-1]
	}
	return padded
}

// overAll adds up, for every node of the part, what value gives it in each of the
// processes that hold it.
func (p *Part) overAll(value func(u uint32) float64, threads int) ([]float64, error) {
	x := mem.Make[float64](p.halo.nodes())
	par.Blocks(threads, len(x), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			x[u] = value(uint32(u))
		}
	})
	if err := p.halo.push(x); err != nil {
		return nil, err
	}
	return x, p.halo.pull(x)
}
