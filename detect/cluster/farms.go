package cluster

import (
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/spreadfarm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// FarmProblem says what Farms finds beside the farms. The zero value asks for nothing more.
type FarmProblem struct {
	// Rank, when set, is solved as by [Rank], to tell how much each farm holds of its
	// scores. That needs less memory than two calls.
	Rank *rank.Problem
}

// FarmResult is the outcome of Farms. Only the leader's has farms.
type FarmResult struct {
	// Result numbers the nodes as the whole graph does.
	farm.Result
	// Rank is the outcome of FarmProblem.Rank, and Held has each farm's sum of its
	// scores. Without that problem they are zero.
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
func Farms(ctx context.Context, part *Part, p FarmProblem, opts farm.Options) (FarmResult, error) {
	if opts.Method != farm.Auto && opts.Method != farm.Tarjan {
		return FarmResult{}, fmt.Errorf("the method %v does not work on a graph in parts; auto finds the same farms", opts.Method)
	}
	remainder, err := spreadfarm.FindRemainder(ctx, part.shard, opts)
	var ranked rank.Result
	if err == nil && p.Rank != nil {
		ranked, err = Rank(ctx, part, *p.Rank, RankOptions{Options: rank.Options{Threads: opts.Threads, Progress: opts.Progress}})
	}
	if err != nil {
		return FarmResult{}, err
	}
	found, err := remainder.Solve(ctx, ranked.Scores, p.Rank != nil, opts)
	return FarmResult{Result: found.Result, Rank: ranked, Held: found.Held, global: found.Nodes, names: found.Names}, err
}

// Demote is [farm.Result.Demote] for the leader's farms and each process's weights.
func (g *Graph) Demote(found FarmResult, weights []float64, factor float64) error {
	if err := g.checkOwned(weights); err != nil {
		return err
	}
	first := g.outline.First()
	var members []uint32
	for _, f := range found.Farms {
		members = append(members, f.Nodes...)
	}
	slices.Sort(members)
	mine, err := group.Deal(g.outline.Group, func(q int) ([]uint32, error) {
		lo, _ := slices.BinarySearch(members, g.outline.Bounds[q])
		hi, _ := slices.BinarySearch(members, g.outline.Bounds[q+1])
		return members[lo:hi], nil
	})
	for _, u := range mine {
		weights[u-first] *= factor
	}
	return err
}
