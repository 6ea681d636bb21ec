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
