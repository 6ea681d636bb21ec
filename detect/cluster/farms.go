package cluster

import (
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// FarmOptions are the settings of Farms. The zero value works.
type FarmOptions struct {
	farm.Options
	// Rank, when set, is solved as by [Rank], to tell how much each farm holds of its
	// scores. That needs less memory than two calls.
	Rank *rank.Problem
}

// FarmResult is the outcome of Farms. Only the leader's has farms.
type FarmResult struct {
	// Result numbers the nodes as the whole graph does.
	farm.Result
	// Rank is the outcome of FarmOptions.Rank, and Held has each farm's sum of its
	// scores. Without that option they are zero.
	Rank rank.Result
	Held []float64

	global []uint32 // the nodes of the remainder
	names  *csr.Names
}

// AppendName appends the name of a member of some farm, and nothing for a node whose
// name the leader was not sent. It is not collective.
func (r FarmResult) AppendName(dst []byte, u uint32) []byte {
	i, found := slices.BinarySearch(r.global, u)
	if !found {
		return dst
	}
	return r.names.Append(dst, uint32(i))
}

// Farms is [farm.Solve] on a graph in parts, by any method but Eigenvector.
//
// All processes search backwards from the dangling nodes. The nodes that they do not
// reach go to the leader, which runs Tarjan's algorithm on them. In a crawl those are
// few, but a graph without dangling nodes must fit the leader whole.
func Farms(ctx context.Context, part *Part, opts FarmOptions) (found FarmResult, err error) {
	if opts.Method != farm.Auto && opts.Method != farm.Tarjan {
		return found, fmt.Errorf("the method %v does not work on a graph in parts; auto finds the same farms", opts.Method)
	}
	building := csr.Options{Threads: opts.Threads, Progress: opts.Progress}
	r, err := part.remainder(ctx, building)
	if err != nil {
		return found, err
	}
	var scores []float64 // of the whole remainder, on the leader
	arcs := part.graph.Arcs()
	if opts.Rank != nil {
		found.Rank, err = Rank(ctx, part, *opts.Rank, RankOptions{Options: rank.Options{Threads: opts.Threads, Progress: opts.Progress}})
		if err == nil {
			scores, err = group.Gather(r.group, pick(found.Rank.Scores, r.places))
		}
		if err != nil {
			return FarmResult{}, err
		}
	}
	mem.Dropped(4 * arcs) // part is not used again
	all, err := r.gather(ctx, building)
	if err != nil {
		return FarmResult{}, err
	}
	if !r.group.Leads() {
		found.Status = krylov.Converged
		return found, nil
	}
	opts.Method = farm.Tarjan
	found.global, found.names = all.global, all.names
	found.Result, err = farm.Solve(ctx, farm.Problem{Graph: all.graph}, opts.Options)
	if err != nil {
		return FarmResult{}, err
	}
	if opts.Rank != nil {
		found.Held = make([]float64, len(found.Farms))
	}
	for i := range found.Farms {
		f := &found.Farms[i]
		if opts.Rank != nil {
			found.Held[i] = f.Mass(scores)
		}
		for j, u := range f.Nodes {
			f.InLinks += all.inDegrees[u] - int64(all.graph.In().Degree(u))
			f.Nodes[j] = all.global[u]
		}
	}
	return found, nil
}

// Demote is [farm.Result.Demote] for the leader's farms and each process's weights.
func (g *Graph) Demote(found FarmResult, weights []float64, factor float64) error {
	if err := g.split.checkOwned(weights); err != nil {
		return err
	}
	first, _ := g.split.owned()
	var members []uint32
	for _, f := range found.Farms {
		members = append(members, f.Nodes...)
	}
	slices.Sort(members)
	mine, err := group.Deal(g.split.group, func(q int) ([]uint32, error) {
		lo, _ := slices.BinarySearch(members, g.split.bounds[q])
		hi, _ := slices.BinarySearch(members, g.split.bounds[q+1])
		return members[lo:hi], nil
	})
	for _, u := range mine {
		weights[u-first] *= factor
	}
	return err
}
