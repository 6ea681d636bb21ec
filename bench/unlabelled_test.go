package bench

import (
	"fmt"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// BenchmarkWithoutLabels scans graphs that have real labels, shows the scan none of them, and judges
// it on all. The rule's constants were chosen on every other label of the web spam, from the first.
func BenchmarkWithoutLabels(b *testing.B) {
	markdown.PrintHeader("Real spam without labels", "Graph", "Labels", "Spam", "AUC", "Average precision", "Spam that is suspect", "Good nodes that are suspect")
	printRow := func(name string, judged []uint32, scores, truth []float64) {
		ranking := rankOn(b, judged, scores, truth)
		all, suspects := ranking.Total(), ranking.At(0.5)
		markdown.PrintRow(name, human.Count(len(judged)), percent(float64(all.Bad)/float64(len(judged))),
			fmt.Sprintf("%.3f", ranking.AUC()), fmt.Sprintf("%.3f", ranking.AveragePrecision()),
			percent(float64(suspects.Bad)/float64(all.Bad)), percent(float64(suspects.Good)/float64(all.Good)))
	}
	web := labelled.WebSpam.Read(b)
	scores := scanWithoutLabels(b, web.Graph).Scores
	var halves [2][]uint32
	for i, u := range web.Judged {
		halves[i%2] = append(halves[i%2], u)
	}
	printRow(labelled.WebSpam.Name, web.Judged, scores, web.Truth)
	printRow("the half that chose the constants", halves[0], scores, web.Truth)
	printRow("the other half", halves[1], scores, web.Truth)
	for _, source := range labelled.Sources[1:] {
		g := source.Read(b)
		printRow(source.Name, g.Judged, scanWithoutLabels(b, g.Graph).Scores, g.Truth)
	}
}
