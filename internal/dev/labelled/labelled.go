// Package labelled reads the public graphs with real labels on which detection is
// measured, and splits their labels into those that a scan is shown and those that judge it.
package labelled

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// orderScript prints the order in which NumPy shuffles.
//
//go:embed order.py
var orderScript string

// Source names a graph's files in the folder "labelled" of the public data.
type Source struct {
	Name                    string
	links, labels, features string
	reading                 formats.Options
}

var undirected = formats.Options{Undirected: true}

// Sources are the nine graphs.
var Sources = []Source{
	WebSpam,
	{"Bitcoin OTC", "soc-sign-bitcoinotc.csv", "bitcoinotc-labels.csv", "", formats.Options{DropNegative: true}},
	{"Bitcoin Alpha", "alpha-links.csv.gz", "alpha-labels.csv", "", formats.Options{}},
	{"News", "news-links.csv", "news-labels.csv", "", formats.Options{}},
	{"News audience", "news-audience-links.csv.gz", "news-audience-labels.csv", "news-audience-features.csv.gz", undirected},
	{"Tolokers", "tolokers-links.csv.gz", "tolokers-labels.csv", "tolokers-features.csv.gz", undirected},
	{"Reddit", "reddit-links.csv.gz", "reddit-labels.csv", "reddit-features.csv.gz", undirected},
	{"Weibo", "weibo-links.csv.gz", "weibo-labels.csv", "", formats.Options{}},
	{"YelpChi", "yelpchi-links.csv.gz", "yelpchi-labels.csv", "", formats.Options{}},
}

// WebSpam is a graph of hosts with labels of true web spam: the part of WEBSPAM-UK2006 in the Web Spam
// Challenge 2007, by Castillo et al. and their volunteers (CC BY-NC-SA 2.5).
var WebSpam = Source{"Web spam", "webspam-links.csv.gz", "webspam-labels.csv", "", formats.Options{}}

// Graph is a Source as the command would read it.
type Graph struct {
	*csr.Graph
	Domains  formats.Domains
	Features []csr.Feature // nil if it has none
	// Truth has each node's label, or NaN. Judged lists the labelled nodes that have a
	// link, in the order of their file.
	Truth  []float64
	Judged []uint32
}

// Read skips the test without the public data.
func (s Source) Read(tb testing.TB) Graph {
	ctx := tb.Context()
	path := func(name string) string { return realdata.Path(tb, "labelled/"+name) }
	g, _, err := formats.Read(ctx, []string{path(s.links)}, s.reading)
	check(tb, err)
	domains, err := formats.FindDomains(ctx, g.Names(), csr.Options{})
	check(tb, err)
	labels, err := formats.ReadValues(ctx, path(s.labels), g.Names(), formats.ValueOptions{})
	check(tb, err)
	read := Graph{Graph: g, Domains: domains, Truth: labels.Value}
	if s.features != "" {
		features, err := formats.ReadFeatures(ctx, path(s.features), g.Names(), formats.ValueOptions{})
		check(tb, err)
		read.Features = features.Columns
	}

	file, err := os.Open(path(s.labels))
	check(tb, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	check(tb, err)
	for _, row := range rows[1:] {
		if u, found := g.Names().Lookup(row[0]); found && g.In().Degree(u)+g.Out().Degree(u) > 0 {
			read.Judged = append(read.Judged, u)
		}
	}
	return read
}

// Arguments returns those with which the command reads the graph as Read does.
func (s Source) Arguments(tb testing.TB) []string {
	args := []string{realdata.Path(tb, "labelled/"+s.links)}
	if s.reading.Undirected {
		args = append(args, "--undirected")
	}
	if s.reading.DropNegative {
		args = append(args, "--negative", "drop")
	}
	return args
}

// Classes are the judged nodes of each class, in a random order.
type Classes struct{ Good, Bad []uint32 }

// Shuffle orders the judged nodes as NumPy does with a seed, so that a program in Python
// can be measured on the same splits. It skips the test without NumPy.
func (g Graph) Shuffle(tb testing.TB, seed int) (c Classes) {
	python := cmp.Or(os.Getenv("LINKWINNOW_PYTHON"), "python3")
	order, err := exec.CommandContext(tb.Context(), python, "-c", orderScript, strconv.Itoa(len(g.Judged)), strconv.Itoa(seed)).Output()
	if err != nil {
		tb.Skipf("the splits need a Python with NumPy, on PATH or in LINKWINNOW_PYTHON (%v)", err)
	}
	for field := range strings.FieldsSeq(string(order)) {
		i, err := strconv.Atoi(field)
		check(tb, err)
		if u := g.Judged[i]; g.Truth[u] > 0.5 {
			c.Bad = append(c.Bad, u)
		} else {
			c.Good = append(c.Good, u)
		}
	}
	return c
}

// Split is the nodes whose labels may be shown, and the others.
type Split struct {
	Classes
	Withheld []uint32
}

// First shows the first so many of each class.
func (c Classes) First(good, bad int) Split {
	return Split{Classes{c.Good[:good], c.Bad[:bad]}, slices.Concat(c.Good[good:], c.Bad[bad:])}
}

// TwoFifths shows 40% of each class.
func (c Classes) TwoFifths() Split { return c.First(2*len(c.Good)/5, 2*len(c.Bad)/5) }

// Labels returns the labels of a graph of n nodes in which only these are labelled.
func (c Classes) Labels(n int) []float64 {
	labels := slices.Repeat([]float64{math.NaN()}, n)
	for _, u := range c.Good {
		labels[u] = 0
	}
	for _, u := range c.Bad {
		labels[u] = 1
	}
	return labels
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
