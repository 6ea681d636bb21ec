package signal

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Methods holds the results of the long computations on the arcs. Several families and the
// rule draw on them, and they are the columns of a scan's table.
type Methods struct {
	// Status is Converged unless a walk fell short of its tolerance.
	Status krylov.Status
	// Cut is that of all labels. It is empty if there are none.
	Cut backend.Cut
	Structures

	nodes     float64          // of the whole graph
	pageRanks [2]*backend.Walk // by direction
	walks     map[*Shown]*seededWalks
	all       *seededWalks  // those of all labels
	support   support       // nil until MeasureSupport has run
	fromTop   *backend.Walk // the walk that the support still needs, or nil
	rule      *ruleInputs   // those of all labels
}

// FindStructures runs PageRank, and the searches for farms and blocks. They take the most working
// memory, and so come first, while little else is held.
func FindStructures(ctx context.Context, in *Inputs) (m *Methods, err error) {
	m = &Methods{Status: krylov.Converged, nodes: float64(in.shard().Nodes), walks: map[*Shown]*seededWalks{}}
	m.pageRanks = [2]*backend.Walk{backend.Forward: {Name: "pagerank"}, backend.Backward: {Name: "reverse_pagerank"}}
	if err := m.walk(ctx, in, backend.Forward, []*backend.Walk{m.pageRanks[backend.Forward]}); err != nil {
		return nil, err
	}
	m.Lists, err = in.Backend.Structures(ctx, m.PageRank(), in.Domains.partOf)
	if err != nil {
		return nil, err
	}
	return m, m.indexStructures(in)
}

// SpreadLabels runs the walks for each set of shown labels, the last of which must hide none, and the
// cut for that one. Without a model it runs only the walks that the rule needs.
func (m *Methods) SpreadLabels(ctx context.Context, in *Inputs, sets []*Shown, forModel bool) (err error) {
	all := sets[len(sets)-1]
	for direction, walks := range m.planWalks(sets, forModel) {
		if err := m.walk(ctx, in, backend.Direction(direction), walks); err != nil {
			return err
		}
		if m.fromTop != nil {
			if err := m.support.measureDistrust(ctx, in, m.fromTop.Scores, m.PageRank()); err != nil {
				return err
			}
			m.fromTop.Scores, m.fromTop = nil, nil
		}
	}
	m.all, m.rule = m.walks[all], m.ruleUnder(all)
	if len(in.Labels.All) > 0 {
		m.Cut, err = all.cut(ctx, in)
	}
	return err
}

func (m *Methods) walk(ctx context.Context, in *Inputs, direction backend.Direction, walks []*backend.Walk) error {
	return in.Backend.Walk(ctx, direction, walks, func(w *backend.Walk) error {
		if w.Status != krylov.Converged {
			m.Status = w.Status
		}
		return nil
	})
}

// PageRank returns that of the own nodes.
func (m *Methods) PageRank() []float64 { return m.pageRanks[backend.Forward].Scores }

// TrustRank returns the walk from all good labels, or nil.
func (m *Methods) TrustRank() []float64 { return m.all[trustWalk].Scores }

// AntiTrustRank returns the walk from all spam labels, or nil.
func (m *Methods) AntiTrustRank() []float64 { return m.all[antiTrustWalk].Scores }

// SpamMass returns the share of each node's PageRank that no good label explains, or nil.
func (m *Methods) SpamMass() []float64 { return m.all[trustWalk].SpamMass }

// relative returns an entry of a walk as a multiple of the average node's. It is 0 for a
// walk that was not run.
func (m *Methods) relative(w *backend.Walk, place uint32) float64 {
	if w.Scores == nil || w.Scores[place] < 0 {
		return 0
	}
	return w.Scores[place] * m.nodes
}

// logPageRank returns a node's PageRank in one direction, as a row stores it.
func (m *Methods) logPageRank(direction backend.Direction, u uint32) float64 {
	return math.Log(m.relative(m.pageRanks[direction], u) + negligibleScore)
}
