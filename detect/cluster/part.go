package cluster

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Part is what one process holds of a graph.
type Part struct {
	Ownership
	// Names are those of the nodes that this process owns, counted from its first.
	Names *csr.Names
	// Arcs, SelfLoops and Ghosts count over all processes: the arcs kept, those
	// dropped, and the values that cross between processes in one step of a walk.
	Arcs, SelfLoops, Ghosts int64

	// graph has the arcs out of the owned nodes. Its nodes are those and the ghosts,
	// in their order in the whole graph, and a ghost has no arc out.
	graph *csr.Graph
	halo  halo
	opts  csr.Options
}

// LoadOptions are the settings of Load.
type LoadOptions struct {
	csr.Options
	KeepSelfLoops bool
	Unweighted    bool
}

// Whole returns all of a graph as the part of a process that works alone.
func Whole(g *csr.Graph, opts csr.Options) *Part {
	group, bounds := Alone(), []uint32{0, uint32(g.Nodes())}
	return &Part{
		Ownership: Ownership{group, bounds}, Names: g.Names(), Arcs: g.Arcs(), graph: g, opts: opts,
		halo: halo{group: group, threads: opts.Threads, hi: bounds[1], bounds: bounds, borders: [][]uint32{nil}, values: [][]float64{nil}},
	}
}

// Load reads this process's range of the graph.
func (s *Source) Load(ctx context.Context, opts LoadOptions) (*Part, error) {
	lo, hi := s.own()
	rows, err := s.csrz.Rows(ctx, lo, hi, opts.Options)
	if err != nil {
		return nil, s.named(err)
	}
	if opts.Unweighted {
		rows.Weights = nil
	}
	stored := rows.Arcs()
	if !opts.KeepSelfLoops && s.csrz.HasSelfLoops() {
		rows = rewrite(rows, func(u, v uint32) (uint32, bool) { return v, v != lo+u })
	}

	p := &Part{Ownership: s.Ownership, opts: opts.Options}
	local := number(s.Nodes(), lo, hi, rows.Neighbors, opts.Threads)
	local.apply(rows.Neighbors, opts.Threads)
	p.halo, err = newHalo(s.Ownership, local, opts.Threads)
	if err != nil {
		return nil, err
	}
	rows.Offsets = padOffsets(rows.Offsets, int(p.halo.lo), p.halo.nodes())
	mem.Dropped(8 * int64(hi-lo))
	p.graph, err = csr.New(ctx, rows, nil, opts.Options)
	if err != nil {
		return nil, err
	}
	p.Names, err = s.Names(ctx, lo, hi, opts.Options)
	if err != nil {
		return nil, err
	}
	counts := []int64{rows.Arcs(), stored - rows.Arcs(), int64(len(p.halo.ghosts))}
	err = sum(s.Group, counts)
	p.Arcs, p.SelfLoops, p.Ghosts = counts[0], counts[1], counts[2]
	return p, err
}

// Release frees the arcs, but for those that a Walker still holds. The Part can
// then make no new Walker or Remainder. It is not collective.
func (p *Part) Release() {
	arcs := p.graph.Arcs()
	p.graph = nil
	mem.Dropped(4 * arcs)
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
func (p *Part) overAll(value func(u uint32) float64) ([]float64, error) {
	x := mem.Make[float64](p.halo.nodes())
	par.Blocks(p.opts.Threads, len(x), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			x[u] = value(uint32(u))
		}
	})
	if err := p.halo.push(x); err != nil {
		return nil, err
	}
	return x, p.halo.pull(x)
}

// GatherNames returns to the leader the names of the nodes that each process lists
// by their places in its range, one list after another.
func (p *Part) GatherNames(nodes []uint32) (*csr.Names, error) {
	var text []byte
	lengths := make([]int64, len(nodes))
	for i, u := range nodes {
		start := len(text)
		text = p.Names.Append(text, u)
		lengths[i] = int64(len(text) - start)
	}
	text, err := Gather(p.Group, text)
	if err != nil {
		return nil, err
	}
	offsets, err := gatherOffsets(p.Group, lengths)
	return csr.PackedNames(text, offsets), err
}

// gatherOffsets returns to the leader where each item starts, and the last ends,
// once the items of all processes are gathered.
func gatherOffsets(g *Group, lengths []int64) ([]int64, error) {
	all, err := Gather(g, lengths)
	offsets := slices.Concat(all, []int64{0})
	par.Prefix(1, offsets)
	return offsets, err
}
