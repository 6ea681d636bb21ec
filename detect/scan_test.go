package detect_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func scan(t *testing.T, g *csr.Graph, labels []float64, opts detect.Options) detect.Result {
	t.Helper()
	r, err := detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: labels}, opts)
	if err != nil || r.Status != krylov.Converged {
		t.Fatalf("status %v, error %v", r.Status, err)
	}
	if u := slices.IndexFunc(r.Scores, func(s float64) bool { return !(s >= 0 && s <= 1) }); u >= 0 {
		t.Fatalf("node %d scores %v", u, r.Scores[u])
	}
	if u := slices.IndexFunc(r.Reasons[:min(len(r.Reasons), 1e4)], func(r detect.Reason) bool { return r.String() == "" }); u >= 0 {
		t.Fatalf("node %d has no reason", u)
	}
	return r
}

func leakyWeb(t *testing.T, hosts int) generate.LabelledGraph {
	return must(generate.Web{Hosts: hosts, Leaks: 10, Lures: 20, Labelled: 0.25, Seed: 1}.Build(t.Context(), csr.Options{}))
}

func unlabelled(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

func TestValidationForetellsTheUnlabelledNodes(t *testing.T) {
	// A single split hides a third of the labels, so it needs three times the web.
	for folds, hosts := range map[int]int{5: 5000, 1: 15000} {
		web := leakyWeb(t, hosts)
		truth := withheld(web.Truth, web.Labels)
		r := scan(t, web.Graph, web.Labels, detect.Options{Folds: folds})
		auc, calibration := must(metric.Rank(t.Context(), r.Scores, truth, metric.Options{})).AUC(), must(metric.Calibrate(t.Context(), r.Scores, truth, metric.Options{}))
		if auc < 0.95 || math.Abs(auc-r.Validation.AUC) > 0.02 || calibration.Error > 0.03 || r.Validation.Folds != folds {
			t.Errorf("%d folds: AUC %v, reported as %v; calibration error %v", folds, auc, r.Validation.AUC, calibration.Error)
		}
	}
}

// If a node's own label reached its signals, even shuffled labels would be
// predicted perfectly.
func TestShuffledLabelsScoreAtChance(t *testing.T) {
	web := leakyWeb(t, 3000)
	var aucs []float64
	for seed := range uint64(6) {
		labels := slices.Clone(web.Labels)
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
		r := scan(t, web.Graph, labels, detect.Options{Folds: []int{5, 1}[seed%2]})
		aucs = append(aucs, r.Validation.AUC)
		if low := r.Validation.AUCInterval[0]; low > 0.5 {
			t.Errorf("seed %d: the interval starts at %v", seed, low)
		}
		if invented := len(r.Suspects(0.5)) - len(r.Bad); invented > 3 {
			t.Errorf("seed %d: shuffled labels gave %d suspects", seed, invented)
		}
	}
	if math.Abs(stat.Mean(aucs, nil)-0.5) > 0.05 || slices.Max(aucs) > 0.65 {
		t.Errorf("the AUCs are %v, want about 0.5", aucs)
	}
}

func TestRealLabelsWithheld(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 10 scans")
	}
	for _, c := range []struct {
		graph, labels string
		least         float64
	}{
		{"soc-sign-bitcoinotc.csv", "bitcoinotc-labels.csv", 0.98},
		{"news-links.csv", "news-labels.csv", 0.91},
	} {
		g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "labelled/"+c.graph)}, formats.Options{DropNegative: true})
		if err != nil {
			t.Fatal(err)
		}
		labels := must(formats.ReadValues(t.Context(), realdata.Path(t, "labelled/"+c.labels), g.Names(), formats.ValueOptions{})).Value
		var withheld, reported float64
		good, bad := holdout.Classes(labels, nil)
		for _, fold := range holdout.Deal(good, bad, 5, 2) {
			r := scan(t, g, holdout.Hide(labels, fold), detect.Options{})
			withheld += must(metric.Rank(t.Context(), holdout.Pick(r.Scores, fold), holdout.Pick(labels, fold), metric.Options{})).AUC() / 5
			reported += r.Validation.AUC / 5
		}
		t.Logf("%s: AUC %.4f on withheld labels, reported as %.4f", c.graph, withheld, reported)
		// The scan hides whole farms, and this test single labels, so the scan may report less.
		if withheld < c.least || reported > withheld || reported < withheld-0.03 {
			t.Errorf("%s: want an AUC of at least %v, reported as up to 0.03 less", c.graph, c.least)
		}
	}
}

