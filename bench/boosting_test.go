package bench

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// BenchmarkBoostingOnSignals shows the command 40% of a graph's labels, and trains scikit-learn's
// boosting on the signals that it writes. Both are judged on the other labels.
func BenchmarkBoostingOnSignals(b *testing.B) {
	const mostLoss = 0.02
	python, found := findPython(b, "sklearn, pandas")
	if !found {
		b.Skip("it needs scikit-learn and pandas")
	}
	markdown.PrintHeader(fmt.Sprintf("AUC on the withheld labels, as means of %d splits", splits), "Graph", "`scan`", "Boosting", "Boosting with the defaults")
	for _, source := range labelled.Sources {
		g, dir := source.Read(b), b.TempDir()
		labels, signals, scores := filepath.Join(dir, "labels.csv"), filepath.Join(dir, "signals.tsv"), filepath.Join(dir, "scores.tsv")
		var aucs [3]float64
		for i := range splits {
			split := g.Shuffle(b, *firstSeed+i).TwoFifths()
			shown := table.Table{Len: g.Nodes(), Rows: slices.Concat(split.Good, split.Bad), Columns: []table.Column{
				table.Names("node", g.Names()), table.Floats("label", g.Truth),
			}}
			check(b, table.WriteFile(b.Context(), labels, shown, table.Options{}))
			linkwinnow(b, append([]string{"scan", "--labels", labels, "--signals", signals, "-o", scores}, source.Arguments(b)...)...)
			for column, values := range parseRows(b, execute(b, python, "testdata/boosting.py", signals, scores).stdout) {
				aucs[column] += rankOn(b, split.Withheld, values, g.Truth).AUC() / splits
			}
		}
		markdown.PrintRow(source.Name, fmt.Sprintf("%.3f", aucs[0]), fmt.Sprintf("%.3f", aucs[1]), fmt.Sprintf("%.3f", aucs[2]))
		if aucs[1] < aucs[0]-mostLoss {
			b.Errorf("%s: boosting is more than %v below the scan", source.Name, mostLoss)
		}
	}
}
