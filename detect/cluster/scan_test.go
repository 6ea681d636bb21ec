package cluster

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// scanInParts returns the leader's result.
func scanInParts(ctx context.Context, path string, size int, p detect.Problem, opts detect.Options) (result detect.Result, err error) {
	err = simulate(size, func(processes *Group) error {
		g, err := Open(processes, path)
		if err != nil {
			return err
		}
		defer g.Close()
		part, err := g.Load(ctx, asStored)
		if err != nil {
			return err
		}
		r, err := Scan(ctx, part, p, opts)
		if processes.Leads() {
			result = r
		}
		return err
	})
	return result, err
}

// webProblem has names, confidences, and features of both kinds.
func webProblem(t *testing.T) detect.Problem {
	web, err := generate.Web{Hosts: 3000, Leaks: 1, Lures: 10, Labelled: 0.1, Seed: 1}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	domains, err := formats.FindDomains(t.Context(), web.Graph.Names(), csr.Options{})
	if err != nil || domains.Domain == nil {
		t.Fatalf("no domains: %v", err)
	}
	age, kind := csr.Feature{Name: "age"}, csr.Feature{Name: "kind", Categories: []string{"a", "b", "c"}}
	var confidence []float64
	for u, truth := range web.Truth {
		age.Values = append(age.Values, float64(u*7%10)-3*truth)
		kind.Values = append(kind.Values, float64(u%2)+truth)
		confidence = append(confidence, 1-float64(u%3)/4)
		if u%11 == 0 {
			age.Values[u], kind.Values[u] = math.NaN(), math.NaN()
		}
	}
	return detect.Problem{
		Graph: web.Graph, Labels: web.Labels, Confidence: confidence,
		Domains: domains.Domain, Suffixes: domains.Suffix, Features: []csr.Feature{age, kind},
	}
}

// Each signal is measured on the hidden labels, so equal measures show equal signals.
func TestScanHasTheSignalsOfOneProcess(t *testing.T) {
	both := webProblem(t)
	list := both
	list.Labels = slices.Clone(both.Labels)
	for u, label := range list.Labels {
		if label == 0 {
			list.Labels[u] = math.NaN()
		}
	}
	path := testgraph.File(t, both.Graph)
	for _, p := range []detect.Problem{both, list} {
		opts := detect.Options{Folds: 2, BaseRate: 0.1}
		want, err := detect.Scan(t.Context(), p, opts)
		if err != nil {
			t.Fatal(err)
		}
		got, err := scanInParts(t.Context(), path, 3, p, opts)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got.FarmOf, want.FarmOf) || len(want.Farms) == 0 || !slices.Equal(got.Bad, want.Bad) {
			t.Error("the farms or the labels differ")
		}
		if !slices.Equal(got.GroupOf, want.GroupOf) || !slices.Equal(got.BlockOf, want.BlockOf) || len(want.Groups) <= len(want.Farms) {
			t.Error("the leaky farms or the blocks differ")
		}
		if distance := floats.Distance(got.AntiTrustRank, want.AntiTrustRank, 1); distance > 2e-5 {
			t.Errorf("AntiTrustRank is %g away", distance)
		}
		if distance := floats.Distance(got.MRFLow, want.MRFLow, math.Inf(1)); distance > 0.02 {
			t.Errorf("the cut is %g away", distance)
		}
		alike := func(a, b detect.HeldOutScore) bool {
			return a.Node == b.Node && math.Abs(got.ModelScore(a.Node)-b.Score) < 0.1
		}
		if len(got.HeldOut) != len(got.Good)+len(got.Bad) || !slices.EqualFunc(got.HeldOut, want.HeldOut, alike) {
			t.Errorf("the held-out scores are %v, want %v", got.HeldOut, want.HeldOut)
		}
		for j, signal := range signalsOf(want) {
			tolerance := 1e-9
			switch name := signal.Name; {
			case strings.HasPrefix(name, "mrf"):
				continue // most of its values lie within its tolerance of each other
			case strings.HasPrefix(name, "feature:kind"):
				tolerance = 1e-3 // sums in another order break other ties
			case strings.Contains(name, "rank") || strings.HasSuffix(name, "_odds") || name == "spam_mass" || name == "rule":
				tolerance = 0.05 // another solver orders the ties differently
			}
			if auc := signalsOf(got)[j].AUC; math.Abs(auc-signal.AUC) > tolerance {
				t.Errorf("%s has an AUC of %v, and %v in one process", signal.Name, auc, signal.AUC)
			}
		}
		if distance := floats.Distance(got.Scores, want.Scores, 1) / float64(len(want.Scores)); distance > 0.03 {
			t.Errorf("the scores are %g apart on average", distance)
		}
	}
}

