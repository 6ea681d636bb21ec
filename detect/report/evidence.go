package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// neighborsShown is how many nodes each list of an Evidence names.
const neighborsShown = 6

// Evidence is what the page shows of one node, beside its Row.
type Evidence struct {
	Notes      []string `json:"notes,omitempty"`
	Structures []Link   `json:"structures,omitempty"`
	// Lists name the nodes behind the signals.
	Lists []List `json:"lists,omitempty"`
	// Shares are those of the signals that move the score, the strongest first, in the Unit.
	Shares []Share `json:"shares,omitempty"`
	Unit   string  `json:"unit"`
}

// Share is one signal's part in a score.
type Share struct {
	Signal  string  `json:"signal"`
	Value   string  `json:"value"`
	Adds    float64 `json:"adds"`
	Meaning string  `json:"meaning,omitempty"`
}

// Nodes returns all that the evidence names.
func (e Evidence) Nodes() (nodes []uint32) {
	for _, list := range e.Lists {
		nodes = append(nodes, list.Nodes...)
	}
	return nodes
}

// Evidence returns what lies behind a node's score. It needs the very result of detect.Scan, and not a copy.
func (r *Report) Evidence(ctx context.Context, u uint32) (Evidence, error) {
	x, err := detect.Explain(ctx, r.result, u)
	if err != nil {
		return Evidence{}, err
	}
	e := Evidence{Notes: r.Caveats(u, x), Lists: r.neighborLists(u, x), Unit: "score"}
	if before := r.PreviousScore(u); !math.IsNaN(before) {
		e.Notes = append(e.Notes, fmt.Sprintf("The previous scan gave it %s.", human.Score(before)))
	}
	for _, id := range r.structuresOf(u) {
		if r.isShown(id) {
			e.Structures = append(e.Structures, r.linkTo(id))
		}
	}
	if r.result.Model != nil {
		e.Unit = "log-odds"
	}
	for _, term := range x.Terms {
		if adds := math.Round(100*term.Adds) / 100; adds != 0 {
			e.Shares = append(e.Shares, Share{shorten(term.Signal), human.Number(term.Value), adds, shorten(term.Meaning)})
		}
	}
	return e, nil
}

// Caveats returns the sentences that qualify a node's score, given its explanation.
func (r *Report) Caveats(u uint32, x detect.Explanation) (sentences []string) {
	reason := r.result.Reasons[u]
	switch {
	case x.SawOwnLabel:
		sentences = append(sentences, "The signals below have seen this label, and echo it.")
	case reason.IsLabel():
		sentences = append(sentences, fmt.Sprintf("With its label hidden, the links alone give %s.", human.Score(x.FromLinks)))
	case r.extrapolated(u):
		sentences = append(sentences, "It resembles no labelled node, so this score is extrapolated and no test speaks for it.")
	}
	if x.Terms == nil || reason == detect.Unknown {
		sentences = append(sentences, "No evidence reaches it, which is not a sign of spam.")
	}
	return sentences
}

func (r *Report) neighborLists(u uint32, x detect.Explanation) (lists []List) {
	add := func(title string, total int, nodes []uint32) {
		if len(nodes) > 0 {
			lists = append(lists, List{Title: title, Total: total, Nodes: slices.Clone(nodes[:min(len(nodes), neighborsShown)])})
		}
	}
	addProminent := func(title string, nodes []uint32) {
		add(title, len(nodes), highest(nodes, r.result.PageRank, neighborsShown))
	}
	// Explain counts neither these nor the nodes of a path, so their lists claim no more than they show.
	addStrongest := func(title string, nodes []uint32) { add(title, min(len(nodes), neighborsShown), nodes) }
	addPath := func(title string, path []uint32) {
		if len(path) > 2 { // a shorter one is among the neighbours
			lists = append(lists, List{Title: title, Total: len(path), Nodes: path[:min(len(path), 2*neighborsShown)]})
		}
	}
	addProminent("Links to labelled spam", x.Out.Bad)
	addProminent("Linked from labelled spam", x.In.Bad)
	addStrongest("Labelled spam in its domain", x.SameDomain.Bad)
	addStrongest("Labelled spam that the same nodes link to", x.CoCited.Bad)
	addStrongest("Labelled spam that links to the same nodes", x.Coupled.Bad)
	addPath("Shortest path to labelled spam", x.ToBad)
	addPath("Shortest path from labelled spam", x.FromBad)
	addProminent("Linked from good nodes", x.In.Good)
	addProminent("Links to good nodes", x.Out.Good)
	addStrongest("Good nodes in its domain", x.SameDomain.Good)
	addStrongest("Good nodes that the same nodes link to", x.CoCited.Good)
	addStrongest("Good nodes that link to the same nodes", x.Coupled.Good)
	addPath("Shortest path from a good node", x.FromGood)
	addPath("Shortest path to a good node", x.ToGood)
	addProminent("All links in", r.graph.In().Row(u))
	addProminent("All links out", r.graph.Out().Row(u))
	return lists
}
