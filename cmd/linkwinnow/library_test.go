package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
)

// The calls are those of the README.
func TestAGoProgramGetsTheCommandsScores(t *testing.T) {
	g, _, err := formats.Read(t.Context(), []string{"../../examples/links.tsv"}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	labels, err := formats.ReadValues(t.Context(), "../../examples/labels.csv", g.Names(), formats.ValueOptions{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: labels.Value}, detect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var script strings.Builder
	script.WriteString("exec linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv\n")
	for u := uint32(0); int(u) < g.Nodes(); u += 10 {
		fmt.Fprintf(&script, "cell scores.tsv %s score %v\n", g.Names().Name(u), result.Scores[u])
		fmt.Fprintf(&script, "cell scores.tsv %s model_score %v\n", g.Names().Name(u), result.ModelScore(u))
	}
	runScripts(t, map[string]string{"scores": script.String()})
}
