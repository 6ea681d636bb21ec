package detect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
)

// distance relaxes every arc until nothing changes, and returns the fewest links
// from start to another node with the label, or -1.
func distance(rows csr.Adjacency, start uint32, labels []float64, label float64) int {
	far := rows.Nodes()
	hops := slices.Repeat([]int{far}, rows.Nodes())
	hops[start] = 0
	least := far
	for changed := true; changed; {
		changed = false
		for u := range hops {
			for _, v := range rows.Row(uint32(u)) {
				if hops[u]+1 < hops[v] {
					hops[v], changed = hops[u]+1, true
					if labels[v] == label {
						least = min(least, hops[v])
					}
				}
			}
		}
	}
	if least == far {
		return -1
	}
	return least
}

func TestExplanationsAddUp(t *testing.T) {
	web := leakyWeb(t, 1000)
	g, r := web.Graph, scan(t, web.Graph, web.Labels, detect.Options{BaseRate: 0.05})
	for u := range uint32(300) {
		x := must(detect.Explain(t.Context(), r, u))
		sum := x.Start
		for _, term := range x.Terms {
			sum += term.Adds
			if term.Reason.String() == "" {
				t.Fatalf("node %d: the term %+v has no meaning", u, term)
			}
		}
		if x.Terms != nil && math.Abs(learn.Probability(sum)-x.FromLinks) > 1e-12 || !r.Reasons[u].IsLabel() && x.FromLinks != r.Scores[u] {
			t.Fatalf("node %d scores %v; its explanation gives %v from log-odds of %v", u, r.Scores[u], x.FromLinks, sum)
		}
		if len(x.FromGood)-1 != distance(g.In(), u, web.Labels, 0) || len(x.ToBad)-1 != distance(g.Out(), u, web.Labels, 1) {
			t.Fatalf("node %d: the paths %v and %v are not the shortest", u, x.FromGood, x.ToBad)
		}
		walk := slices.Compact(slices.Concat(x.FromGood, []uint32{u}, x.ToBad))
		for i, v := range walk[1:] {
			if !slices.Contains(g.Out().Row(walk[i]), v) {
				t.Fatalf("node %d: %v does not follow the links", u, walk)
			}
		}
		if !r.Reasons[u].IsLabel() {
			bad, good := float64(len(x.In.Bad)), float64(len(x.In.Good))
			want := (bad + r.Validation.LabelRate) / (bad + good + 1)
			if i := slices.IndexFunc(x.Terms, func(t detect.Term) bool { return t.Signal == "in_spam_share" }); i >= 0 && math.Abs(x.Terms[i].Value-want) > 1e-12 {
				t.Fatalf("node %d: the share is %v, but its neighbours give %v", u, x.Terms[i].Value, want)
			}
		}
	}
	if _, err := detect.Explain(t.Context(), r, 1000); err == nil {
		t.Error("a node beyond the graph was explained")
	}
	why := r.Why(0)
	r.DropEvidence()
	if _, err := detect.Explain(t.Context(), r, 0); err == nil || r.Why(0) != why {
		t.Errorf("without its evidence the result gives the error %v and the reason %q, which was %q", err, r.Why(0), why)
	}
}
