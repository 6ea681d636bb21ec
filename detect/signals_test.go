package detect_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// randomProblem returns a graph whose links say nothing of its labels: every fourth node is
// spam, and every third has its label.
func randomProblem(n int) (p detect.Problem, truth []float64) {
	rng := rand.New(rand.NewPCG(1, 0))
	p.Graph = testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n) {
			for range rng.IntN(8) {
				v := (u + 1 + rng.Uint32N(uint32(n-1))) % uint32(n)
				b.Add(u, v)
				if rng.IntN(3) == 0 {
					b.Add(v, u)
				}
			}
		}
	})
	p.Labels, truth = unlabelled(n), make([]float64, n)
	for u := range n {
		if u%4 == 0 {
			truth[u] = 1
		}
		if u%3 == 0 {
			p.Labels[u] = truth[u]
		}
	}
	return p, truth
}

func named(t *testing.T, p detect.Problem, name func(u int) string) detect.Problem {
	names := make([]string, p.Graph.Nodes())
	for u := range names {
		names[u] = name(u)
	}
	p.Graph = must(csr.New(t.Context(), p.Graph.Out(), csr.TextNames(names), csr.Options{}))
	domains := must(formats.FindDomains(t.Context(), p.Graph.Names(), csr.Options{}))
	p.Domains, p.Suffixes = domains.Domain, domains.Suffix
	return p
}

// geometricMean returns that of 1 + value over some nodes, less 1, or 0 for no nodes.
func geometricMean(nodes []uint32, value func(v uint32) float64) float64 {
	var sum float64
	for _, v := range nodes {
		sum += math.Log1p(value(v)) / float64(len(nodes))
	}
	return math.Expm1(sum)
}

func TestSignalsFollowTheirDefinitions(t *testing.T) {
	const n, domains = 600, 70
	p, _ := randomProblem(n)
	p = named(t, p, func(u int) string { return fmt.Sprintf("h%d.site%d.%s", u, u%domains, []string{"com", "co.uk"}[u%2]) })
	p.Features = []csr.Feature{{Name: "number", Values: make([]float64, n)}}
	for u := range n {
		p.Features[0].Values[u] = float64(u * u)
	}
	r := must(detect.Scan(t.Context(), p, detect.Options{Damping: new(0.7), Exact: true}))
	reverse := must(rank.Solve(t.Context(), rank.Problem{Graph: p.Graph.Reverse(), Damping: new(0.7)}, rank.Options{})).Scores
	in, out := p.Graph.In(), p.Graph.Out()
	inDegree := func(v uint32) float64 { return float64(in.Degree(v)) }
	count := func(nodes []uint32, passes func(v uint32) bool) (sum float64) {
		for _, v := range nodes {
			if passes(v) {
				sum++
			}
		}
		return sum
	}
	isSpam := func(v uint32) bool { return p.Labels[v] == 1 }
	everyone := make([]uint32, n)
	for u := range everyone {
		everyone[u] = uint32(u)
	}
	for u := uint32(1); u < n; u += 21 { // none has a label
		want := map[string]float64{
			"reverse_pagerank":   n * reverse[u],
			"out_returned":       count(out.Row(u), func(v uint32) bool { return slices.Contains(out.Row(v), u) }) / float64(max(out.Degree(u), 1)),
			"out_mean_in_degree": geometricMean(out.Row(u), inDegree),
			"coupled_mean_in_degree": geometricMean(out.Row(u), func(v uint32) float64 {
				return geometricMean(in.Row(v), inDegree)
			}),
			"in_spam_density":      count(in.Row(u), isSpam) / (inDegree(u) + 1) / (count(everyone, isSpam) / n),
			"domain_size":          count(everyone, func(v uint32) bool { return v%domains == u%domains }),
			"suffix_size":          0.5,
			"cocited_spam_density": 0.1,
			"feature:number":       float64(u) / n,
		}
		linking := map[uint32]bool{}
		for _, v := range in.Row(u) {
			linking[v%domains] = true
			want["in_max_out_degree"] = max(want["in_max_out_degree"], float64(out.Degree(v)))
			want["feature:number:in_mean"] += float64(v) / n / inDegree(u)
			want["cocited_spam_density"] += count(out.Row(v), isSpam) / float64(out.Degree(v)+1) / (count(everyone, isSpam) / n) / inDegree(u)
		}
		delete(linking, u%domains)
		want["linking_domains"] = float64(len(linking))
		spam := count(everyone, func(v uint32) bool { return v%domains == u%domains && isSpam(v) })
		labelled := count(everyone, func(v uint32) bool { return v%domains == u%domains && v%3 == 0 })
		want["domain_spam_share"] = (spam + r.Validation.LabelRate) / (labelled + 1)

		for _, term := range must(detect.Explain(t.Context(), r, u)).Terms {
			// A signal that is stored in a byte is rounded by up to 4% at each of two steps.
			slack := 1e-6
			switch {
			case strings.Contains(term.Signal, "_degree"):
				slack = 0.08 * (1 + term.Value)
			case strings.Contains(term.Signal, "feature"):
				slack = (0.5+1.0/6)/32 + 1.0/255 // half of one of 32 steps, whose cuts move by a sixth, in a byte
			case strings.Contains(term.Signal, "returned"):
				slack = 0.01
			}
			if value, defined := want[term.Signal]; defined && math.Abs(term.Value-value) > slack {
				t.Errorf("node %d has a %s of %v, want %v", u, term.Signal, term.Value, value)
			}
			delete(want, term.Signal)
		}
		if len(want) > 0 {
			t.Fatalf("these signals are missing: %v", want)
		}
	}
}

