package farm

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// SearchProblem is the input of FindGroups and FindBlocks. Its slices are nil or
// have one entry a node, and are not changed.
type SearchProblem struct {
	Graph *csr.Graph
	// PageRank may be in any scale. If it is nil, FindGroups computes it by the
	// power method, which is slower than package rank. FindBlocks does not need it.
	PageRank []float64
	// Damping is that of the PageRank, at least 0 and below 1. Nil means 0.85.
	Damping *float64
	// Domains gives the same number to the nodes of one registered domain. A link
	// between two of them is navigation, and adds nothing to any Suspicion.
	Domains []uint32
	// Closed is what Solve found in the Graph. If it is nil, FindGroups calls Solve.
	// FindBlocks does not need it.
	Closed *Result
	// InNodeOrder searches the graph as it is numbered, which saves memory. Otherwise a graph
	// with text names and at most 2^24 nodes and arcs is copied in the order of the names, so
	// that the result does not depend on the numbering.
	InNodeOrder bool
}

// SearchOptions are the settings of FindGroups and FindBlocks. The zero value works.
type SearchOptions struct {
	// Threads is the number of goroutines to use; 0 means one a core. The result
	// does not depend on it.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

func (p SearchProblem) validate(threads int) error {
	if p.Graph == nil {
		return option.ErrNoGraph
	}
	n := p.Graph.Nodes()
	invalid := func(u uint32) bool { return !(p.PageRank[u] >= 0) || math.IsInf(p.PageRank[u], 1) }
	foreign := func(f Farm) bool { return len(f.Nodes) == 0 || int(slices.Max(f.Nodes)) >= n }
	switch {
	case p.PageRank != nil && len(p.PageRank) != n:
		return fmt.Errorf("there are %d PageRank scores for %d nodes", len(p.PageRank), n)
	case p.Domains != nil && len(p.Domains) != n:
		return fmt.Errorf("there are %d domain numbers for %d nodes", len(p.Domains), n)
	case p.Closed != nil && slices.ContainsFunc(p.Closed.Farms, foreign):
		return fmt.Errorf("the closed subsets are not those of this graph of %d nodes", n)
	case !(p.damping() >= 0 && p.damping() < 1):
		return fmt.Errorf("the damping factor must be at least 0 and below 1, not %g", p.damping())
	case par.Count(threads, len(p.PageRank), invalid) > 0:
		return fmt.Errorf("the PageRank of node %d is negative or not finite", par.Select(threads, n, invalid)[0])
	}
	if sum := vec.Mass(threads, p.PageRank); len(p.PageRank) > 0 && (sum < 1e-50 || sum > 1e50) {
		return fmt.Errorf("the PageRank scores add up to %g; scale them to add up to 1", sum)
	}
	return nil
}

func (p SearchProblem) damping() float64 { return *cmp.Or(p.Damping, new(option.DefaultDamping)) }

// largestGroup returns the most nodes that a group may have in a graph of so many.
func largestGroup(nodes int) int { return nodes / 2 }

// navigation reports whether an arc between u and v stays within a node or a domain.
func navigation(domains []uint32, u, v uint32) bool {
	return u == v || domains != nil && domains[u] == domains[v]
}

// sites returns the number of domains among the nodes, or without domains the
// number of nodes. The table is scratch space.
func (p *SearchProblem) sites(nodes []uint32, domains *tally.Table) int {
	if p.Domains == nil {
		return len(nodes)
	}
	return countDomains(nodes, func(u uint32) uint32 { return p.Domains[u] }, domains)
}

// countDomains returns the number of domains among the nodes. The table is scratch space.
func countDomains(nodes []uint32, domain func(u uint32) uint32, domains *tally.Table) int {
	domains.Reset(0)
	for _, u := range nodes {
		domains.Add(domain(u), 1)
	}
	return len(domains.Entries)
}

// closedFarms returns the problem's closed subsets, or else finds them.
func (p SearchProblem) closedFarms(ctx context.Context, threads int) ([]Farm, error) {
	if p.Closed != nil {
		return p.Closed.Farms, nil
	}
	closed, err := Solve(ctx, Problem{Graph: p.Graph}, Options{SkipStationary: true, Threads: threads})
	return closed.Farms, err
}

// pageRank returns the problem's PageRank, or else solves (I − p·P) x = 1.
func (p SearchProblem) pageRank(ctx context.Context, threads int) ([]float64, error) {
	const (
		tolerance = 1e-6 // the mean residual at which to stop
		maxSteps  = 2000 // enough for a damping factor of 0.99
	)
	if p.PageRank != nil {
		return p.PageRank, nil
	}
	n := p.Graph.Nodes()
	balance := markov.New(p.Graph.In(), p.Graph.Out().Strength, threads).Balance(p.damping())
	x, product := par.Filled(threads, n, 1.0), mem.Make[float64](n)
	for range maxSteps {
		if err := balance(ctx, product, x); err != nil {
			return nil, err
		}
		par.Blocks(threads, n, func(lo, hi int) {
			for u := lo; u < hi; u++ {
				product[u] = 1 - product[u]
				x[u] += product[u]
			}
		})
		if vec.Mass(threads, product) <= tolerance*float64(n) {
			break
		}
	}
	return x, nil
}