func TestOnlyAGivenBaseRateMakesProbabilities(t *testing.T) {
	web := leakyWeb(t, 2000)
	if r := scan(t, web.Graph, web.Labels, detect.Options{}); r.Probability {
		t.Error("scores at an estimated base rate are called probabilities")
	}
	for _, rate := range []float64{0.01, 0.1} {
		r := scan(t, web.Graph, web.Labels, detect.Options{BaseRate: rate})
		var scores []float64
		for u, label := range web.Labels {
			if math.IsNaN(label) {
				scores = append(scores, r.Scores[u])
			}
		}
		if mean := stat.Mean(scores, nil); !r.Probability || math.Abs(mean-rate) > rate/3 {
			t.Errorf("at a base rate of %v the mean score is %v; called probabilities: %v", rate, mean, r.Probability)
		}
	}
}

func TestLabelsAndMissingEvidenceKeepNodesOffTheList(t *testing.T) {
	web := leakyWeb(t, 2000)
	n := web.Graph.Nodes()
	g := testgraph.Build(n+3, func(b *csr.Builder) { // with an isolated node and an isolated link
		for u := range uint32(n) {
			for _, v := range web.Graph.Out().Row(u) {
				b.Add(u, v)
			}
		}
		b.Add(uint32(n+1), uint32(n+2))
	})
	labels := slices.Concat(web.Labels, unlabelled(3))
	first := scan(t, g, labels, detect.Options{})
	mislabelled := slices.IndexFunc(first.Scores, func(s float64) bool { return s > 0.99 && s < 1 })
	labels[mislabelled] = 0

	r := scan(t, g, labels, detect.Options{BaseRate: 0.9})
	if !slices.Contains(r.Validation.Disputed, uint32(mislabelled)) || r.Scores[mislabelled] != 0 {
		t.Errorf("a spam node labelled good scores %v, with the reason %q", r.Scores[mislabelled], r.Reasons[mislabelled])
	}
	for u := n; u < n+3; u++ {
		if r.Reasons[u] != detect.Unknown || r.Scores[u] >= 0.5 {
			t.Errorf("unreached node %d scores %v, with the reason %q", u, r.Scores[u], r.Reasons[u])
		}
	}
	for _, u := range r.Suspects(0) {
		if labels[u] == 0 || int(u) >= n {
			t.Errorf("node %d is a suspect, with the reason %q", u, r.Reasons[u])
		}
	}
}

func TestRule(t *testing.T) {
	// 0 links to 1, which is dangling, and 2 to the closed pair of 3 and 4, which is no
	// suspect for that. 5 is isolated.
	g, none := testgraph.Of(6, [2]uint32{0, 1}, [2]uint32{2, 3}, [2]uint32{3, 4}, [2]uint32{4, 3}), math.NaN()
	const farm, trust, spam = "in a closed farm", "trust reaches it", "links to spam"
	for _, c := range []struct {
		labels   []float64
		reasons  []string
		suspects []uint32
	}{
		{nil, []string{"unknown", "unknown", "unknown", farm, farm, "unknown"}, nil},
		{unlabelled(6), []string{"unknown", "unknown", "unknown", farm, farm, "unknown"}, nil},
		{[]float64{0, none, none, none, 0, none}, []string{"labelled good", trust, "unknown", trust, "labelled good", "unknown"}, []uint32{}},
		{[]float64{none, 1, none, none, none, none}, []string{spam, "labelled spam", "unknown", farm, farm, "unknown"}, []uint32{0, 1}},
	} {
		r := scan(t, g, c.labels, detect.Options{})
		same := slices.EqualFunc(r.Reasons, c.reasons, func(r detect.Reason, s string) bool { return r.String() == s })
		if !same || r.Validation != nil || !slices.Equal(r.Suspects(0.5), c.suspects) {
			t.Errorf("labels %v: scores %.3f, reasons %q", c.labels, r.Scores, r.Reasons)
		}
	}
}

