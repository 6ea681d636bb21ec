package walk

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Graph is the nodes that this process holds of a graph, in the direction of a
// walk. Every vector has one entry for each.
type Graph struct {
	Names markov.Names
	// Nodes counts the nodes of all processes.
	Nodes int
	// Sum and Offset are those of krylov.Problem: nil and 0 if there is no other process.
	Sum     func(values []float64) error
	Offset  int
	Threads int

	dangling nodeset.Set
}

// NewGraph returns the named nodes as if no other process held any. The function
// tells which have no arc to follow, and is called from several goroutines.
func NewGraph(names markov.Names, dangles func(u uint32) bool, threads int) Graph {
	dangling := nodeset.New(names.Len())
	par.Blocks(threads, names.Len(), func(lo, hi int) { // blocks share no word of the set
		for u := uint32(lo); u < uint32(hi); u++ {
			if dangles(u) {
				dangling.Add(u)
			}
		}
	})
	return Graph{Names: names, dangling: dangling, Nodes: names.Len(), Threads: threads}
}

// Whole returns all the nodes of g.
func Whole(g *csr.Graph, threads int) Graph {
	offsets := g.Out().Offsets
	return NewGraph(g.Names(), func(u uint32) bool { return offsets[u] == offsets[u+1] }, threads)
}

// total adds up a number over all processes.
func (g Graph) total(mine float64) (float64, error) {
	if g.Sum == nil {
		return mine, nil
	}
	values := []float64{mine}
	err := g.Sum(values)
	return values[0], err
}

// danglingMass returns the sum of x, which may have negative entries, over the
// dangling nodes.
func (g Graph) danglingMass(x []float64) (float64, error) {
	parts := make([]float64, g.dangling.Tasks())
	par.Each(g.Threads, len(parts), func(_, task int) {
		var part vec.Total
		for u := range g.dangling.Part(task) {
			part.Add(x[u])
		}
		parts[task] = part.Value()
	})
	var sum vec.Total
	for _, part := range parts {
		sum.Add(part)
	}
	return g.total(sum.Value())
}

// normalize divides x by its L1 norm, unless that is zero, and returns the norm.
func (g Graph) normalize(x []float64) (float64, error) {
	mass, err := g.total(vec.Mass(g.Threads, x))
	if mass > 0 {
		par.Blocks(g.Threads, len(x), func(lo, hi int) {
			for u := lo; u < hi; u++ {
				x[u] /= mass
			}
		})
	}
	return mass, err
}

// scaled returns factor·x as a new vector.
func (g Graph) scaled(factor float64, x []float64) []float64 {
	dst := mem.Make[float64](len(x))
	par.Blocks(g.Threads, len(x), func(lo, hi int) { vec.Scale(dst[lo:hi], factor, x[lo:hi]) })
	return dst
}

// set sets every entry of x, and returns x.
func (g Graph) set(x []float64, entry func(u int) float64) []float64 {
	par.Blocks(g.Threads, len(x), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			x[u] = entry(u)
		}
	})
	return x
}

// restartRate returns the share of a walk's steps that jump by its restart
// distribution when its scores are x. Of a demoted walk it counts only those that the damping causes.
func (g Graph) restartRate(s Settings, x []float64) (float64, error) {
	if s.Uniform || s.Demoted {
		return 1 - s.Damping, nil
	}
	dangling, err := g.danglingMass(x)
	return 1 - s.Damping + s.Damping*dangling, err
}

// Solved is the outcome of a walk, with the sum of its restart weights.
type Solved struct {
	Result
	Weight float64
	// restartRate is set by Series.Solve, as a sample of the scores does not tell it.
	restartRate float64
}

// InTurn solves the walks of [Plan] one after another by a function, which is told
// their places in that order, and combines them if they are those of spam mass.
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

// unexplained returns the share of each score in all that ratio times the trusted one leaves.
func (g Graph) unexplained(all, trusted []float64, ratio float64) []float64 {
	return g.set(mem.Make[float64](len(all)), func(u int) float64 {
		if all[u] > 0 {
			return max(1-ratio*trusted[u]/all[u], 0)
		}
		return 0
	})
}
