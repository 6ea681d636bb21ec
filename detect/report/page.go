package report

import (
	"crypto/sha256"
	_ "embed" // the page's template, style and script
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// These limits keep the page under 5 MB whatever the graph.
const (
	maxSuspects  = 2000
	maxDisputed  = 100
	maxFarms     = 50
	maxDrawings  = 6
	maxNameBytes = 200

	runnersUp = 20 // shown when no node reaches the threshold
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// page is what the template sees.
type page struct {
	*Findings
	Source, Version string

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// WritePage writes one HTML page that needs no other file and no network. Source
// names the graph, and version the program.
func (f *Findings) WritePage(w io.Writer, source, version string) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"count":      human.Count[int],
		"count64":    human.Count[int64],
		"percent":    human.Percent,
		"score":      Score,
		"farmNumber": FarmNumber,
	}).Parse(layout)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(script))
	return t.Execute(w, page{
		Findings: f, Source: shorten(source), Version: version,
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

// row is a node in a table of the page.
type row struct {
	Name              string
	Score, PageRank   float64
	Reason            detect.Reason
	InLinks, OutLinks int
	Farm              int // its number, or 0
}

func (p page) rows(nodes []uint32) []row {
	rows := make([]row, len(nodes))
	for i, u := range nodes {
		rows[i] = row{
			Name: p.Name(u), Score: p.Scores[u], PageRank: p.PageRank[u], Reason: p.Reasons[u],
			InLinks: p.Graph.In().Degree(u), OutLinks: p.Graph.Out().Degree(u),
		}
		if farm := int(p.FarmOf[u]); farm >= 0 {
			rows[i].Farm = FarmNumber(farm)
		}
	}
	return rows
}

// SuspectRows returns the unlabelled suspects or, if there are none, the nodes that came nearest.
func (p page) SuspectRows() []row {
	if len(p.Fresh) == 0 {
		return p.rows(Highest(p.Judged, p.Scores, runnersUp))
	}
	return p.rows(Highest(p.Fresh, p.Scores, maxSuspects))
}

// DisputedRows returns the doubtful labels that matter most.
func (p page) DisputedRows() []row {
	return p.rows(Highest(p.Validation.Disputed, p.PageRank, maxDisputed))
}

// TopFarms returns the farms that the page lists.
func (p page) TopFarms() []Farm { return p.Ranked[:min(len(p.Ranked), maxFarms)] }

// FarmBar returns the length of a farm's bar, in percent.
func (p page) FarmBar(f Farm) string { return fmt.Sprintf("%.1f", 100*f.PageRank/p.Ranked[0].PageRank) }

// signalRow is a signal with its bar, which runs from chance to its AUC, in percent.
type signalRow struct {
	detect.Signal
	From, Length string
}

// SignalRows returns the signals, the most telling first.
func (p page) SignalRows() []signalRow {
	var rows []signalRow
	for _, s := range bySeparation(p.Validation.Signals) {
		rows = append(rows, signalRow{s, fmt.Sprintf("%.1f", 100*min(s.AUC, 0.5)), fmt.Sprintf("%.1f", 100*math.Abs(s.AUC-0.5))})
	}
	return rows
}
