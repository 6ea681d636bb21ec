package report

import (
	"bytes"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func render(t *testing.T, g *csr.Graph, labels []float64, threshold float64, source string) (*Report, []byte) {
	t.Helper()
	found := must(New(g, must(detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: labels}, detect.Options{})), threshold))
	var page bytes.Buffer
	if err := found.WriteHTML(&page, Options{Source: source, Version: "test"}); err != nil {
		t.Fatal(err)
	}
	return found, page.Bytes()
}

// renamedWeb returns a synthetic web in which name decides what each host is called.
func renamedWeb(t *testing.T, hosts int, name func(web generate.LabelledGraph, u uint32) string) (*csr.Graph, []float64) {
	web := must(generate.Web{Hosts: hosts, Leaks: 0.5, Lures: 12, Labelled: 0.2, Seed: 1}.Build(t.Context(), csr.Options{}))
	names := make([]string, hosts)
	for u := range names {
		names[u] = name(web, uint32(u))
	}
	return must(csr.New(t.Context(), web.Graph.Out(), csr.TextNames(names), csr.Options{})), web.Labels
}

func TestPageStaysSmall(t *testing.T) {
	// Each of these quotation marks takes five bytes in HTML.
	g, labels := renamedWeb(t, 4*maxSuspects, func(_ generate.LabelledGraph, u uint32) string {
		return strconv.Itoa(int(u)) + strings.Repeat(`"`, 1000)
	})
	found, page := render(t, g, labels, 0, strings.Repeat(`"`, 1<<20))
	if len(found.fresh) < 2*maxSuspects || len(found.result.Farms) < maxDrawings || len(page) > 5e6 {
		t.Errorf("%d suspects and %d farms take %d bytes", len(found.fresh), len(found.result.Farms), len(page))
	}
}

func TestPagesOfDegenerateGraphs(t *testing.T) {
	for want, g := range map[string]*csr.Graph{
		"0 nodes and 0 links":        testgraph.Of(0),
		"No farms":                   testgraph.Cycle(3),
		"No unlabelled node reaches": testgraph.Of(1),
		"2 farms":                    testgraph.Figure2(),
	} {
		_, page := render(t, g, nil, 0.5, "graph")
		text := string(page)
		if !strings.Contains(text, want) || !strings.Contains(text, "not a probability") || strings.Contains(text, "NaN") || strings.Contains(text, "ZgotmplZ") {
			t.Errorf("the page that should say %q is\n%s", want, page)
		}
	}
}
