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

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// These limits keep the page small.
const (
	maxDisputed = 100
	maxSignals  = 200
)

var (
	//go:embed page/page.html
	layout string
	//go:embed page/page.css
	style string

	// The page's one script is these parts in a row.
	//go:embed page/elements.js
	elementsScript string
	//go:embed page/tables.js
	tablesScript string
	//go:embed page/offline.js
	offlineScript string
	//go:embed page/served.js
	servedScript string
	//go:embed page/marks.js
	marksScript string
	//go:embed page/evidence.js
	evidenceScript string
	//go:embed page/list.js
	listScript string
	//go:embed page/review.js
	reviewScript string
)

// Options say what a page calls things, and which marks it starts from. All may be empty.
type Options struct {
	// Source names the graph, and Version that of the program.
	Source, Version string
	// Marks are those of earlier rounds of review, and MarksFile has those of sites outside the
	// graph too, as formats.ReadMarks gives both. The page's download starts with that file.
	Marks     map[uint32]formats.Mark
	MarksFile []byte
}

// page is what the template sees.
type page struct {
	*Report
	*detect.Result
	Options
	Graph     *csr.Graph
	Threshold float64

	Structures     []listedStructure
	StructureCount int
	// A page has either the number of its scan on a server, from 1, or an excerpt.
	Scan    int
	Excerpt *excerpt

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// WriteHTML writes the report as one page that needs no other file.
func (r *Report) WriteHTML(w io.Writer, opts Options) error {
	p := r.newPage(opts)
	p.Excerpt = r.excerpt(p.Structures)
	p.Excerpt.Marks, p.Excerpt.MarksFile = opts.Marks, opts.MarksFile
	return p.write(w)
}

// WriteServedHTML writes the same page for package review, which it asks for the nodes and the
// marks. The server numbers its scans from 1.
func (r *Report) WriteServedHTML(w io.Writer, opts Options, scan int) error {
	p := r.newPage(opts)
	p.Scan = scan
	return p.write(w)
}

func (r *Report) newPage(opts Options) page {
	script := `"use strict";` + "\n" + elementsScript + tablesScript + offlineScript + servedScript + marksScript + evidenceScript + listScript + reviewScript
	hash := sha256.Sum256([]byte(script))
	opts.Source = shorten(cmp.Or(opts.Source, "a graph"))
	p := page{
		Report: r, Result: &r.result, Options: opts, Graph: r.graph, Threshold: r.threshold,
		Style: template.CSS(style), Script: template.JS(script), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	p.Structures, p.StructureCount = r.listStructures()
	return p
}

func (p page) write(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"count":   human.Count[int],
		"count64": human.Count[int64],
		"plural":  human.Plural[int],
		"percent": human.Percent,
		"score":   human.Score,
	}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// HasCleared reports whether some suspects of the previous scan are none now.
func (p page) HasCleared() bool { return len(p.Changed(Cleared)) > 0 }

// Sentences returns those of Trust, which may name a feature, in printable form.
func (p page) Sentences() []string {
	sentences := p.Trust()
	for i, sentence := range sentences {
		sentences[i] = human.Printable(sentence)
	}
	return sentences
}

// DisputedRows returns the doubtful labels that matter most.
func (p page) DisputedRows() (rows []Row) {
	for _, u := range highest(p.Validation.Disputed, p.PageRank, maxDisputed) {
		rows = append(rows, p.Row(u))
	}
	return rows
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
