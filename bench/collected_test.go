package bench

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// highestBy returns so many of some nodes, from the highest value down.
func highestBy(count int, nodes []uint32, value func(u uint32) float64) []uint32 {
	sorted := slices.SortedStableFunc(slices.Values(nodes), func(u, v uint32) int { return cmp.Compare(value(v), value(u)) })
	return sorted[:min(count, len(sorted))]
}

func degreeIn(g labelled.Graph) func(uint32) float64 {
	return func(u uint32) float64 { return float64(g.In().Degree(u) + g.Out().Degree(u)) }
}

// BenchmarkCollectedLabels shows a scan labels as people collect them, and judges its ranking
// and its suspects on the labels that it was not shown.
func BenchmarkCollectedLabels(b *testing.B) {
	ways := []string{"a fair sample", "100 labels", "a list", "a list and top sites", "a list and 50 marks", "a nearly whole list"}
	totals := make([]struct {
		auc, recall        float64
		suspects, innocent int
	}, len(ways))
	markdown.PrintHeader("AUC; innocent suspects of all suspects", slices.Concat([]string{"Graph"}, ways)...)
	for _, source := range labelled.Sources {
		g := source.Read(b)
		g.Features = nil
		all, row := g.Shuffle(b, *firstSeed), []string{source.Name}
		judge := func(split labelled.Split) []float64 {
			scores := scanLabelled(b, g, split.Labels(g.Nodes())).Scores
			ranking, total := rankOn(b, split.Withheld, scores, g.Truth), &totals[len(row)-1]
			suspects := ranking.At(0.5)
			total.auc += ranking.AUC() / float64(len(labelled.Sources))
			total.recall += float64(suspects.Bad) / float64(ranking.Total().Bad*len(labelled.Sources))
			total.suspects, total.innocent = total.suspects+suspects.Bad+suspects.Good, total.innocent+suspects.Good
			row = append(row, fmt.Sprintf("%.3f; %d of %d", ranking.AUC(), suspects.Good, suspects.Bad+suspects.Good))
			return scores
		}
		fair := all.TwoFifths()
		listWith := func(good []uint32) labelled.Split {
			split := fair
			split.Good = good
			return split
		}
		judge(fair)
		judge(all.First(80, 20))
		alone := judge(listWith(nil))
		judge(listWith(highestBy(min(max(len(fair.Good)/10, 50), 300), fair.Good, degreeIn(g))))
		judge(listWith(highestBy(50, fair.Good, func(u uint32) float64 { return alone[u] })))
		judge(all.First(0, 9*len(all.Bad)/10))
		markdown.PrintRow(row...)
	}
	markdown.PrintHeader("Over all graphs", "The scan is shown", "Mean AUC", "Mean recall", "Suspects", "Innocent")
	for i, total := range totals {
		markdown.PrintRow(ways[i], fmt.Sprintf("%.3f", total.auc), fmt.Sprintf("%.2f", total.recall),
			human.Count(total.suspects), fmt.Sprintf("%.0f%%", 100*float64(total.innocent)/float64(total.suspects)))
	}
}

// BenchmarkRandomList labels 300 random nodes as spam, and the 300 most linked as good. It
// fails unless the scan finds that it has learnt nothing.
func BenchmarkRandomList(b *testing.B) {
	const count = 300
	markdown.PrintHeader("What a scan says of a random list and top sites", "Graph", "Suspects", "Verdict")
	for _, source := range labelled.Sources {
		g := source.Read(b)
		g.Features = nil
		var nodes []uint32
		for _, u := range rand.New(rand.NewPCG(uint64(*firstSeed), 1)).Perm(g.Nodes()) {
			nodes = append(nodes, uint32(u))
		}
		hubs := highestBy(count, nodes, degreeIn(g))
		random := slices.DeleteFunc(nodes, func(u uint32) bool { return slices.Contains(hubs, u) })[:count]
		r := scanLabelled(b, g, labelled.Classes{Good: hubs, Bad: random}.Labels(g.Nodes()))
		markdown.PrintRow(source.Name, human.Count(len(r.Suspects(0.5))-count), r.Verdict.String())
		if !r.Verdict.Failed() {
			b.Errorf("%s: the verdict on a random list is %q", source.Name, r.Verdict)
		}
	}
}
