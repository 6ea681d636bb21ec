package scan

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// BenchmarkFamilies fits a model to the labels alone, without each family of signals and with only it.
// It shows 40% of the labels, in the first split of bench's RealLabels.
func BenchmarkFamilies(b *testing.B) {
	header := []string{"Signals"}
	var without, alone [][]float64 // by graph, and then by family
	var all []float64
	for _, source := range labelled.Sources {
		header = append(header, source.Name)
		aucWith := refitting(b, source.Read(b))
		whole := aucWith(func(int) bool { return true })
		var gains, singles []float64
		for _, family := range signal.BuiltIn {
			var members []bool
			for _, other := range signal.BuiltIn {
				members = append(members, slices.Repeat([]bool{other.Name == family.Name}, len(other.Signals))...)
			}
			gains = append(gains, whole-aucWith(func(j int) bool { return !members[j] }))
			singles = append(singles, aucWith(func(j int) bool { return members[j] }))
		}
		all, without, alone = append(all, whole), append(without, gains), append(alone, singles)
	}
	printRow := func(name, format string, value func(graph int) float64) {
		row, mean := []string{name}, 0.0
		for graph := range all {
			row = append(row, fmt.Sprintf(format, value(graph)))
			mean += value(graph) / float64(len(all))
		}
		markdown.PrintRow(append(row, fmt.Sprintf(format, mean))...)
	}
	markdown.PrintHeader("The AUC that a family adds to all others", append(header, "Mean")...)
	for i, family := range signal.BuiltIn {
		printRow(family.Name, "%+.3f", func(graph int) float64 { return without[graph][i] })
	}
	markdown.PrintHeader("The AUC of a family alone", append(header, "Mean")...)
	for i, family := range signal.BuiltIn {
		printRow(family.Name, "%.3f", func(graph int) float64 { return alone[graph][i] })
	}
	printRow("all", "%.3f", func(graph int) float64 { return all[graph] })
}

// refitting scans a graph once. The function that it returns fits a model to some of that
// scan's signals, and gives its AUC on the withheld labels.
func refitting(b *testing.B, g labelled.Graph) func(keep func(place int) bool) float64 {
	ctx, split := b.Context(), g.Shuffle(b, 0).TwoFifths()
	p := Problem{Domains: g.Domains.Domain, Suffixes: g.Domains.Suffix}
	for u, label := range split.Labels(g.Nodes()) {
		if !math.IsNaN(label) {
			p.Labels = append(p.Labels, signal.Label{Node: uint32(u), Value: label, Confidence: 1})
		}
	}
	arcs := backend.New(shard.Whole(g.Graph), backend.Settings{Damping: option.DefaultDamping, LambdaNorm: 1})
	r, err := Run(ctx, arcs, p, Options{})
	if err != nil {
		b.Fatal(err)
	}
	withheld := make([]example, len(split.Withheld))
	for i, u := range split.Withheld {
		withheld[i].node = u
	}
	if err := (population{shard: arcs.Shard()}).readExamples(ctx, r.evidence, withheld, false); err != nil {
		b.Fatal(err)
	}
	builtIn := 0
	for _, family := range signal.BuiltIn {
		builtIn += len(family.Signals)
	}
	return func(keep func(int) bool) float64 {
		var samples []learn.Sample
		for _, x := range r.heldOut.examples {
			sample := x.Sample
			sample.Signals, sample.Weight = slices.Clone(x.Signals), 1
			for j := range sample.Signals {
				if j >= builtIn || !keep(j) {
					sample.Signals[j] = 0 // a model leaves out what is constant
				}
			}
			samples = append(samples, sample)
		}
		fitted, err := learn.Fit(ctx, samples, fewTrees, 0)
		if err != nil {
			b.Fatal(err)
		}
		scorer := fitted.Model.NewScorer(nil)
		var scores []float64
		for _, x := range withheld {
			scores = append(scores, scoreOf(scorer.Score([][]float64{x.Signals})[0], x.reached))
		}
		ranking, err := metric.Rank(ctx, scores, holdout.Pick(g.Truth, split.Withheld), metric.Options{})
		if err != nil {
			b.Fatal(err)
		}
		return ranking.AUC()
	}
}
