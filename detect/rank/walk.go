package rank

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/vec"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// walk is one stationary vector that some problem needs. Its Method is never
// SpamMass.
type walk struct {
	Problem
	graph *csr.Graph // in the direction of the walk

	weight float64 // the sum of the restart weights
	Result
}

// walks checks the shape of p and returns what it needs.
func (p Problem) walks() ([]*walk, error) {
	if p.Graph == nil {
		return nil, errors.New("the problem has no graph")
	}
	for i, values := range [][]float64{p.Labels, p.Confidence, p.Teleport, p.Start} {
		if values != nil && len(values) != p.Graph.Nodes() {
			kinds := []string{"labels", "confidences", "teleport weights", "starting scores"}
			return nil, fmt.Errorf("there are %d %s for %d nodes", len(values), kinds[i], p.Graph.Nodes())
		}
	}
	switch p.Method {
	case PageRank, TrustRank, AntiTrustRank:
		return []*walk{p.walk(p.Method)}, nil
	case SpamMass:
		if p.Start != nil || p.Observe != nil {
			return nil, errors.New("spam mass is a ratio of two walks, so it cannot start or resume from earlier scores")
		}
		return []*walk{p.walk(PageRank), p.walk(TrustRank)}, nil
	}
	return nil, fmt.Errorf("%v is not a method", p.Method)
}

func (p Problem) walk(m Method) *walk {
	w := &walk{Problem: p, graph: p.Graph}
	w.Method = m
	switch m {
	case PageRank:
		w.Labels, w.Confidence = nil, nil
	case AntiTrustRank:
		w.graph = p.Graph.Reverse()
	}
	return w
}

// same reports whether two slices are one and the same.
func same[T int64 | float64](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// alongside reports whether two walks follow the same arcs in the same direction.
func (w *walk) alongside(other *walk) bool {
	return same(w.graph.In().Offsets, other.graph.In().Offsets)
}

func (w *walk) equal(other *walk) bool {
	return w.alongside(other) && w.Method == other.Method && w.Observe == nil && other.Observe == nil &&
		same(w.Labels, other.Labels) && same(w.Confidence, other.Confidence) &&
		same(w.Teleport, other.Teleport) && same(w.Start, other.Start)
}

// restartWeight returns the weight of u among the restarts. It is negative or not
// finite if an input for u is out of range.
func (w *walk) restartWeight(u int) float64 {
	weight := 1.0
	if w.Teleport != nil {
		weight = orZero(w.Teleport[u])
	}
	if w.Method == PageRank || !valid(weight) {
		return weight
	}
	if w.Labels == nil || math.IsNaN(w.Labels[u]) {
		return 0
	}
	label, confidence := w.Labels[u], 1.0
	if w.Confidence != nil {
		confidence = w.Confidence[u]
	}
	switch {
	case label < 0 || label > 1 || !valid(confidence):
		return math.NaN()
	case w.Method == TrustRank:
		return weight * confidence * (1 - label)
	}
	return weight * confidence * label
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

func valid(weight float64) bool { return weight >= 0 && weight <= math.MaxFloat64 }

// restart returns the restart distribution, and sets the walk's weight.
func (w *walk) restart(threads int) (restart []float64, err error) {
	restart, w.weight, err = w.distribution(threads, w.restartWeight,
		"labels must be from 0 to 1, and confidences and teleport weights finite and not negative")
	if err != nil {
		return nil, err
	}
	if w.weight == 0 {
		needs := [...]string{
			PageRank:      "give some node a positive teleport weight",
			TrustRank:     "it needs a node labelled good, with a positive weight",
			AntiTrustRank: "it needs a node labelled bad, with a positive weight",
		}
		return nil, fmt.Errorf("%w: %s", ErrNoSeeds, needs[w.Method])
	}
	return restart, nil
}

// guess returns the first guess as a distribution, or nil if there is none.
func (w *walk) guess(threads int) ([]float64, error) {
	if w.Start == nil {
		return nil, nil
	}
	start, mass, err := w.distribution(threads, func(u int) float64 { return orZero(w.Start[u]) },
		"starting scores must be finite and not negative")
	if mass == 0 {
		start = nil
	}
	return start, err
}

// distribution returns the weights of all nodes divided by their sum, and the sum.
func (w *walk) distribution(threads int, weight func(u int) float64, rule string) ([]float64, float64, error) {
	x := mem.Make[float64](w.graph.Nodes())
	var invalid atomic.Bool
	par.Blocks(threads, len(x), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if x[u] = weight(u); !valid(x[u]) {
				invalid.Store(true)
			}
		}
	})
	for u := 0; invalid.Load(); u++ {
		if !valid(x[u]) {
			return nil, 0, fmt.Errorf("node %q has a value out of range; %s", w.graph.Names().Name(uint32(u)), rule)
		}
	}
	sum := vec.Normalize(threads, x)
	if !valid(sum) {
		return nil, 0, errors.New("the weights of the nodes overflow when added; scale them down")
	}
	return x, sum, nil
}

// finish records the outcome of a walk, given its error bound without rounding.
func (s settings) finish(w *walk, scores []float64, iterations int, bound float64) {
	// No two distributions are further apart than 2.
	w.Result = Result{Scores: scores, Status: krylov.Stalled, Iterations: iterations, ErrorBound: min(bound+s.rounding(), 2)}
	switch {
	case w.ErrorBound <= s.Tolerance:
		w.Status = krylov.Converged
	case iterations >= s.Iterations:
		w.Status = krylov.IterationLimit
	}
}
