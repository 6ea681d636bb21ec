// Package report presents the result of a scan to a person: the findings that
// the terminal digest and the page share, and the page itself.
package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// Findings is a scan's result as seen from one threshold.
type Findings struct {
	detect.Result
	Graph     *csr.Graph
	Threshold float64

	// Suspects are at or above the threshold, and Fresh are those without a label.
	Suspects, Fresh []uint32
	// Judged are the nodes that have no label and that some evidence reaches.
	Judged  []uint32
	Unknown int

	// Ranked are the farms by the PageRank that they hold, highest first.
	Ranked       []Farm
	FarmNodes    int
	FarmPageRank float64
}

// Farm sums up one of Result.Farms.
type Farm struct {
	Index    int
	PageRank float64
	Hub      uint32 // the member with the most PageRank
	Suspects int
}

// FarmNumber returns how the farm with the given index is shown.
func FarmNumber(index int) int { return index + 1 }

// Gather draws the findings from a result.
func Gather(g *csr.Graph, r detect.Result, threshold float64, threads int) *Findings {
	f := &Findings{Result: r, Graph: g, Threshold: threshold, Suspects: r.Suspects(threshold), Fresh: []uint32{}, Ranked: make([]Farm, len(r.Farms))}
	f.Unknown = par.Count(threads, len(r.Reasons), func(u uint32) bool { return r.Reasons[u] == detect.Unknown })
	f.Judged = par.Select(threads, len(r.Reasons), func(u uint32) bool { return r.Reasons[u] != detect.Unknown && !r.Reasons[u].IsLabel() })
	par.Each(threads, len(r.Farms), func(_, i int) {
		hub := slices.MaxFunc(r.Farms[i].Nodes, func(u, v uint32) int { return cmp.Compare(r.PageRank[u], r.PageRank[v]) })
		f.Ranked[i] = Farm{Index: i, PageRank: r.Farms[i].Mass(r.PageRank), Hub: hub}
	})
	for i, farm := range r.Farms {
		f.FarmNodes += len(farm.Nodes)
		f.FarmPageRank += f.Ranked[i].PageRank
	}
	for _, u := range f.Suspects {
		if !r.Reasons[u].IsLabel() {
			f.Fresh = append(f.Fresh, u)
		}
		if i := r.FarmOf[u]; i >= 0 {
			f.Ranked[i].Suspects++
		}
	}
	slices.SortStableFunc(f.Ranked, func(a, b Farm) int { return cmp.Compare(b.PageRank, a.PageRank) })
	return f
}

// Highest returns the k of the nodes with the highest values, highest first.
func Highest(nodes []uint32, values []float64, k int) []uint32 {
	if len(nodes) == 0 || k <= 0 {
		return nil
	}
	return table.Table{Len: len(values), Rows: nodes}.Top(k, values, 0).Rows
}

// Score writes a score with three decimals, rounded down so that none looks
// certain, or looks as if it reached a threshold, unless it does.
func Score(score float64) string { return fmt.Sprintf("%.3f", math.Floor(score*1000+1e-9)/1000) }

// Relative writes a walk's probability as a multiple of the average node's.
func (f *Findings) Relative(probability float64) string {
	if x := probability * float64(f.Graph.Nodes()); x < 100 {
		return fmt.Sprintf("%.1f", x)
	}
	return human.Number(math.Round(probability * float64(f.Graph.Nodes())))
}

// SuspectsSentence says how many nodes reach the threshold.
func (f *Findings) SuspectsSentence() string {
	fresh, known := len(f.Fresh), len(f.Suspects)-len(f.Fresh)
	switch {
	case fresh == 0 && known == 0:
		return fmt.Sprintf("No node scores %v or more.", f.Threshold)
	case fresh == 0:
		return fmt.Sprintf("No node scores %v or more, besides the %s labelled spam.", f.Threshold, human.Count(known))
	case known == 0:
		return fmt.Sprintf("%s with a score of %v or more.", human.Plural(fresh, "suspect"), f.Threshold)
	}
	return fmt.Sprintf("%s with a score of %v or more, besides the %s labelled spam.", human.Plural(fresh, "new suspect"), f.Threshold, human.Count(known))
}

// FarmsSentence says how much of the graph lies in farms.
func (f *Findings) FarmsSentence() string {
	if len(f.Farms) == 0 {
		return "No farms (a farm is a group that no link leaves)."
	}
	return fmt.Sprintf("%s (closed: no link leaves one) with %s of the nodes and %s of all PageRank.", human.Plural(len(f.Farms), "farm"),
		human.Percent(float64(f.FarmNodes)/float64(f.Graph.Nodes())), human.Percent(f.FarmPageRank))
}
