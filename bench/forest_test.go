package bench

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
)

var withForest = flag.Bool("forest", true, "compare the scan on real labels with scikit-learn's random forest")

// forestScores returns every node's score by testdata/forest.py, for each set of labels.
// It returns none without scikit-learn.
func forestScores(tb testing.TB, g labelled.Graph, labels [][]float64) [][]float64 {
	if !*withForest {
		return nil
	}
	python, found := findPython(tb, "sklearn")
	if !found {
		return nil
	}
	var arcs, features [][]float64
	out := g.Out()
	for u := range uint32(g.Nodes()) {
		for i, v := range out.Row(u) {
			weight := 1.0
			if out.Weights != nil {
				weight = out.Weights[out.Offsets[u]+int64(i)]
			}
			arcs = append(arcs, []float64{float64(u), float64(v), weight})
		}
		var row []float64
		for _, feature := range g.Features {
			row = append(row, feature.Values[u])
		}
		features = append(features, row)
	}
	featuresPath := "none"
	if g.Features != nil {
		featuresPath = writeRows(tb, features)
	}
	run := execute(tb, python, "testdata/forest.py", writeRows(tb, arcs), featuresPath, writeRows(tb, labels))
	return parseRows(tb, run.stdout)
}

// parseRows reads lines of numbers.
func parseRows(tb testing.TB, text string) (rows [][]float64) {
	for line := range strings.Lines(text) {
		var row []float64
		for field := range strings.FieldsSeq(line) {
			x, err := strconv.ParseFloat(field, 64)
			check(tb, err)
			row = append(row, x)
		}
		rows = append(rows, row)
	}
	return rows
}

// writeRows writes numbers as numpy.loadtxt reads them.
func writeRows(tb testing.TB, rows [][]float64) (path string) {
	var text bytes.Buffer
	for _, row := range rows {
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(row), "[]"))
	}
	path = filepath.Join(tb.TempDir(), "rows.txt")
	check(tb, os.WriteFile(path, text.Bytes(), 0o666))
	return path
}
