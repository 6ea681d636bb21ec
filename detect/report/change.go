package report

import (
	"fmt"
	"math"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// clearMargin is how far a score must move, across the threshold, to be news. Another seed
// or a few changed links seldom move it that far.
const clearMargin = 0.3

// Previous is an earlier scan, by the nodes of the present graph. A node beyond the end of
// a slice has no score, or no label.
type Previous struct {
	// Scores is NaN for a node that the earlier scan lacks, or that was unknown to it.
	Scores []float64
	// Labels is NaN for a node that had none.
	Labels []float64
	// Cutoff is the most that a node without a score may have scored: the lowest score of
	// a table that has only the highest rows, and otherwise 0.
	Cutoff float64
}

// Change is what has become of a node since an earlier scan.
type Change uint8

// A node that has a label, or had one, is always Unchanged.
const (
	Unchanged Change = iota
	// NewSuspect is a suspect whose earlier score was below the threshold, and clearly lower.
	NewSuspect
	// Cleared is a former suspect whose score has clearly fallen.
	Cleared
)

// String returns "new", "cleared", or nothing.
func (c Change) String() string {
	switch c {
	case NewSuspect:
		return "new"
	case Cleared:
		return "cleared"
	default:
		return ""
	}
}

// Compare sets the earlier scan that Change, Changed, PreviousScore and News refer to. Both scans
// are seen from the report's threshold. Call it before the report is shared between goroutines.
func (r *Report) Compare(previous Previous) {
	r.previous, r.queue = &previous, sync.OnceValue(r.makeQueue)
}

// PreviousScore returns a node's earlier score, or NaN.
func (r *Report) PreviousScore(u uint32) float64 {
	if r.previous == nil || int(u) >= len(r.previous.Scores) {
		return math.NaN()
	}
	return r.previous.Scores[u]
}

// Change says whether a node's score has crossed the threshold by a clear margin. It is
// Unchanged without Compare.
func (r *Report) Change(u uint32) Change {
	if r.previous == nil {
		return Unchanged
	}
	before, now := r.PreviousScore(u), r.result.Scores[u]
	if math.IsNaN(before) {
		// The node must be a clear suspect on its own, and clearly above what it may have had.
		if now < r.threshold+min(clearMargin, 1-r.threshold)/2 {
			return Unchanged
		}
		before = r.previous.Cutoff
	}
	if math.Abs(now-before) < clearMargin || r.everLabelled(u) {
		return Unchanged
	}
	isSuspect := nodeset.Listed(r.unlabelledSuspects, u)
	switch {
	case isSuspect && before < r.threshold:
		return NewSuspect
	case !isSuspect && now < before && r.PreviousScore(u) >= r.threshold:
		return Cleared
	}
	return Unchanged
}

// everLabelled reports whether a node has a label in either scan. A label of 0.5 counts as none.
func (r *Report) everLabelled(u uint32) bool {
	if labels := r.previous.Labels; int(u) < len(labels) && (labels[u] < 0.5 || labels[u] > 0.5) {
		return true
	}
	spared := nodeset.Listed(r.result.Spared, u)
	return spared || r.result.Reasons[u].IsLabel()
}

// Changed returns the nodes with some Change, in node order.
func (r *Report) Changed(c Change) []uint32 {
	if r.previous == nil && c != Unchanged {
		return nil
	}
	return par.Select(0, len(r.result.Scores), func(u uint32) bool { return r.Change(u) == c })
}

// News returns a few sentences on what has changed. It is nil without Compare.
func (r *Report) News() []string {
	if r.previous == nil {
		return nil
	}
	sentences := []string{"Since the previous scan, no node has clearly become a suspect or ceased to be one."}
	if added, cleared := len(r.Changed(NewSuspect)), len(r.Changed(Cleared)); added+cleared > 0 {
		sentences[0] = fmt.Sprintf("Since the previous scan: %s, and %s cleared.", human.Plural(added, "new suspect"), human.Count(cleared))
	}
	if cutoff := r.previous.Cutoff; cutoff >= r.threshold {
		sentences = append(sentences, fmt.Sprintf("The previous table has no score below %s, so a suspect that it lacks may be an old one, and is not called new.", human.Score(cutoff)))
	}
	return sentences
}
