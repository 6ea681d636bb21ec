package bench

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
)

const splits = 3

var firstSeed = flag.Int("first-seed", 0, "split the real labels by this seed and the next two; try changes of the model on others than 0 to 2")

// knowledge is what a user might know of a graph.
type knowledge struct {
	name     string
	split    func(labelled.Classes) labelled.Split
	features bool
}

var kindsOfKnowledge = []knowledge{
	{name: "both", split: labelled.Classes.TwoFifths},
	{name: "hundred", split: func(c labelled.Classes) labelled.Split { return c.First(80, 20) }},
	{name: "blocklist", split: func(c labelled.Classes) labelled.Split {
		s := c.TwoFifths()
		s.Good = nil
		return s
	}},
	{name: "trusted", split: func(c labelled.Classes) labelled.Split {
		s := c.TwoFifths()
		s.Bad = nil
		return s
	}},
	{name: "features", split: labelled.Classes.TwoFifths, features: true},
}

// BenchmarkRealLabels shows a scan some of a graph's labels, and judges it on the others,
// beside one walk alone and a random forest.
func BenchmarkRealLabels(b *testing.B) {
	for _, known := range kindsOfKnowledge {
		b.Run(known.name, func(b *testing.B) {
			markdown.PrintHeader(fmt.Sprintf("%s: AUC (average precision) on the withheld labels, as means of %d splits", known.name, splits),
				"Graph", "`scan`", "One walk", "Forest")
			var rows [][]quality
			for _, source := range labelled.Sources {
				g := source.Read(b)
				if known.features && g.Features == nil {
					continue
				}
				rows = append(rows, known.measure(b, g))
				printQualities(source.Name, rows[len(rows)-1])
			}
			means := make([]quality, len(rows[0]))
			for _, row := range rows {
				for column, q := range row {
					means[column].add(q, len(rows))
				}
			}
			printQualities("Mean", means)
		})
	}
}

// quality is how well some scores order the withheld labels. It is zero if not measured.
type quality struct{ auc, averagePrecision float64 }

// add adds one of so many terms to a mean.
func (q *quality) add(term quality, terms int) {
	q.auc += term.auc / float64(terms)
	q.averagePrecision += term.averagePrecision / float64(terms)
}

func printQualities(name string, qualities []quality) {
	row := []string{name}
	for _, q := range qualities {
		row = append(row, fmt.Sprintf("%.4f (%.3f)", q.auc, q.averagePrecision))
		if q == (quality{}) {
			row[len(row)-1] = ""
		}
	}
	markdown.PrintRow(row...)
}

// measure returns a row of the table.
func (k knowledge) measure(b *testing.B, g labelled.Graph) []quality {
	if !k.features {
		g.Features = nil
	}
	var labels [][]float64
	var withheld [][]uint32
	for i := range splits {
		split := k.split(g.Shuffle(b, *firstSeed+i))
		labels, withheld = append(labels, split.Labels(g.Nodes())), append(withheld, split.Withheld)
	}
	judge := func(split int, scores []float64) quality {
		ranking := rankOn(b, withheld[split], scores, g.Truth)
		return quality{ranking.AUC(), ranking.AveragePrecision()}
	}
	var scan, walk, forest quality
	for i := range splits {
		r := scanLabelled(b, g, labels[i])
		scan.add(judge(i, r.Scores), splits)
		walk.add(judge(i, suspicionOfOneWalk(r)), splits)
	}
	for i, scores := range forestScores(b, g, labels) {
		forest.add(judge(i, scores), splits)
	}
	return []quality{scan, walk, forest}
}

// suspicionOfOneWalk is TrustRank turned round, or AntiTrustRank if no node is labelled good.
func suspicionOfOneWalk(r detect.Result) []float64 {
	if r.TrustRank == nil {
		return r.AntiTrustRank
	}
	return floats.ScaleTo(make([]float64, len(r.TrustRank)), -1, r.TrustRank)
}

// scanLabelled scans as the command does.
func scanLabelled(tb testing.TB, g labelled.Graph, labels []float64) detect.Result {
	p := detect.Problem{Graph: g.Graph, Labels: labels, Domains: g.Domains.Domain, Suffixes: g.Domains.Suffix, Features: g.Features}
	r, err := detect.Scan(tb.Context(), p, detect.Options{})
	check(tb, err)
	return r
}

// BenchmarkShuffledLabels deals 40% of the labels anew among their nodes, and fails unless
// the scan finds that it has learnt nothing.
func BenchmarkShuffledLabels(b *testing.B) {
	markdown.PrintHeader("What a scan says of shuffled labels", "Graph", "Its own AUC", "95% interval", "Verdict")
	for _, source := range labelled.Sources {
		g := source.Read(b)
		g.Features = nil
		shown := g.Shuffle(b, *firstSeed).TwoFifths()
		nodes := slices.Concat(shown.Good, shown.Bad)
		labels, values := shown.Labels(g.Nodes()), holdout.Pick(g.Truth, nodes)
		for i, j := range rand.New(rand.NewPCG(uint64(*firstSeed), 0)).Perm(len(nodes)) {
			labels[nodes[i]] = values[j]
		}
		r := scanLabelled(b, g, labels)
		v := r.Validation
		markdown.PrintRow(source.Name, fmt.Sprintf("%.3f", v.AUC), fmt.Sprintf("%.2f to %.2f", v.AUCInterval[0], v.AUCInterval[1]), r.Verdict.String())
		if !r.Verdict.Failed() {
			b.Errorf("%s: the verdict on shuffled labels is %q", source.Name, r.Verdict)
		}
	}
}
