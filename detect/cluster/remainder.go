package cluster

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// maxRounds ends a search that crosses between processes so often, as along a path
// through shuffled nodes, that the leader does better to finish it alone.
const maxRounds = 500

// remainder is this process's share of the nodes that may be in farms: those from
// which no path was found to a dangling node. It is a copy, so the part can be freed.
type remainder struct {
	partition
	names  *csr.Names // of all the owned nodes
	places []uint32   // of its nodes in the process's range
	// These run beside places. The targets are numbered as in the whole graph.
	degrees, inDegrees []int64
	targets            []uint32
	weights            []float64
}

// remainder searches backwards from the dangling nodes.
func (p *Part) remainder(ctx context.Context, opts csr.Options) (*remainder, error) {
	h, in, out := p.halo, p.graph.In(), p.graph.Out()
	trapped, err := p.trapped(ctx, opts)
	if err != nil {
		return nil, err
	}
	inDegrees, err := p.overAll(func(u uint32) float64 { return float64(in.Degree(u)) }, opts.Threads)
	if err != nil {
		return nil, err
	}
	r, arcs := &remainder{partition: p.split, names: p.names}, 0
	for u := h.lo; u < h.hi; u++ {
		if trapped.Has(u) {
			r.places, arcs = append(r.places, u-h.lo), arcs+out.Degree(u)
		}
	}
	r.degrees, r.inDegrees, r.targets = make([]int64, len(r.places)), make([]int64, len(r.places)), make([]uint32, 0, arcs)
	for i, place := range r.places {
		u := h.lo + place
		r.degrees[i], r.inDegrees[i] = int64(out.Degree(u)), int64(inDegrees[u])
		for _, v := range out.Row(u) {
			r.targets = append(r.targets, h.global(v))
		}
		if out.Weights != nil {
			r.weights = append(r.weights, out.Weights[out.Offsets[u]:out.Offsets[u+1]]...)
		}
	}
	return r, nil
}

// trapped returns the nodes of the part that the search does not reach. In each
// round every process goes as far as its own arcs lead, and then learns which of
// its ghosts their owners have reached.
func (p *Part) trapped(ctx context.Context, opts csr.Options) (nodeset.Set, error) {
	h, threads := p.halo, opts.Threads
	meter := option.StartMeter(opts.Progress, "following links", 0)
	trapped, seeds := nodeset.All(h.nodes()), nodeset.New(h.nodes())
	for u := h.lo; u < h.hi; u++ {
		if p.graph.Out().Degree(u) == 0 {
			seeds.Add(u)
		}
	}
	reached, room := make([]byte, h.nodes()), alongBorders[byte](h)
	for range maxRounds {
		if left, err := group.Total(p.split.group, int64(seeds.Count())); left == 0 {
			return trapped, err
		}
		found, err := nodeset.Reachable(ctx, nodeset.Rows(p.graph.In()), nodeset.Rows(p.graph.Out()), seeds, trapped, threads)
		if err != nil {
			return nil, err
		}
		trapped.Remove(found)
		for task := range found.Tasks() {
			for u := range found.Part(task) {
				reached[u] = 1
			}
		}
		if err := pull(h, reached, room); err != nil {
			return nil, err
		}
		clear(seeds)
		for _, ghosts := range [][2]uint32{{0, h.lo}, {h.hi, uint32(h.nodes())}} {
			for u := ghosts[0]; u < ghosts[1]; u++ {
				if reached[u] == 1 && trapped.Has(u) {
					seeds.Add(u)
				}
			}
		}
		meter.Add(1)
	}
	return trapped, nil
}

// gathered is the whole remainder, on the leader.
type gathered struct {
	// graph has the nodes of the remainder, in order. Unless that is all of them, one
	// more stands for the rest, so that a lone farm is not taken for the whole graph.
	// A node with an arc out of the remainder is in no farm, and dangles here.
	graph     *csr.Graph
	global    []uint32 // the number of each node in the whole graph
	names     *csr.Names
	inDegrees []int64 // in the whole graph
}

func (r *remainder) gather(ctx context.Context, opts csr.Options) (all gathered, err error) {
	g := r.group
	bytes, err := group.Total(g, 56*int64(len(r.places))+10*int64(len(r.targets))+16*int64(len(r.weights)))
	if err == nil && g.Leads() {
		err = mem.Check("gathering the nodes from which no path leads to a dangling node", bytes)
	}
	if err != nil {
		return all, err
	}
	first, _ := r.owned()
	// After a failure every collective call returns the same error, so only the last is checked.
	var out csr.Adjacency
	all.global, _ = group.Gather(g, shifted(r.places, first))
	all.inDegrees, _ = group.Gather(g, r.inDegrees)
	degrees, _ := group.Gather(g, r.degrees)
	out.Offsets = offsetsOf(degrees)
	out.Neighbors, _ = group.Gather(g, r.targets)
	out.Weights, _ = group.Gather(g, r.weights)
	all.names, err = gatherNames(g, r.names, r.places)
	if err != nil || !g.Leads() {
		return all, err
	}
	if len(out.Weights) == 0 {
		out.Weights = nil
	}
	if len(all.global) < r.nodes() {
		out = confine(out, number(r.nodes(), 0, 0, all.global, opts.Threads))
	}
	all.graph, err = csr.New(ctx, out, nil, opts)
	return all, err
}

// confine renumbers, in place, the rows of the remainder, as gathered.graph has them.
func confine(rows csr.Adjacency, local nodeset.Numbering) csr.Adjacency {
	others := uint32(rows.Nodes())
	leaking := nodeset.New(rows.Nodes())
	for u := range others {
		if slices.ContainsFunc(rows.Row(u), func(v uint32) bool { return !local.Has(v) }) {
			leaking.Add(u)
		}
	}
	rows.Offsets = append(rows.Offsets, rows.Arcs())
	return rewrite(rows, func(u, v uint32) (uint32, bool) { return local.Of(v), !leaking.Has(u) })
}
