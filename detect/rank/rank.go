package rank

import (
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// ErrNoSeeds is wrapped by the error for a walk that has nowhere to restart.
var ErrNoSeeds = walk.ErrNoSeeds

// Method says what to compute. Below, c is a node's label.
type Method uint8

const (
	// PageRank restarts at every node alike.
	PageRank Method = iota
	// TrustRank restarts at the labelled nodes, in proportion to 1−c (Gyöngyi,
	// Garcia-Molina and Pedersen, "Combating web spam with TrustRank").
	TrustRank
	// AntiTrustRank restarts in proportion to c, and walks against the arcs
	// (Krishnan and Raj, "Web spam detection with anti-trust rank").
	AntiTrustRank
	// SpamMass is the share of a node's PageRank, from 0 to 1, that does not
	// come from trusted restarts; a restart at a labelled node is trusted by 1−c
	// (Gyöngyi, Berkhin, Garcia-Molina and Pedersen, "Link spam detection based
	// on mass estimation").
	SpamMass
)

// String returns "pagerank", "trustrank", "antitrustrank" or "spam-mass".
func (m Method) String() string {
	return option.EnumName(m, "pagerank", "trustrank", "antitrustrank", "spam-mass")
}

// Dangling says where a walker goes from a node without arcs out.
type Dangling uint8

const (
	// Restart makes it jump as restarts do, so no trust leaks to nodes that no
	// seed reaches.
	Restart Dangling = iota
	// Uniform makes it jump to any node alike.
	Uniform
)

// String returns "restart" or "uniform".
func (d Dangling) String() string { return option.EnumName(d, "restart", "uniform") }

// Problem is one score to compute. Its slices are nil or have one entry a node,
// and are not changed.
type Problem struct {
	Graph  *csr.Graph
	Method Method
	// Damping is the probability of following an arc, at least 0 and below 1.
	// Nil means 0.85; write new(0.9) for another.
	Damping  *float64
	Dangling Dangling
	// Labels run from 0, good, to 1, bad; NaN means none. PageRank ignores them.
	Labels []float64
	// Confidence weighs each label; nil means 1 for all.
	Confidence []float64
	// Teleport multiplies each node's chance of a restart. Only the ratios of
	// these weights matter. NaN counts as 0, and nil as 1 for all.
	Teleport []float64
	// Start is a first guess, such as the scores of an earlier crawl, in any
	// scale. NaN counts as 0. SpamMass takes none.
	Start []float64
	// Demotion has scores from 0 to 1, such as a scan's. A node with the score s keeps, and
	// passes on, only the share 1−s of the rank that reaches it. NaN counts as 0. It is for
	// PageRank and TrustRank.
	Demotion []float64
}

// Result is the outcome of Solve.
type Result struct {
	// Scores holds each node's probability, or its spam mass.
	Scores     []float64
	Status     krylov.Status
	Iterations int
	// ErrorBound bounds the L1 distance from Scores to the true vector. For
	// SpamMass it is the larger bound of its two walks: the mass of a node whose
	// PageRank is not well above it is uncertain.
	ErrorBound float64
	// ShortOfMemory says that the fastest way did not fit in memory, and a slower one was
	// taken. The last digits of the scores then differ from those of a run with more.
	ShortOfMemory bool
}

// Solve computes one score for every node.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	results, err := SolveAll(ctx, []Problem{p}, opts)
	if err != nil {
		return Result{}, err
	}
	return results[0], nil
}

// SolveAll solves several problems, and is much faster than solving each alone.
// With the Auto solver, walks in the same direction of a graph, with the same
// Damping and Dangling, share its preparation and pass over its arcs four at a time.
// A walk that several problems need, with the very same slices, is run once:
// SpamMass costs nothing beside PageRank and TrustRank, and equal problems share
// their Scores.
func SolveAll(ctx context.Context, problems []Problem, opts Options) ([]Result, error) {
	if opts.Observe != nil && len(problems) > 1 {
		return nil, fmt.Errorf("an observer follows one problem, not %d", len(problems))
	}
	var (
		tasks []*task
		err   error
	)
	needs := make([][]*task, len(problems))
	for i, p := range problems {
		needs[i], err = p.tasks(opts)
		if err != nil {
			return nil, err
		}
		for j, w := range needs[i] {
			if at := slices.IndexFunc(tasks, w.equal); at >= 0 {
				needs[i][j] = tasks[at]
			} else {
				tasks = append(tasks, w)
			}
		}
	}
	if err := run(ctx, tasks); err != nil {
		return nil, err
	}
	results := make([]Result, len(problems))
	for i, p := range problems {
		res := needs[i][0].Result
		if p.Method == SpamMass {
			all, trusted := needs[i][0], needs[i][1]
			res, err = walk.Whole(p.Graph, opts.Threads).SpamMass(all.Settings, all.Solved, trusted.Solved)
			if err != nil {
				return nil, err
			}
		}
		results[i] = Result(res)
	}
	return results, nil
}
