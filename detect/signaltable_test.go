package detect_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
)

// signalRows returns the names of a scan's signals, and each node's row.
func signalRows(t *testing.T, p detect.Problem, opts detect.Options) (names []string, rows [][]float64) {
	signals := must(detect.Signals(t.Context(), must(detect.Scan(t.Context(), p, opts)), detect.SignalOptions{}))
	return signals.Names, slices.Collect(slices.Chunk(must(signals.Rows(t.Context(), 0, p.Graph.Nodes())), len(signals.Names)))
}

// sameRow allows for the error of the walks, which depends on what other walks share their passes.
func sameRow(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-4*(1+math.Abs(x)) })
}

// namedProblem is randomProblem with domains of two hosts, and a feature of categories.
func namedProblem(t *testing.T, n int) detect.Problem {
	p, _ := randomProblem(n)
	kind := csr.Feature{Name: "kind", Categories: []string{"a", "b", "c", "d", "e"}}
	for u := range n {
		kind.Values = append(kind.Values, float64(u%5))
	}
	p.Features = []csr.Feature{kind}
	return named(t, p, func(u int) string { return fmt.Sprintf("h%d.site%d.example", u, u%(n/2)) })
}

func TestARowDoesNotDependOnItsOwnLabel(t *testing.T) {
	p := namedProblem(t, 420)
	p.Entries = make([]uint32, len(p.Labels))
	entry := []uint32{0, 12, 24, 36}
	for _, u := range entry {
		p.Entries[u] = 1
	}
	few := p
	few.Labels = keep(p.Labels, 6, 6)
	model := must(detect.Scan(t.Context(), p, detect.Options{})).Model
	for name, c := range map[string]struct {
		problem detect.Problem
		opts    detect.Options
		nodes   []uint32
		label   float64
	}{
		"an entry is flipped under one split":    {p, detect.Options{Folds: 1, Exact: true}, entry, 0},
		"a label is flipped under a saved model": {p, detect.Options{Model: model, Exact: true}, []uint32{3}, 1},
		"a label is removed under the rule":      {few, detect.Options{Exact: true}, []uint32{3}, math.NaN()},
	} {
		names, before := signalRows(t, c.problem, c.opts)
		c.problem.Labels = labelling(c.problem.Labels, c.nodes, c.label)
		_, after := signalRows(t, c.problem, c.opts)
		for _, u := range c.nodes {
			if !sameRow(before[u], after[u]) {
				t.Errorf("%s: the row of node %d went from\n%v to\n%v", name, u, before[u], after[u])
			}
		}
		if slices.EqualFunc(before, after, sameRow) || !slices.Contains(names, "feature:kind:spam_share") {
			t.Errorf("%s: no other row changed, or the feature is not among %v", name, names)
		}
	}
}

func TestNoSignalPredictsRandomLabelsOrWhoHasOne(t *testing.T) {
	const nodes = 1500
	p, rng := namedProblem(t, nodes), rand.New(rand.NewPCG(2, 0))
	p.Labels = unlabelled(nodes)
	hasLabel := make([]float64, nodes)
	for _, u := range rng.Perm(nodes)[:nodes/2] {
		p.Labels[u], hasLabel[u] = float64(rng.IntN(2)), 1
	}
	p.Features = append(p.Features, csr.Feature{Name: "verdict", Values: p.Labels})
	names, rows := signalRows(t, p, detect.Options{Folds: 1})
	for j, name := range names {
		column := make([]float64, nodes)
		for u := range column {
			column[u] = rows[u][j]
		}
		// The standard error of these AUCs is at most 0.021.
		for _, outcomes := range [][]float64{p.Labels, hasLabel} {
			if auc := must(metric.Rank(t.Context(), column, outcomes, metric.Options{})).AUC(); !(math.Abs(auc-0.5) < 0.08) || strings.Contains(name, "verdict") {
				t.Errorf("%s has an AUC of %v", name, auc)
			}
		}
	}
}

func TestSignalsOfKnownValueAndRefusals(t *testing.T) {
	p, _ := randomProblem(200)
	r := must(detect.Scan(t.Context(), detect.Problem{Graph: p.Graph}, detect.Options{}))
	signals := must(detect.Signals(t.Context(), r, detect.SignalOptions{}))
	for u := range uint32(200) {
		row := must(signals.Rows(t.Context(), u, 1))
		degree, pageRank := row[slices.Index(signals.Names, "in_degree")], row[slices.Index(signals.Names, "pagerank")]
		if trust := row[slices.Index(signals.Names, "trustrank")]; trust != 0 {
			t.Fatalf("without labels, node %d has the TrustRank %v", u, trust)
		}
		if degree != float64(p.Graph.In().Degree(u)) || math.Abs(pageRank-200*r.PageRank[u]) > 1e-4 {
			t.Fatalf("node %d has the in-degree %v and the PageRank %v", u, degree, pageRank)
		}
	}
	if _, err := signals.Rows(t.Context(), 199, 2); err == nil {
		t.Error("there is a row past the last node")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := detect.Signals(cancelled, r, detect.SignalOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, the error is %v", err)
	}
	r.DropEvidence()
	if _, err := detect.Signals(t.Context(), r, detect.SignalOptions{}); err == nil {
		t.Error("there are signals without evidence")
	}
}

func TestModelScoresGiveTheValidation(t *testing.T) {
	p, _ := randomProblem(420)
	for folds, hidden := range map[int][2]int{0: {140, 140}, 1: {44, 49}} {
		r := scan(t, p.Graph, p.Labels, detect.Options{Folds: folds})
		var scores, labels []float64
		for u, label := range p.Labels {
			switch score := r.ModelScore(uint32(u)); {
			case math.IsNaN(label) && score != r.Scores[u]:
				t.Fatalf("the unlabelled node %d has %v, not its score", u, score)
			case !math.IsNaN(label) && !math.IsNaN(score):
				scores, labels = append(scores, score), append(labels, label)
			}
		}
		if auc := must(metric.Rank(t.Context(), scores, labels, metric.Options{})).AUC(); auc != r.Validation.AUC || len(scores) < hidden[0] || len(scores) > hidden[1] {
			t.Errorf("with Folds %d, %d labelled nodes give an AUC of %v, and the validation %v", folds, len(scores), auc, r.Validation.AUC)
		}
	}
	if r := scan(t, p.Graph, keep(p.Labels, 3, 3), detect.Options{}); !math.IsNaN(r.ModelScore(r.Bad[0])) {
		t.Errorf("without a model, a labelled node has %v", r.ModelScore(r.Bad[0]))
	}
}
