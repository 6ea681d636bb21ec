package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // the page's template, style and script
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// These limits keep the page under 5 MB whatever the graph.
const (
	maxSuspects  = 2000
	maxDisputed  = 100
	maxSignals   = 200
	maxNameBytes = 200
	// maxFieldBytes is the room for the whole names of the nodes that can be marked.
	maxFieldBytes = 1 << 20

	runnersUp = 100 // shown when few nodes reach the threshold
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Options say what a page calls things. Both may be empty.
type Options struct {
	// Source names the graph, and Version that of the program.
	Source, Version string
}

// page is what the template sees.
type page struct {
	*Report
	*detect.Result
	Options
	Graph     *csr.Graph
	Threshold float64

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// WriteHTML writes the report as one page.
func (r *Report) WriteHTML(w io.Writer, opts Options) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"count":   human.Count[int],
		"count64": human.Count[int64],
		"percent": human.Percent,
		"score":   human.Score,
	}).Parse(layout)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(script))
	opts.Source = shorten(cmp.Or(opts.Source, "a graph"))
	return t.Execute(w, page{
		Report: r, Result: &r.result, Options: opts, Graph: r.graph, Threshold: r.threshold,
		Style: template.CSS(style), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	})
}

func shorten(text string) string {
	text = human.Printable(text)
	if len(text) > maxNameBytes {
		return strings.ToValidUTF8(text[:maxNameBytes], "") + "…"
	}
	return text
}

// Name returns a node's name as the page shows it.
func (p page) Name(u uint32) string { return shorten(p.Graph.Names().Name(u)) }

// Relative returns a walk's probability as a multiple of the average node's.
func (p page) Relative(probability float64) string {
	return human.Relative(probability, p.Graph.Nodes())
}

// Sentences returns those of Trust, which may name a feature, in printable form.
func (p page) Sentences() []string {
	sentences := p.Trust()
	for i, sentence := range sentences {
		sentences[i] = human.Printable(sentence)
	}
	return sentences
}

// row is a node in a table of the page.
type row struct {
	Name, Reason      string
	Score, PageRank   float64
	InLinks, OutLinks int
	Extrapolated      bool
	// Structure is such as "farm 3", or empty.
	Structure string
	// Field is the whole name as a field of a CSV file, in base 64. It is empty if the node
	// cannot be marked.
	Field string
}

func (p page) rows(nodes []uint32) []row {
	rows := make([]row, len(nodes))
	for i, u := range nodes {
		rows[i] = row{
			Name: p.Name(u), Reason: shorten(p.Why(u)), Score: p.Scores[u], PageRank: p.PageRank[u],
			InLinks: p.Graph.In().Degree(u), OutLinks: p.Graph.Out().Degree(u),
			Extrapolated: p.extrapolated(u), Structure: p.Structure(u),
		}
	}
	return rows
}

// SuspectRows returns the unlabelled suspects and, if they are few, the nodes that came nearest.
func (p page) SuspectRows() []row {
	nodes := p.Leads(min(max(len(p.fresh), runnersUp), maxSuspects), false)
	rows, room := p.rows(nodes), maxFieldBytes
	for i, u := range nodes {
		if field := rule.LabelField(p.Graph.Names().Name(u), true); len(field) <= room {
			rows[i].Field = base64.RawURLEncoding.EncodeToString([]byte(field))
			room -= len(field)
		}
	}
	return rows
}

// DisputedRows returns the doubtful labels that matter most.
func (p page) DisputedRows() []row {
	return p.rows(highest(p.Validation.Disputed, p.PageRank, maxDisputed))
}

// signalRow is a signal with its bar, which runs from chance to its AUC, in percent.
type signalRow struct {
	evaluation.Signal
	From, Length string
}

// SignalRows returns the signals that vary, the most telling first.
func (p page) SignalRows() []signalRow {
	var signals []evaluation.Signal
	if p.Validation != nil {
		signals = p.Validation.Signals
	} else {
		signals = p.Recovery.Signals
	}
	var rows []signalRow
	for _, s := range bySeparation(signals) {
		if (s.AUC != 0.5 || s.Weight != 0) && len(rows) < maxSignals {
			s.Name = shorten(s.Name)
			rows = append(rows, signalRow{s, fmt.Sprintf("%.1f", 100*min(s.AUC, 0.5)), fmt.Sprintf("%.1f", 100*math.Abs(s.AUC-0.5))})
		}
	}
	return rows
}
