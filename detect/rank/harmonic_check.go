package rank

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// checkedNodes is how many nodes CheckHarmonic searches from.
	checkedNodes = 32
	// allowedDeviations is how many times its RelativeError a checked score may be off.
	allowedDeviations = 6
	// smallSetBias is the most by which the sketches overrate a set of a few nodes on average.
	smallSetBias = 1.0 / (2 * RegisterStep)
)

// CheckHarmonic compares the scores of 32 evenly spaced nodes with their exact values, each from a
// breadth-first search. It allows six times r.RelativeError, and 1.6% for the bias of sketches of small sets.
func CheckHarmonic(ctx context.Context, p HarmonicProblem, r HarmonicResult) error {
	if p.Graph == nil {
		return option.ErrNoGraph
	}
	n := p.Graph.Nodes()
	if len(r.Scores) != n {
		return fmt.Errorf("there are %d scores for %d nodes", len(r.Scores), n)
	}
	count, allowed := min(n, checkedNodes), allowedDeviations*r.RelativeError+smallSetBias
	return par.Try(ctx, 0, count, func(_, i int) error {
		u := uint32(int64(i) * int64(n) / int64(count))
		exact, err := exactHarmonic(ctx, p.Graph, u)
		if err == nil && !(math.Abs(r.Scores[u]-exact) <= allowed*exact) {
			err = fmt.Errorf("node %q has the harmonic centrality %g, and %g is too far from that for a relative error of %g",
				p.Graph.Names().Name(u), exact, r.Scores[u], r.RelativeError)
		}
		return err
	})
}

// exactHarmonic searches against the arcs from a node, one distance at a time.
func exactHarmonic(ctx context.Context, g *csr.Graph, target uint32) (sum float64, err error) {
	seen, in := nodeset.New(g.Nodes()), g.In()
	seen.Add(target)
	for distance, level := 1.0, []uint32{target}; len(level) > 0 && ctx.Err() == nil; distance++ {
		var next []uint32
		for _, u := range level {
			for _, v := range in.Row(u) {
				if !seen.Has(v) {
					seen.Add(v)
					next = append(next, v)
				}
			}
		}
		sum += float64(len(next)) / distance
		level = next
	}
	return sum, ctx.Err()
}
