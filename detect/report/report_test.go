package report

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func render(t *testing.T, g *csr.Graph, labels []float64, threshold float64, source string) (*Findings, []byte) {
	t.Helper()
	found := Gather(g, must(detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: labels}, detect.Options{})), threshold, 0)
	var page bytes.Buffer
	if err := found.WritePage(&page, source, "test"); err != nil {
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
	g, labels := renamedWeb(t, 4*maxSuspects, func(_ generate.LabelledGraph, u uint32) string { return strconv.Itoa(int(u)) + strings.Repeat(`"`, 1000) })
	found, page := render(t, g, labels, 0, strings.Repeat(`"`, 1<<20))
	if len(found.Fresh) < 2*maxSuspects || len(found.Farms) < maxDrawings || len(page) > 5e6 {
		t.Errorf("%d suspects and %d farms take %d bytes", len(found.Fresh), len(found.Farms), len(page))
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

// Bad nodes score N(gap, 1) and good ones N(0, 1), so the true AUC is Φ(gap/√2).
func TestAUCIntervalCoversTheTruth(t *testing.T) {
	const draws = 400
	rng := rand.New(rand.NewPCG(1, 0))
	for _, size := range []int{20, 400} {
		for _, gap := range []float64{0, 1, 3} {
			covered, width, truth := 0, 0.0, (1+math.Erf(gap/2))/2
			scores, labels := make([]float64, size), make([]float64, size)
			for range draws {
				for u := range scores {
					labels[u] = float64(u % 2)
					scores[u] = gap*labels[u] + rng.NormFloat64()
				}
				low, high := AUCInterval(must(metric.Rank(t.Context(), scores, labels, metric.Options{})))
				width += (high - low) / draws
				if low <= truth && truth <= high {
					covered++
				}
			}
			if covered < 0.92*draws || width > 2.5/math.Sqrt(float64(size)) {
				t.Errorf("%d labels, AUC %.3f: %d of %d intervals cover it, with a mean width of %.3f", size, truth, covered, draws, width)
			}
		}
	}
}
