package rank

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/surfer"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// ErrNoSeeds is wrapped by the error for a walk that has nowhere to restart.
var ErrNoSeeds = surfer.ErrNoSeeds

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
	return name("Method", uint8(m), "pagerank", "trustrank", "antitrustrank", "spam-mass")
}

// Problem is one score to compute. Its slices are nil or have one entry a node,
// and are not changed.
type Problem struct {
	Graph  *csr.Graph
	Method Method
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
	// Observe, when set, is called after each iteration. During that call,
	// snapshot returns a new vector from which Start can resume. An error ends
	// the solve. SpamMass takes none.
	Observe func(iteration int, snapshot func() []float64) error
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
// With the Auto solver, walks in the same direction of a graph share its
// preparation and pass over its arcs four at a time. A walk that several problems
// need, with the very same slices, is run once: SpamMass costs nothing beside
// PageRank and TrustRank, and equal problems share their Scores.
func SolveAll(ctx context.Context, problems []Problem, opts Options) ([]Result, error) {
	s, err := opts.resolve()
	if err != nil {
		return nil, err
	}
	var walks []*walk
	needs := make([][]*walk, len(problems))
	for i, p := range problems {
		if needs[i], err = p.walks(); err != nil {
			return nil, err
		}
		for j, w := range needs[i] {
			if at := slices.IndexFunc(walks, w.equal); at >= 0 {
				needs[i][j] = walks[at]
			} else {
				walks = append(walks, w)
			}
		}
	}
	if err := s.run(ctx, walks); err != nil {
		return nil, err
	}
	results := make([]Result, len(problems))
	for i, p := range problems {
		res := needs[i][0].Result
		if p.Method == SpamMass {
			if res, err = surfer.Whole(p.Graph, s.Threads).SpamMass(s.Settings, needs[i][0].Solved, needs[i][1].Solved); err != nil {
				return nil, err
			}
		}
		results[i] = Result(res)
	}
	return results, nil
}
