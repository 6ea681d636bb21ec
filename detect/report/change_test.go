package report

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestChangeNeedsAClearMarginAndNoLabel(t *testing.T) {
	none := math.NaN()
	const weak, labelled = detect.Reason(signal.WeakEvidence), detect.Reason(signal.LabelledSpam)
	for name, c := range map[string]struct {
		before, now, labelBefore, cutoff float64
		reason                           detect.Reason
		want                             Change
	}{
		"rose across":            {0.1, 0.55, none, 0, weak, NewSuspect},
		"crept across":           {0.4, 0.6, none, 0, weak, Unchanged},
		"rose above":             {0.5, 0.99, none, 0, weak, Unchanged},
		"fell across":            {0.9, 0.45, none, 0, weak, Cleared},
		"fell below":             {0.49, 0.01, none, 0, weak, Unchanged},
		"became unknown":         {0.9, 0.1, none, 0, detect.Unknown, Cleared},
		"appeared clearly":       {none, 0.7, none, 0, weak, NewSuspect},
		"appeared barely":        {none, 0.55, none, 0, weak, Unchanged},
		"was under a low cut":    {none, 0.9, none, 0.2, weak, NewSuspect},
		"was under a high cut":   {none, 0.99, none, 0.6, weak, Unchanged},
		"is labelled":            {0.1, 1, none, 0, labelled, Unchanged},
		"was labelled":           {0, 0.9, 0, 0, weak, Unchanged},
		"was labelled undecided": {0.1, 0.9, 0.5, 0, weak, NewSuspect},
	} {
		outside := []int32{-1}
		r, err := New(testgraph.Path(1), detect.Result{
			Scores: []float64{c.now}, Reasons: []detect.Reason{c.reason}, PageRank: []float64{1}, FarmOf: outside, GroupOf: outside, BlockOf: outside,
		}, 0.5)
		if err != nil {
			t.Fatal(err)
		}
		if r.Change(0) != Unchanged || r.News() != nil || !math.IsNaN(r.PreviousScore(0)) {
			t.Errorf("a node that %s is news without Compare", name)
		}
		r.Compare(Previous{Scores: []float64{c.before}, Labels: []float64{c.labelBefore}, Cutoff: c.cutoff})
		if got := r.Change(0); got != c.want || !slices.Equal(r.Changed(c.want), []uint32{0}) || r.Findings()[0] != r.News()[0] {
			t.Errorf("a node that %s is %q, not %q, with the findings %q", name, got, c.want, r.Findings())
		}
	}
}
