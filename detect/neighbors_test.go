package detect_test

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestExplainNamesTheStrongestEvidence(t *testing.T) {
	web := leakyWeb(t, 1000)
	g, domains := web.Graph, make([]uint32, web.Graph.Nodes())
	for u := range domains {
		domains[u] = uint32(u % 50)
	}
	r := must(detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: web.Labels, Domains: domains, Suffixes: domains}, detect.Options{Folds: 2}))
	for u := range uint32(100) {
		check := func(kind string, n detect.Neighbors, evidence func(v uint32) float64) {
			for label, got := range [][]uint32{n.Good, n.Bad} {
				var want []float64
				for v := range uint32(g.Nodes()) {
					if v != u && web.Labels[v] == float64(label) && evidence(v) > 0 {
						want = append(want, evidence(v))
					}
				}
				slices.Sort(want)
				slices.Reverse(want)
				if !slices.EqualFunc(got, want[:min(len(want), 20)], func(v uint32, w float64) bool {
					return v != u && web.Labels[v] == float64(label) && math.Abs(evidence(v)-w) < 1e-12
				}) {
					t.Fatalf("node %d: %s has %v for label %d, where the evidence is %v", u, kind, got, label, want)
				}
			}
		}
		shared := func(rows, back csr.Adjacency) func(uint32) float64 {
			return func(v uint32) (sum float64) {
				for _, w := range rows.Row(v) {
					if slices.Contains(rows.Row(u), w) {
						sum += 1 / float64(back.Degree(w)+1)
					}
				}
				return sum
			}
		}
		x := must(detect.Explain(t.Context(), r, u))
		check("CoCited", x.CoCited, shared(g.In(), g.Out()))
		check("Coupled", x.Coupled, shared(g.Out(), g.In()))
		check("SameDomain", x.SameDomain, func(v uint32) float64 {
			if domains[v] == domains[u] {
				return 1
			}
			return 0
		})
		if len(x.FromBad)-1 != distance(g.In(), u, web.Labels, 1) || len(x.ToGood)-1 != distance(g.Out(), u, web.Labels, 0) {
			t.Fatalf("node %d: the paths %v and %v are not the shortest", u, x.FromBad, x.ToGood)
		}
	}
}

func TestExplainSaysWhenItGivesUpOnAPath(t *testing.T) {
	const n = 40_000
	labels := slices.Repeat([]float64{math.NaN()}, n)
	labels[n-1] = 1
	r := scan(t, testgraph.Path(n), labels, detect.Options{})
	if x := must(detect.Explain(t.Context(), r, 0)); x.ToBad != nil || x.NoneWithin.ToBad == 0 || x.NoneWithin.ToBad >= n-1 || x.NoneWithin.FromBad != 0 {
		t.Errorf("far from spam, the path has %d nodes, and there is none within %+v", len(x.ToBad), x.NoneWithin)
	}
	if x := must(detect.Explain(t.Context(), r, n-100)); len(x.ToBad) != 100 || x.NoneWithin.ToBad != 0 {
		t.Errorf("99 links from spam, the path has %d nodes, and there is none within %+v", len(x.ToBad), x.NoneWithin)
	}
}
