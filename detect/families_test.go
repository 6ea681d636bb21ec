package detect

import (
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
)

// families sorts the built-in signals by a pattern of their names, as docs/scan.md does.
var families = []struct{ name, pattern string }{
	{"walks from the labels", `(relative_)?(reverse_|forward_)?(anti)?trustrank|spam_mass|(forward|reverse)_spam_odds`},
	{"the cut", `mrf_.*`},
	{"labels nearby", `(in|out|cocited|coupled)_(spam|good)_.*`},
	{"farms and blocks", `farm.*|leaky_farm|dense_block`},
	{"names", `(domain|suffix|name)_.*|linking_domains`},
	{"own shape", `(reverse_)?pagerank(_per_link)?|(in|out)_(degree|weight|returned)|degree_ratio`},
	{"neighbours' shape", `(in|out|cocited|coupled)_(mean|max|min)_.*`},
}

// membersOf marks the signals whose whole names match a pattern.
func membersOf(pattern string) (members []bool) {
	whole := regexp.MustCompile("^(" + pattern + ")$")
	for _, s := range catalogue {
		members = append(members, whole.MatchString(s.name))
	}
	return members
}

func TestEverySignalIsInOneFamily(t *testing.T) {
	counts := make([]int, len(catalogue))
	for _, family := range families {
		for j, member := range membersOf(family.pattern) {
			if member {
				counts[j]++
			}
		}
	}
	for j, count := range counts {
		if count != 1 {
			t.Errorf("%s is in %d families", catalogue[j].name, count)
		}
	}
}

// BenchmarkFamilies fits the model again without each family of signals, and with it alone.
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
		for _, family := range families {
			members := membersOf(family.pattern)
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
	for i, family := range families {
		printRow(family.name, "%+.3f", func(graph int) float64 { return without[graph][i] })
	}
	markdown.PrintHeader("The AUC of a family alone", append(header, "Mean")...)
	for i, family := range families {
		printRow(family.name, "%.3f", func(graph int) float64 { return alone[graph][i] })
	}
	printRow("all", "%.3f", func(graph int) float64 { return all[graph] })
}

// refitting scans a graph once. The function that it returns fits a model to some of that
// scan's signals, and gives its AUC on the withheld labels.
func refitting(b *testing.B, g labelled.Graph) func(keep func(signal int) bool) float64 {
	ctx, split := b.Context(), g.Shuffle(b, 0).TwoFifths()
	r, err := Scan(ctx, Problem{Graph: g.Graph, Labels: split.Labels(g.Nodes()), Domains: g.Domains.Domain, Suffixes: g.Domains.Suffix}, Options{})
	if err != nil {
		b.Fatal(err)
	}
	withheld := make([]example, len(split.Withheld))
	for i, u := range split.Withheld {
		withheld[i].node = u
	}
	if err := r.evidence.readExamples(ctx, withheld); err != nil {
		b.Fatal(err)
	}
	return func(keep func(int) bool) float64 {
		var samples []learn.Sample
		for _, x := range r.heldOut.examples {
			x.Signals = slices.Clone(x.Signals)
			for j := range x.Signals {
				if !keep(j) {
					x.Signals[j] = 0 // a model leaves out what is constant
				}
			}
			samples = append(samples, x.Sample)
		}
		fitted, err := learn.Fit(ctx, samples, 0)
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