func TestScanWithoutLabelsHasTheScoresOfOneProcess(t *testing.T) {
	for _, p := range []detect.Problem{{Graph: webProblem(t).Graph}, {Graph: testgraph.Sites(3000, true, 1)}} {
		want, err := detect.Scan(t.Context(), p, detect.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := scanInParts(t.Context(), testgraph.File(t, p.Graph), 3, p, detect.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if distance := floats.Distance(got.Scores, want.Scores, 1) / float64(len(want.Scores)); distance > 1e-3 {
			t.Errorf("the scores are %g apart on average", distance)
		}
	}
}

func TestScanWalksFromLabelsThatOneProcessOwns(t *testing.T) {
	g := testgraph.Sites(3000, false, 2)
	p := detect.Problem{Graph: g, Labels: slices.Repeat([]float64{math.NaN()}, g.Nodes())}
	for u := range 60 {
		p.Labels[7*u] = float64(u % 2)
	}
	want, err := detect.Scan(t.Context(), p, detect.Options{Folds: 2})
	if err != nil {
		t.Fatal(err)
	}
	got, err := scanInParts(t.Context(), testgraph.File(t, g), 3, p, detect.Options{Folds: 2})
	if err != nil {
		t.Fatal(err)
	}
	if distance := floats.Distance(got.TrustRank, want.TrustRank, 1); distance > 2e-5 || got.Status != want.Status {
		t.Errorf("TrustRank is %g away, and the walks ended with %v", distance, got.Status)
	}
}

func TestScanLeavesOutAFeatureThatRepeatsTheLabels(t *testing.T) {
	p := webProblem(t)
	p.Features = slices.Insert(p.Features, 0, csr.Feature{Name: "verdict", Values: p.Labels})
	r, err := scanInParts(t.Context(), testgraph.File(t, p.Graph), 2, p, detect.Options{Folds: 2})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(r.LeakingFeatures, []string{"verdict"}) || !slices.Equal(r.Model.Features(), []string{"age", "kind"}) {
		t.Errorf("%v leak, and the model has %v", r.LeakingFeatures, r.Model.Features())
	}
}

func TestAModelKnowsAnUndirectedGraphInParts(t *testing.T) {
	directed := webProblem(t)
	undirected := directed
	undirected.Graph = testgraph.Build(directed.Graph.Nodes(), func(b *csr.Builder) {
		for u := range uint32(directed.Graph.Nodes()) {
			for _, v := range directed.Graph.Out().Row(u) {
				b.Add(u, v)
				b.Add(v, u)
			}
		}
	})
	fitted, err := scanInParts(t.Context(), testgraph.File(t, undirected.Graph), 3, undirected, detect.Options{Folds: 2})
	if err != nil {
		t.Fatal(err)
	}
	_, err = scanInParts(t.Context(), testgraph.File(t, directed.Graph), 3, directed, detect.Options{Model: fitted.Model})
	if err == nil || !strings.Contains(err.Error(), "fitted to an undirected graph") {
		t.Errorf("got the error %v", err)
	}
}

func signalsOf(r detect.Result) []evaluation.Signal {
	if r.Validation != nil {
		return r.Validation.Signals
	}
	return r.Recovery.Signals
}

func TestScanRefusesWhatNeedsOneProcess(t *testing.T) {
	p := webProblem(t)
	path := testgraph.File(t, p.Graph)
	for want, scan := range map[string]struct {
		detect.Problem
		detect.Options
	}{
		"an exact cut":      {p, detect.Options{Exact: true}},
		"1 labels for 3000": {detect.Problem{Labels: []float64{1}}, detect.Options{}},
	} {
		if _, err := scanInParts(t.Context(), path, 2, scan.Problem, scan.Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestScanResumesWithAnyNumberOfProcesses(t *testing.T) {
	p := webProblem(t)
	path, opts := testgraph.File(t, p.Graph), detect.Options{Folds: 2, Checkpoints: resume.Options{Dir: t.TempDir()}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Progress = func(stage string, _, _ int64) {
		if strings.HasPrefix(stage, "fold 2") {
			cancel()
		}
	}
	if _, err := scanInParts(ctx, path, 3, p, opts); !errors.Is(err, context.Canceled) {
		t.Fatalf("the first scan ended with %v", err)
	}
	opts.Progress = nil
	first, err := scanInParts(t.Context(), path, 2, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	var resumed []string
	opts.Checkpoints.Resumed = func(path string, _ int) {
		resumed = append(resumed, strings.TrimSuffix(filepath.Base(path), ".checkpoint"))
	}
	again, err := detect.Scan(t.Context(), p, opts)
	// Two PageRanks, the walk from the top nodes, the structures, the cut, and four walks for each fold and for all labels.
	if err != nil || len(resumed) != 3+1+1+3*4 || !slices.Equal(again.TrustRank, first.TrustRank) || !slices.Equal(again.MRFHigh, first.MRFHigh) {
		t.Errorf("one process resumed from %v, with the error %v", resumed, err)
	}
}

func TestScanFromCheckpointsIsTheSame(t *testing.T) {
	p, opts := webProblem(t), detect.Options{Folds: 2}
	want, err := detect.Scan(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	opts.Checkpoints.Dir = t.TempDir()
	for range 2 {
		got, err := detect.Scan(t.Context(), p, opts)
		if err != nil || !slices.Equal(got.Scores, want.Scores) || !reflect.DeepEqual(got.Groups, want.Groups) {
			t.Fatalf("the result differs, or the error is %v", err)
		}
	}

	refused := func(p detect.Problem, want string) {
		t.Helper()
		if _, err := detect.Scan(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	other := p
	other.Confidence = nil
	refused(other, "other labels")
	other = p
	other.Graph = p.Graph.Reverse()
	refused(other, "another graph")
	record := filepath.Join(opts.Checkpoints.Dir, "scan-structures.checkpoint")
	content, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	content[len(content)-10]++
	if err := os.WriteFile(record, content, 0o666); err != nil {
		t.Fatal(err)
	}
	refused(p, "damaged")
}
