package walk

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// ErrNoSeeds is rank.ErrNoSeeds.
var ErrNoSeeds = errors.New("the walk has no node to restart from")

// Kind says at which nodes a walk restarts. Its values are those of the
// rank.Method of that walk.
type Kind uint8

// The kinds of PageRank, TrustRank and AntiTrustRank, and one that is no rank.Method.
const (
	Anywhere Kind = iota
	AtGood
	AtBad
	AtListed
)

// Seeds decide where a walk restarts.
type Seeds struct {
	Kind Kind
	// These are the slices of rank.Problem.
	Labels, Confidence, Teleport, Demotion []float64
	// A walk of the kind AtListed restarts at Nodes, which ascend, by their Weights.
	Nodes   []uint32
	Weights []float64
}

// weight returns the weight of u among the restarts. It is negative or not finite
// if an input for u is out of range.
func (s *Seeds) weight(u int) float64 {
	weight := 1.0
	if s.Teleport != nil {
		weight = orZero(s.Teleport[u])
	}
	if s.Demotion != nil && isWeight(weight) {
		if s.Demotion[u] < 0 || s.Demotion[u] > 1 {
			return math.NaN()
		}
		weight *= 1 - orZero(s.Demotion[u])
	}
	if s.Kind == Anywhere || !isWeight(weight) {
		return weight
	}
	if s.Labels == nil || math.IsNaN(s.Labels[u]) {
		return 0
	}
	label, confidence := s.Labels[u], 1.0
	if s.Confidence != nil {
		confidence = s.Confidence[u]
	}
	switch {
	case label < 0 || label > 1 || !isWeight(confidence):
		return math.NaN()
	case s.Kind == AtGood:
		return weight * confidence * (1 - label)
	}
	return weight * confidence * label
}

// fill sets the weights of the nodes in [lo, hi), which are zero so far.
func (s *Seeds) fill(weights []float64, lo, hi int) {
	if s.Kind == AtListed {
		first, _ := slices.BinarySearch(s.Nodes, uint32(lo))
		for i := first; i < len(s.Nodes) && int(s.Nodes[i]) < hi; i++ {
			weights[s.Nodes[i]] = s.Weights[i]
		}
		return
	}
	onlyLabelled := s.Kind != Anywhere && s.Labels != nil && s.Teleport == nil && s.Demotion == nil // which are usually few
	for u := lo; u < hi; u++ {
		if !onlyLabelled || !math.IsNaN(s.Labels[u]) {
			weights[u] = s.weight(u)
		}
	}
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

func isWeight(weight float64) bool { return weight >= 0 && weight <= math.MaxFloat64 }

// Restart returns the restart distribution, and the sum of the restart weights.
func (g Graph) Restart(seeds Seeds) (restart []float64, weight float64, err error) {
	restart, weight, err = g.distribution(seeds.fill,
		"labels and demotions must be from 0 to 1, and confidences and teleport weights finite and not negative")
	if err == nil && weight == 0 {
		needs := [...]string{
			Anywhere: "give some node a positive teleport weight",
			AtGood:   "it needs a node labelled good, with a positive weight",
			AtBad:    "it needs a node labelled bad, with a positive weight",
			AtListed: "it needs a listed node with a positive weight",
		}
		err = fmt.Errorf("%w: %s", ErrNoSeeds, needs[seeds.Kind])
		if seeds.Demotion != nil {
			err = fmt.Errorf("%w and a demotion below 1", err)
		}
	}
	return restart, weight, err
}

// listedRestart is Restart for seeds of the kind AtListed. It returns the
// probabilities of the listed nodes only.
func (g Graph) listedRestart(seeds Seeds) (restart []float64, weight float64, err error) {
	restart = slices.Clone(seeds.Weights)
	weight, err = g.normalize(restart)
	if weight == 0 || !isWeight(weight) || slices.ContainsFunc(seeds.Weights, func(w float64) bool { return !isWeight(w) }) {
		_, _, err = g.Restart(seeds) // which names the fault
	}
	return restart, weight, err
}

// guess returns a first guess as a distribution, or nil if it is nil or all zero.
func (g Graph) guess(start []float64) ([]float64, error) {
	if start == nil {
		return nil, nil
	}
	fill := func(x []float64, lo, hi int) {
		for u := lo; u < hi; u++ {
			x[u] = orZero(start[u])
		}
	}
	guess, mass, err := g.distribution(fill, "starting scores must be finite and not negative")
	if mass == 0 {
		guess = nil
	}
	return guess, err
}

// distribution returns the weights of all nodes divided by their sum, and the sum.
// The function sets the weights of a range of nodes.
func (g Graph) distribution(fill func(x []float64, lo, hi int), rule string) ([]float64, float64, error) {
	x := mem.Make[float64](g.Names.Len())
	invalid := func(weight float64) bool { return !isWeight(weight) }
	faults := par.Sum(g.Threads, len(x), func(lo, hi int) (count int) {
		fill(x, lo, hi)
		for _, weight := range x[lo:hi] {
			if invalid(weight) {
				count++
			}
		}
		return count
	})
	if faults > 0 {
		return nil, 0, fmt.Errorf("node %q has a value out of range; %s", g.Names.Name(uint32(slices.IndexFunc(x, invalid))), rule)
	}
	sum, err := g.normalize(x)
	if err == nil && !isWeight(sum) {
		err = errors.New("the weights of the nodes overflow when added; scale them down")
	}
	return x, sum, err
}
