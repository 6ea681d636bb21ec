package signal

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

// farmedWeb returns a web with farms, and labels for its first three nodes of each class.
func farmedWeb(t *testing.T) (g *csr.Graph, labels []Label) {
	web, err := generate.Web{Hosts: 2000, Leaks: 3, Lures: 3, Seed: 1}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	counts := map[float64]int{}
	for u, truth := range web.Truth {
		counts[truth]++
		if counts[truth] <= 3 {
			labels = append(labels, Label{Node: uint32(u), Value: truth, Confidence: 1})
		}
	}
	return web.Graph, labels
}

func TestLabelsMakeAndClearSuspectsOnlyInTheirOwnStructures(t *testing.T) {
	g, labels := farmedWeb(t)
	without, _ := runMethods(t, g, nil, nil)
	with, _ := runMethods(t, g, labels, nil)
	m := with.Methods
	var suspects, raised, reordered int
	for u := range uint32(g.Nodes()) {
		before, after := without.Methods.Rule(u).score(), m.Rule(u).score()
		sharesStructure := slices.ContainsFunc(labels, func(l Label) bool {
			return m.GroupOf[u] >= 0 && m.GroupOf[u] == m.GroupOf[l.Node] || m.BlockOf[u] >= 0 && m.BlockOf[u] == m.BlockOf[l.Node]
		})
		switch group, block := m.Suspicion(u); {
		case sharesStructure:
			if after > before && before >= suspectScore {
				raised++
			}
		case max(group, block) >= suspectScore:
			suspects++
			if after != before || after != max(group, block) {
				t.Fatalf("node %d goes from %v to %v, in structures with the suspicions %v and %v", u, before, after, group, block)
			}
		case after >= suspectScore:
			t.Fatalf("node %d scores %v outside any unusual structure", u, after)
		case after != before:
			reordered++
		}
	}
	if suspects == 0 || raised == 0 || reordered == 0 {
		t.Errorf("%d suspects were left alone, %d were raised, and %d other nodes moved", suspects, raised, reordered)
	}
}

func TestTheRulesTermsAddUp(t *testing.T) {
	g, labels := farmedWeb(t)
	in, _ := runMethods(t, g, labels, nil)
	for u := range uint32(g.Nodes()) {
		score, reason := in.Methods.Rule(u).Score()
		sum, terms := in.Methods.Rule(u).Terms()
		for _, term := range terms {
			sum += term.Adds
		}
		cited := slices.ContainsFunc(terms, func(term Term) bool { return term.Reason == reason })
		if math.Abs(sum-score) > 1e-12 || (terms == nil) != (reason == Unknown) || !cited && reason > WeakEvidence {
			t.Fatalf("node %d scores %v for the reason %q, and has the terms %+v", u, score, reason, terms)
		}
	}
}

func TestTheRulesSignalSeesNoHiddenLabel(t *testing.T) {
	g, labels := farmedWeb(t)
	var hidden []uint32
	for _, l := range labels[1:5] {
		hidden = append(hidden, l.Node)
	}
	in, sets := runMethods(t, g, labels, hidden, nil)
	fewer, _ := runMethods(t, g, []Label{labels[0], labels[5]}, nil)
	under, err := ruleFamily.prepare(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	fill, err := under(t.Context(), sets[0])
	if err != nil {
		t.Fatal(err)
	}
	row := make([]float64, 1)
	for u := range uint32(g.Nodes()) {
		fill(node{u, u}, row, nil)
		if got, want := 1/(1+math.Exp(-row[0])), fewer.Methods.Rule(u).score(); math.Abs(got-want) > 1e-3 {
			t.Fatalf("node %d scores %v with some labels hidden, and %v without them", u, got, want)
		}
	}
}
