package detect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

var errNoEvidence = errors.New("the result does not come from Scan, or has dropped its evidence")

// Explanation is the evidence on one node.
type Explanation struct {
	// FromLinks is the node's score before its own label, if it has one, is applied.
	FromLinks float64
	// SawOwnLabel is true for a labelled node whose label was never hidden. Its
	// signals then echo the label, and FromLinks is no second opinion.
	SawOwnLabel bool

	// Terms are the signals behind FromLinks, the strongest first. Under a model,
	// Start and all their Adds sum to its log-odds. Under the rule, they sum to
	// FromLinks itself. An Unknown node has no terms under the rule. Under a model its
	// terms rest on its shape alone, and FromLinks is cut off at 0.49.
	Start float64
	Terms []Term

	// In and Out are the labelled nodes that link to the node and that it links to.
	In, Out Neighbors
	// CoCited are labelled nodes that are linked from the same nodes as it is, and Coupled ones
	// that link to the same nodes. SameDomain are others of its registered domain. Each has at
	// most 20 of a class, the strongest evidence first. Around a hub they come from a sample.
	CoCited, Coupled, SameDomain Neighbors
	// FromGood is a shortest path of links from another node labelled good, and ToBad one to
	// another node labelled bad. FromBad and ToGood are the same for the other class. A path is
	// nil if there is none, or if the search gave up, which NoneWithin tells apart.
	FromGood, ToBad, FromBad, ToGood []uint32
	// NoneWithin is 0 for a path unless its search gave up. There is then no path of so many
	// links or fewer, but there may be a longer one.
	NoneWithin struct{ FromGood, ToBad, FromBad, ToGood int }
}

// Term is one signal's part in a score.
type Term struct {
	Signal string
	// Value is the signal itself. A walk is scaled so that the average node has 1, and a
	// feature is its rank among the nodes, from 0 to 1.
	Value float64
	Adds  float64
	// Reason says what the value means. It is Unknown for a value that says nothing.
	Reason Reason
	// Meaning is the Reason in words, with the name of a feature, or empty.
	Meaning string
}

// Explain returns the evidence on a node in the result of Scan. Its work grows with the node's
// own links, and not with the graph. Several goroutines may call it at once.
func Explain(ctx context.Context, r Result, node uint32) (Explanation, error) {
	if r.outcome == nil {
		return Explanation{}, errNoEvidence
	}
	g, labels := r.graph, r.outcome.Labels
	if int(node) >= g.Nodes() {
		return Explanation{}, fmt.Errorf("there is no node %d in a graph of %d nodes", node, g.Nodes())
	}
	if err := ctx.Err(); err != nil {
		return Explanation{}, err
	}
	found := r.outcome.Explain(node)
	x := Explanation{
		FromLinks: found.Score, SawOwnLabel: found.SawOwnLabel, Start: found.Start,
		In: labelledNeighbors(labels, g.In(), node), Out: labelledNeighbors(labels, g.Out(), node),
		CoCited: labelledSharers(labels, g.In(), g.Out(), node), Coupled: labelledSharers(labels, g.Out(), g.In(), node),
		SameDomain: r.domains.beside(labels, node),
	}
	for _, t := range found.Terms {
		x.Terms = append(x.Terms, Term{Signal: t.Signal.Name, Value: t.Value, Adds: t.Adds, Reason: Reason(t.Reason), Meaning: t.Meaning})
	}
	slices.SortStableFunc(x.Terms, func(a, b Term) int { return cmp.Compare(math.Abs(b.Adds), math.Abs(a.Adds)) })
	x.FromGood, x.NoneWithin.FromGood = nearest(labels, g.In(), node, false)
	x.FromBad, x.NoneWithin.FromBad = nearest(labels, g.In(), node, true)
	x.ToGood, x.NoneWithin.ToGood = nearest(labels, g.Out(), node, false)
	x.ToBad, x.NoneWithin.ToBad = nearest(labels, g.Out(), node, true)
	slices.Reverse(x.FromGood)
	slices.Reverse(x.FromBad)
	return x, nil
}

// DropEvidence lets go of what only Explain and Signals need: about 30 bytes a node, and the problem's features. Both fail afterwards.
func (r *Result) DropEvidence() { r.outcome, r.domains, r.features = nil, domainLabels{}, nil }
