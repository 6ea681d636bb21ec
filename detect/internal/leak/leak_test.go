package leak

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

var gap = math.NaN()

// node is what a test's feature may know. Its numbers are 0 or 1, but for the noise.
type node struct{ spam, labelled, noise float64 }

// where returns x if the condition is 1, and otherwise y.
func where(condition, x, y float64) float64 {
	if condition == 1 {
		return x
	}
	return y
}

// leaksAmong draws 3,000 nodes, a tenth of them spam, and labels the given shares of the two classes.
func leaksAmong(t *testing.T, ofGood, ofSpam float64, categories int, value func(node) float64) bool {
	rng := rand.New(rand.NewPCG(1, 2))
	f := csr.Feature{Name: "x"}
	if categories > 0 {
		f.Categories = make([]string, categories)
	}
	var labels []signal.Label
	for u := range uint32(3000) {
		n := node{spam: where(float64(u%10), 1, 0), noise: rng.Float64()}
		if rng.Float64() < where(n.spam, ofSpam, ofGood) {
			n.labelled = 1
			labels = append(labels, signal.Label{Node: u, Value: n.spam, Confidence: 1})
		}
		f.Values = append(f.Values, value(n))
	}
	names, honest, err := Find(t.Context(), []csr.Feature{f}, labels, 1)
	if err != nil || len(names)+len(honest) != 1 {
		t.Fatalf("got %v, %d others and %v", names, len(honest), err)
	}
	return len(names) == 1
}

func TestLeaksAreToldFromStrongFeatures(t *testing.T) {
	for _, c := range []struct {
		name       string
		categories int
		value      func(node) float64
		// Whether it leaks beside a sample of both classes, a spam list, and labels on all nodes.
		sample, list, all bool
	}{
		{"the label, or 0", 0, func(n node) float64 { return n.spam * n.labelled }, true, true, true},
		// With labels on all nodes, the next is the very feature that "an AUC of 1" is.
		{"the label with noise", 0, func(n node) float64 { return n.spam*n.labelled + n.noise/2 }, true, true, false},
		{"most of the list", 0, func(n node) float64 { return n.spam * n.labelled * math.Ceil(n.noise-0.1) }, true, true, false},
		{"the label, or a score", 0, func(n node) float64 { return where(n.labelled, n.spam, n.noise) }, true, true, true},
		{"the label, or a guess", 0, func(n node) float64 { return where(n.labelled, n.spam, math.Round(n.noise)) }, true, false, true},
		{"filled in for the labelled", 0, func(n node) float64 { return where(n.labelled, n.noise, gap) }, true, true, false},
		{"filled in for the others", 0, func(n node) float64 { return where(n.labelled, gap, n.noise) }, true, true, false},
		{"filled in for labelled spam", 0, func(n node) float64 { return where(n.spam*n.labelled, n.noise, gap) }, true, true, true},
		{"filled in for half of it", 0, func(n node) float64 { return where(n.spam*n.labelled*math.Round(n.noise), 7, gap) }, true, true, false},
		{"kinds of listed spam", 4, func(n node) float64 { return where(n.spam*n.labelled, math.Ceil(3*n.noise), 0) }, true, true, true},
		{"reviewed or not", 2, func(n node) float64 { return n.labelled }, true, true, false},

		{"noise", 0, func(n node) float64 { return n.noise }, false, false, false},
		{"a constant", 0, func(node) float64 { return 1 }, false, false, false},
		{"an AUC of 1", 0, func(n node) float64 { return n.spam + n.noise/2 }, false, false, false},
		{"an AUC of 0.98", 0, func(n node) float64 { return 0.8*n.spam + n.noise }, false, false, false},
		{"known for little spam", 0, func(n node) float64 { return where(n.spam*math.Ceil(n.noise-0.1), gap, n.noise) }, false, false, false},
		{"a category of most spam", 2, func(n node) float64 { return n.spam * math.Ceil(n.noise-0.1) }, false, false, false},
		{"nearly a category a node", 5000, func(n node) float64 { return math.Floor(5000 * n.noise) }, false, false, false},
	} {
		got := [3]bool{leaksAmong(t, 0.3, 0.3, c.categories, c.value), leaksAmong(t, 0, 0.5, c.categories, c.value), leaksAmong(t, 1, 1, c.categories, c.value)}
		if want := [3]bool{c.sample, c.list, c.all}; got != want {
			t.Errorf("%s: got %v, want %v", c.name, got, want)
		}
	}
}

func TestRealFeaturesAreKept(t *testing.T) {
	for _, set := range []string{"news-audience", "tolokers", "reddit"} {
		path := func(file string) string { return realdata.Path(t, "labelled/"+set+"-"+file) }
		g, _, err := formats.Read(t.Context(), []string{path("links.csv.gz")}, formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		features, err := formats.ReadFeatures(t.Context(), path("features.csv.gz"), g.Names(), formats.ValueOptions{})
		if err != nil {
			t.Fatal(err)
		}
		truth, err := formats.ReadValues(t.Context(), path("labels.csv"), g.Names(), formats.ValueOptions{})
		if err != nil {
			t.Fatal(err)
		}
		rng := rand.New(rand.NewPCG(3, 4))
		for _, shares := range slices.Repeat([][2]float64{{1, 1}, {0.5, 0.5}, {0.05, 0.05}, {0, 1}, {0, 0.5}, {1, 0}, {0.01, 0.5}}, 3) {
			var labels []signal.Label
			for u, value := range truth.Value {
				if !math.IsNaN(value) && rng.Float64() < shares[int(value)] {
					labels = append(labels, signal.Label{Node: uint32(u), Value: value, Confidence: 1})
				}
			}
			if names, _, err := Find(t.Context(), features.Columns, labels, 1); names != nil || err != nil {
				t.Errorf("%s with %v of the good and the spam labels: %v, %v", set, shares, names, err)
			}
		}
	}
}