func TestDegenerateGraphs(t *testing.T) {
	const long = 20_000
	for name, g := range map[string]*csr.Graph{
		"empty": testgraph.Of(0), "one node": testgraph.Of(1), "only dangling nodes": testgraph.Of(40),
		"path": testgraph.Path(long), "cycle": testgraph.Cycle(long),
	} {
		n := g.Nodes()
		r := scan(t, g, nil, detect.Options{})
		if len(r.Scores) != n || len(r.Farms) > 0 || slices.ContainsFunc(r.Reasons, func(r detect.Reason) bool { return r != detect.Unknown }) {
			t.Errorf("%s without labels: %d scores, %d farms, suspects %v", name, len(r.Scores), len(r.Farms), r.Suspects(0))
		}
		labels := unlabelled(n)
		for i := range min(n, 30) {
			labels[i*n/min(n, 30)] = float64(i % 2)
		}
		// No walk leads from one label to the next, so no hidden node may be accused.
		if v := scan(t, g, labels, detect.Options{}).Validation; (v != nil) != (n >= 30) || v != nil && v.Ranking[0].Score >= 0.5 {
			t.Errorf("%s with labels: the validation is wrongly there or not, or accuses a node", name)
		}
	}
}

func TestThreadsDoNotChangeTheScores(t *testing.T) {
	web := leakyWeb(t, 2000)
	one, again, many := scan(t, web.Graph, web.Labels, detect.Options{Threads: 1}), scan(t, web.Graph, web.Labels, detect.Options{Threads: 1}),
		scan(t, web.Graph, web.Labels, detect.Options{Threads: 5})
	if !slices.Equal(one.Scores, again.Scores) || !slices.EqualFunc(one.Scores, many.Scores, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
		t.Error("the scores differ")
	}
}

func TestCancellationAtEveryStage(t *testing.T) {
	web := leakyWeb(t, 1000)
	p := detect.Problem{Graph: web.Graph, Labels: web.Labels}
	stages := map[string]bool{}
	must(detect.Scan(t.Context(), p, detect.Options{Folds: 2, Progress: func(stage string, _, _ int64) { stages[stage] = true }}))
	for target := range stages {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := detect.Scan(ctx, p, detect.Options{Folds: 2, Progress: func(stage string, _, _ int64) {
			if stage == target {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled during %q: error %v", target, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	g := testgraph.Path(2)
	for name, c := range map[string]struct {
		detect.Problem
		detect.Options
	}{
		"no graph":                {},
		"too few labels":          {Problem: detect.Problem{Graph: g, Labels: []float64{1}}},
		"label above 1":           {Problem: detect.Problem{Graph: g, Labels: []float64{0, 2}}},
		"too few entries":         {Problem: detect.Problem{Graph: g, Labels: []float64{0, 1}, Entries: []uint32{1}}},
		"negative confidence":     {Problem: detect.Problem{Graph: g, Labels: []float64{0, 1}, Confidence: []float64{1, -1}}},
		"too few domains":         {Problem: detect.Problem{Graph: g, Domains: []uint32{0}}},
		"domain beyond the nodes": {Problem: detect.Problem{Graph: g, Domains: []uint32{0, 1 << 31}}},
		"infinite feature":        {Problem: detect.Problem{Graph: g, Features: []csr.Feature{{Name: "a", Values: []float64{0, math.Inf(1)}}}}},
		"unknown category":        {Problem: detect.Problem{Graph: g, Features: []csr.Feature{{Name: "a", Values: []float64{0, 1}, Categories: []string{"x"}}}}},
		"features of one name":    {Problem: detect.Problem{Graph: g, Features: slices.Repeat([]csr.Feature{{Name: "a", Values: []float64{0, 1}}}, 2)}},
		"damping of 1":            {detect.Problem{Graph: g}, detect.Options{Damping: new(1.0)}},
		"base rate of 1":          {detect.Problem{Graph: g}, detect.Options{BaseRate: 1}},
		"too many folds":          {detect.Problem{Graph: g}, detect.Options{Folds: 11}},
	} {
		if _, err := detect.Scan(t.Context(), c.Problem, c.Options); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
