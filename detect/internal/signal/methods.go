package signal

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Methods holds the results of the long computations on the arcs. Several families and the
// rule draw on them, and they are the columns of a scan's table.
type Methods struct {
	// Status is Converged unless a walk fell short of its tolerance.
	Status krylov.Status
	// Cut is the Markov random field's solution under all labels. It is empty if there are none.
	Cut backend.Cut
	Structures

	nodes     float64      // of the whole graph
	pageRanks [2]*keptWalk // by direction
	walks     map[*Shown]*seededWalks
	all       *seededWalks // those of all labels
	support   support      // nil until MeasureSupport has run
	fromTop   *keptWalk    // the walk that the support still needs, or nil
	rule      *ruleInputs  // those of all labels
}

// FindStructures runs PageRank, and the searches for farms and blocks. They take the most working
// memory, and so come first, while little else is held.
func FindStructures(ctx context.Context, in *Inputs) (m *Methods, err error) {
	m = &Methods{Status: krylov.Converged, nodes: float64(in.shard().Nodes), walks: map[*Shown]*seededWalks{}}
	m.pageRanks = [2]*keptWalk{backend.Forward: {Walk: backend.Walk{Name: "pagerank"}}, backend.Backward: {Walk: backend.Walk{Name: "reverse_pagerank"}}}
	if err := m.walk(ctx, in, backend.Forward, []*keptWalk{m.pageRanks[backend.Forward]}); err != nil {
		return nil, err
	}
	m.Lists, err = in.Backend.Structures(ctx, m.PageRank(), in.Domains.partOf)
	if err != nil {
		return nil, err
	}
	return m, m.placeLabels(in)
}

// SpreadLabels runs the walks for each set of shown labels, the last of which must hide none, and the
// cut for that one. Without a model it runs only the walks that the rule needs.
//
// The cut and the walks take much working memory. So the cut comes first and is packed while the walks
// run, and the nodes are told their structures only at the end.
func (m *Methods) SpreadLabels(ctx context.Context, in *Inputs, sets []*Shown, forModel bool) error {
	all, labelled := sets[len(sets)-1], len(in.Labels.All) > 0
	var packed packedCut
	if labelled {
		cut, err := all.cut(ctx, in)
		if err != nil {
			return err
		}
		packed = packCut(cut, in.threads())
		mem.Dropped(2 * 8 * int64(in.shard().Own))
	}
	if err := m.walkFrom(ctx, in, sets, forModel); err != nil {
		return err
	}
	m.all, m.rule = m.walks[all], m.ruleUnder(all)
	if labelled {
		m.Cut = packed.unpack(in.threads())
	}
	return m.placeNodes(in)
}

// walkFrom runs the walks for each set of shown labels.
func (m *Methods) walkFrom(ctx context.Context, in *Inputs, sets []*Shown, forModel bool) error {
	plan := m.planWalks(sets, forModel, in.Backend.Settings().Exact)
	// The backward walks come first. They leave fewer vectors, and on a crawl their solver takes more memory.
	for _, direction := range []backend.Direction{backend.Backward, backend.Forward} {
		if err := m.walk(ctx, in, direction, plan[direction]); err != nil {
			return err
		}
	}
	return nil
}

// walk runs some walks. As each is finished, it rounds or drops the scores as the walk's Keeps field asks.
func (m *Methods) walk(ctx context.Context, in *Inputs, direction backend.Direction, kept []*keptWalk) error {
	walks := make([]*backend.Walk, len(kept))
	for i := range kept {
		walks[i] = &kept[i].Walk
	}
	return in.Backend.Walk(ctx, direction, walks, func(w *backend.Walk) (err error) {
		if w.Status != krylov.Converged {
			m.Status = w.Status
		}
		switch w.Keeps {
		case backend.KeepsAll:
			return nil
		case backend.KeepsRounded:
			kept[slices.Index(walks, w)].round(in.threads())
		case backend.KeepsNone: // the walk from the top nodes
			err = m.support.measureDistrust(ctx, in, w.Scores, m.PageRank())
			w.Scores, m.fromTop = nil, nil
		}
		mem.Dropped(8 * int64(in.shard().Own))
		return err
	})
}

// PageRank returns the PageRank of the own nodes.
func (m *Methods) PageRank() []float64 { return m.pageRanks[backend.Forward].Scores }

// TrustRank returns the walk from all good labels, or nil.
func (m *Methods) TrustRank() []float64 { return m.all[trustWalk].Scores }

// AntiTrustRank returns the walk from all spam labels, or nil.
func (m *Methods) AntiTrustRank() []float64 { return m.all[antiTrustWalk].Scores }

// SpamMass returns the share of each node's PageRank that no good label explains, or nil.
func (m *Methods) SpamMass() []float64 { return m.all[trustWalk].SpamMass }

// relative returns an entry of a walk as a multiple of the average node's. It is 0 for a
// walk that was not run.
func (m *Methods) relative(w *keptWalk, place uint32) float64 {
	if score := w.score(place); score > 0 {
		return score * m.nodes
	}
	return 0
}

// logPageRank returns a node's PageRank in one direction, as a row stores it.
func (m *Methods) logPageRank(direction backend.Direction, u uint32) float64 {
	return log(m.relative(m.pageRanks[direction], u) + negligibleScore)
}
