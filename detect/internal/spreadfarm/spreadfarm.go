// Package spreadfarm finds the closed farms of a graph on several processes.
//
// All processes search backwards from the dangling nodes. The nodes that they do not reach are
// the remainder. It goes to the leader, which runs Tarjan's algorithm on it. The functions
// and methods are collective.
package spreadfarm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Result is the outcome of a search. Only the leader's has farms.
type Result struct {
	// Result numbers the nodes as the whole graph does.
	farm.Result
	// Held has each farm's sum of the scores that [Remainder.Solve] was given, or is nil.
	Held []float64
	// Nodes lists the whole remainder in ascending order, and Names has their names.
	Nodes []uint32
	Names *csr.Names
}

// Solve is farm.Solve on a shard, which it leaves as it is. The leader runs Tarjan's algorithm,
// whatever method the options name.
func Solve(ctx context.Context, s *shard.Shard, opts farm.Options) (Result, error) {
	r, err := FindRemainder(ctx, s, opts)
	if err != nil {
		return Result{}, err
	}
	return r.Solve(ctx, nil, false, opts)
}

// Solve sends the remainder to the leader, which finds the farms in it. With sumScores it
// also sets Held, given the scores of the own nodes.
func (r *Remainder) Solve(ctx context.Context, scores []float64, sumScores bool, opts farm.Options) (found Result, err error) {
	g := r.shard.Group
	if sumScores {
		scores = group.Gather(g, shard.Pick(scores, r.nodes))
	}
	mem.Dropped(r.arcBytes) // unless the caller still holds the shard
	bytes, err := group.Total(g, 56*int64(len(r.nodes))+10*int64(len(r.targets))+16*int64(len(r.weights)))
	if err == nil && g.Leads() {
		err = mem.Check("gathering the nodes from which no path leads to a dangling node", bytes)
	}
	if err != nil {
		return Result{}, err
	}
	nodes, inDegrees := r.shard.Nodes, group.Gather(g, r.inDegrees)
	out := csr.Adjacency{Offsets: shard.Offsets(group.Gather(g, r.degrees)), Neighbors: group.Gather(g, r.targets)}
	if weights := group.Gather(g, r.weights); len(weights) > 0 {
		out.Weights = weights
	}
	found.Nodes, found.Names = shard.GatherNodes(r.shard, r.nodes)
	if err := g.Err(); err != nil || !g.Leads() {
		return Result{Result: farm.Result{Status: krylov.Converged}}, err
	}
	if len(found.Nodes) < nodes {
		out = confine(out, found.Nodes, nodes, opts.Threads)
	}
	graph, err := csr.New(ctx, out, nil, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return Result{}, err
	}
	opts.Method = farm.Tarjan
	found.Result, err = farm.Solve(ctx, farm.Problem{Graph: graph}, opts)
	if sumScores {
		found.Held = make([]float64, len(found.Farms))
	}
	for i := range found.Farms {
		f := &found.Farms[i]
		if sumScores {
			found.Held[i] = f.Mass(scores)
		}
		for j, u := range f.Nodes {
			f.InLinks += inDegrees[u] - int64(graph.In().Degree(u))
			f.Nodes[j] = found.Nodes[u]
		}
	}
	return found, err
}

// confine renumbers, in place, the rows of a remainder that is only part of the graph's nodes. One
// more node stands for the rest, so that a lone farm is not taken for the whole graph. A node
// with an arc out of the remainder is in no farm, and loses its arcs.
func confine(rows csr.Adjacency, remainder []uint32, nodes, threads int) csr.Adjacency {
	members, leaking := nodeset.New(nodes), nodeset.New(len(remainder))
	for _, u := range remainder {
		members.Add(u)
	}
	for u := range uint32(len(remainder)) {
		if slices.ContainsFunc(rows.Row(u), func(v uint32) bool { return !members.Has(v) }) {
			leaking.Add(u)
		}
	}
	local := members.Numbering(threads)
	rows.Offsets = append(rows.Offsets, rows.Arcs())
	return shard.Rewrite(rows, func(u, v uint32) (uint32, bool) { return local.Of(v), !leaking.Has(u) })
}
