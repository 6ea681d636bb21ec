package rank

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// task is one stationary vector that some problem needs. Its Method is never
// SpamMass.
type task struct {
	Problem
	graph    *csr.Graph // in the direction of the walk
	settings settings
	observe  func(iteration int, snapshot func() []float64) error
	walk.Solved
}

// walks checks the shape of p and returns what it needs.
func (p Problem) walks(opts Options) ([]*task, error) {
	if p.Graph == nil {
		return nil, option.ErrNoGraph
	}
	for i, values := range [][]float64{p.Labels, p.Confidence, p.Teleport, p.Start} {
		if values != nil && len(values) != p.Graph.Nodes() {
			kinds := []string{"labels", "confidences", "teleport weights", "starting scores"}
			return nil, fmt.Errorf("there are %d %s for %d nodes", len(values), kinds[i], p.Graph.Nodes())
		}
	}
	s, err := p.resolve(opts)
	if err := cmp.Or(err, option.CheckEnum(p.Method, SpamMass, "a method")); err != nil {
		return nil, err
	}
	if p.Method != SpamMass {
		w := p.task(p.Method, s)
		w.observe = opts.Observe
		return []*task{w}, nil
	}
	if p.Start != nil || opts.Observe != nil {
		return nil, errors.New("spam mass is a ratio of two walks, so it cannot start or resume from earlier scores")
	}
	return []*task{p.task(PageRank, s), p.task(TrustRank, s)}, nil
}

func (p Problem) task(m Method, s settings) *task {
	w := &task{Problem: p, graph: p.Graph, settings: s}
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

// alongside reports whether two walks follow the same arcs in the same direction,
// by the same rules.
func (w *task) alongside(other *task) bool {
	return same(w.graph.In().Offsets, other.graph.In().Offsets) &&
		w.settings.Damping == other.settings.Damping && w.Dangling == other.Dangling
}

func (w *task) equal(other *task) bool {
	return w.alongside(other) && w.Method == other.Method &&
		same(w.Labels, other.Labels) && same(w.Confidence, other.Confidence) &&
		same(w.Teleport, other.Teleport) && same(w.Start, other.Start)
}

func (w *task) seeds() walk.Seeds {
	return walk.Seeds{Kind: walk.Kind(w.Method), Labels: w.Labels, Confidence: w.Confidence, Teleport: w.Teleport}
}
