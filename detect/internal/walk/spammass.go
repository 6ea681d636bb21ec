package walk

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// InTurn calls solve for each walk of [Plan], with turns counted from 0. It returns the result
// of a single walk as it is, and combines two walks into their spam mass.
func (g Graph) InTurn(walks []Walk, solve func(turn int, w Walk) (Result, error)) (_ Result, err error) {
	if len(walks) == 1 {
		return solve(0, walks[0])
	}
	// The trusted walk goes first, as it is the one that may have no seeds.
	var trusted, all Solved
	for turn, solved := range []*Solved{&trusted, &all} {
		w := walks[1-turn]
		_, solved.Weight, err = g.Restart(w.Seeds) // which a checkpoint does not hold
		if err != nil {
			return Result{}, err
		}
		mem.Dropped(8 * int64(w.Vectors()*g.Names.Len()))
		solved.Result, err = solve(turn, w)
		if err != nil {
			return Result{}, err
		}
	}
	return g.SpamMass(walks[0].Settings, all, trusted)
}

// SpamMass compares the PageRank walk with the trusted one. Scores are linear in
// the restarts, so once each walk is scaled to its restart weights, the trusted
// walk is a part of the other.
func (g Graph) SpamMass(s Settings, all, trusted Solved) (Result, error) {
	allRate, err := g.restartRate(s, all.Scores)
	if err != nil {
		return Result{}, err
	}
	trustedRate, err := g.restartRate(s, trusted.Scores)
	mass := g.unexplained(all.Scores, trusted.Scores, trusted.Weight/trustedRate/(all.Weight/allRate))
	return Result{
		Scores: mass, Status: min(all.Status, trusted.Status),
		Iterations: max(all.Iterations, trusted.Iterations), ErrorBound: max(all.ErrorBound, trusted.ErrorBound),
		ShortOfMemory: all.ShortOfMemory || trusted.ShortOfMemory,
	}, err
}

// unexplained returns each node's spam mass, 1 − ratio·trusted/all. It is 0 where that is negative or undefined.
func (g Graph) unexplained(all, trusted []float64, ratio float64) []float64 {
	return g.set(mem.Make[float64](len(all)), func(u int) float64 {
		if all[u] > 0 {
			return max(1-ratio*trusted[u]/all[u], 0)
		}
		return 0
	})
}

// SpamMassOf returns the spam mass of the nodes that a trusted walk has scores for. It takes the
// PageRank of all own nodes, and the walk's sample and outcome of Solve.
func (r *Series) SpamMassOf(pageRank []float64, sample []uint32, trusted Solved) ([]float64, error) {
	rate, err := r.restartRate(r.Settings, pageRank)
	if sample != nil {
		pageRank = shard.Pick(pageRank, sample)
	}
	return r.unexplained(pageRank, trusted.Scores, trusted.Weight/trusted.restartRate/(float64(r.Nodes)/rate)), err
}
