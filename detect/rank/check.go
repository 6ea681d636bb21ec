package rank

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/surfer"
	"github.com/linkwinnow/linkwinnow/internal/vec"
)

// Check returns a bound on the L1 distance from scores to the true vector of a
// walk, whatever program computed them. It pushes the scores along the outgoing
// arcs, on one thread and with compensated sums, where Solve pulls them along the
// incoming ones. Of the options it reads Damping and Dangling.
//
// Spam mass is not a walk: check its PageRank and TrustRank.
func Check(ctx context.Context, p Problem, opts Options, scores []float64) (float64, error) {
	s, err := opts.resolve()
	if err != nil {
		return 0, err
	}
	walks, err := p.walks()
	switch {
	case err != nil:
		return 0, err
	case p.Method == SpamMass:
		return 0, errors.New("spam mass is a ratio of two walks; check its PageRank and TrustRank")
	case len(scores) != p.Graph.Nodes():
		return 0, fmt.Errorf("there are %d scores for %d nodes", len(scores), p.Graph.Nodes())
	case len(scores) == 0:
		return 0, nil
	}
	restart, _, err := surfer.Whole(walks[0].graph, 1).Restart(walks[0].seeds())
	if err != nil {
		return 0, err
	}

	out := walks[0].graph.Out()
	arriving := make([]vec.Total, len(scores))
	var dangling vec.Total
	for u, score := range scores {
		if u%par.Block == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		strength := out.Strength(uint32(u))
		if strength == 0 {
			dangling.Add(score)
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			arriving[out.Neighbors[arc]].Add(score * (out.Weight(arc) / strength))
		}
	}
	residual := 0.0
	for u, score := range scores {
		jump := restart[u]
		if s.Uniform {
			jump = 1 / float64(len(scores))
		}
		residual += math.Abs(s.Damping*(arriving[u].Value()+dangling.Value()*jump) + (1-s.Damping)*restart[u] - score)
	}
	return residual / (1 - s.Damping), nil
}