// The links say nothing here, so all that a scan finds must come from the rest.
func TestNamesAndFeaturesAreLearntAndCited(t *testing.T) {
	const n = 1500
	blind, truth := randomProblem(n)
	feature := func(name string, categories []string, value func(u int) float64) detect.Problem {
		p := blind
		p.Features = []csr.Feature{{Name: name, Values: make([]float64, n), Categories: categories}}
		for u := range n {
			p.Features[0].Values[u] = value(u)
		}
		return p
	}
	// A few good nodes have none either, or its gaps would repeat the labels.
	traffic := func(u int) float64 {
		if truth[u] == 1 || u%37 == 0 {
			return math.NaN()
		}
		return float64(u % 7)
	}
	for reason, p := range map[string]detect.Problem{
		"low age":                            feature("age", nil, func(u int) float64 { return float64(u%7) + 1000*(1-truth[u]) }),
		"no traffic":                         feature("traffic", nil, traffic),
		"its registrar is common among spam": feature("registrar", make([]string, 20), func(u int) float64 { return float64(u % 20) }),
		"shares a domain with spam":          named(t, blind, func(u int) string { return fmt.Sprintf("h%04d.s%02d.com", u, u%40) }),
		"named like spam":                    named(t, blind, func(u int) string { return fmt.Sprintf("%s%04d.com", []string{"garden", "casino"}[int(truth[u])], u) }),
	} {
		r := must(detect.Scan(t.Context(), p, detect.Options{}))
		auc := must(metric.Rank(t.Context(), r.Scores, withheld(truth, p.Labels), metric.Options{})).AUC()
		if auc < 0.98 || r.Why(4) != reason {
			t.Errorf("the AUC is %v, and the reason %q; want %q", auc, r.Why(4), reason)
		}
	}
}

func TestNodesUnlikeTheLabelledOnesAreMarked(t *testing.T) {
	p, _ := randomProblem(3000)
	if r := must(detect.Scan(t.Context(), p, detect.Options{})); slices.Contains(r.Extrapolated, true) {
		t.Error("labels that are a fair sample leave nodes extrapolated")
	}
	for u := range p.Labels {
		if p.Graph.In().Degree(uint32(u)) < 5 {
			p.Labels[u] = math.NaN()
		}
	}
	r := must(detect.Scan(t.Context(), p, detect.Options{}))
	var alike, unlike [2]int // unmarked and marked
	for u, marked := range r.Extrapolated {
		place := 0
		if marked {
			place = 1
		}
		if degree := p.Graph.In().Degree(uint32(u)); degree >= 5 {
			alike[place]++
		} else if degree <= 2 && r.Reasons[u] != detect.Unknown {
			unlike[place]++
		}
	}
	if unlike[1] <= 20*unlike[0] || alike[0] <= 15*alike[1] {
		t.Errorf("unmarked and marked are %v of the nodes like the labelled ones, and %v of the others", alike, unlike)
	}
}
