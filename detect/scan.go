package detect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// MinLabels is how many good and how many bad labels Scan needs to fit a model.
const MinLabels = 10

const bytesPerNode = 128

// Problem is a graph and what is known of its nodes.
type Problem struct {
	Graph *csr.Graph
	// Labels has one entry a node: 1 is bad, 0 is good, and NaN is no label. Values
	// between are soft labels, but 0.5 counts as none. It may be nil.
	Labels []float64
	// Confidence weighs each label. Nil means 1 for all.
	Confidence []float64
}

// Options are the settings of Scan.
type Options struct {
	// BaseRate is the share of spam expected among all nodes. Set it when the
	// labels oversample spam, as most do; 0 means the share among the labels.
	BaseRate float64
	// Folds is the number of parts in which the labels are hidden in turn. Each
	// costs one run of every method, and a last run uses all labels. 1 hides a
	// single third, if that holds MinLabels of each class. 0 means 5, or 1 when
	// the graph is large and the labels are many.
	Folds int
	// Seed chooses the folds.
	Seed uint64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Result is the outcome of Scan. Unless said otherwise a slice has one entry a node.
type Result struct {
	// Scores run from 0 to 1. They are probabilities of spam if Validation is set.
	Scores  []float64
	Reasons []Reason
	// Validation says how far the model can be trusted. It is nil when the labels
	// were too few, and the rule made the scores.
	Validation *Validation
	// Status is Converged unless a walk fell short of its tolerance.
	Status krylov.Status

	// What the single methods give with all labels; nil without the labels they need.
	PageRank, TrustRank, AntiTrustRank, SpamMass, MRFLow, MRFHigh []float64

	// Farms lists the closed subsets, and FarmOf gives each node's index in it, or -1.
	Farms  []farm.Farm
	FarmOf []int32

	// Good and Bad list the nodes labelled below and above 0.5.
	Good, Bad []uint32

	evidence *evidence
	model    *model // nil when the rule made the scores
	examples []example
}

// scanner holds what all the passes of one scan share.
type scanner struct {
	Problem
	Options
	good, bad []uint32
	prior     float64 // the mean label
	farms     []farm.Farm
	farmOf    []int32
	status    krylov.Status
}

// Scan scores every node. The same problem and options give the same result.
func Scan(ctx context.Context, p Problem, opts Options) (Result, error) {
	s, err := newScanner(ctx, p, opts)
	if err != nil {
		return Result{}, err
	}
	r := Result{Farms: s.farms, FarmOf: s.farmOf, Good: s.good, Bad: s.bad}
	if s.learns() {
		if err := s.learn(ctx, &r); err != nil {
			return Result{}, err
		}
	}
	r.evidence, err = s.gather(ctx, s.Labels, s.Progress)
	if err != nil {
		return Result{}, err
	}
	dense := &r.evidence.dense
	r.PageRank, r.TrustRank, r.AntiTrustRank = dense[pageRank], dense[trustRank], dense[antiTrustRank]
	r.SpamMass, r.MRFLow, r.MRFHigh = dense[spamMass], dense[mrfLow], dense[mrfHigh]
	r.Status = s.status
	if err := r.scoreAll(ctx); err != nil {
		return Result{}, err
	}
	return r, nil
}

func newScanner(ctx context.Context, p Problem, opts Options) (*scanner, error) {
	if err := cmp.Or(p.validate(), opts.validate()); err != nil {
		return nil, err
	}
	n := p.Graph.Nodes()
	if err := mem.Check("the scan", bytesPerNode*int64(n)); err != nil {
		return nil, err
	}
	if slices.Contains(p.Labels, 0.5) { // It takes no side, so no fold would hide it.
		p.Labels = slices.Clone(p.Labels)
		for u, label := range p.Labels {
			if label == 0.5 {
				p.Labels[u] = math.NaN()
			}
		}
	}
	s := &scanner{Problem: p, Options: opts, status: krylov.Converged}
	s.good, s.bad = holdout.Classes(p.Labels, p.Confidence)
	var total float64
	for _, u := range slices.Concat(s.good, s.bad) {
		s.prior, total = s.prior+p.confidence(u)*p.Labels[u], total+p.confidence(u)
	}
	s.prior /= total
	found, err := farm.Solve(ctx, farm.Problem{Graph: p.Graph}, farm.Options{SkipStationary: true, Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return nil, err
	}
	s.farms, s.farmOf = found.Farms, found.Membership(n)
	return s, nil
}

func (p Problem) validate() error {
	switch {
	case p.Graph == nil:
		return option.ErrNoGraph
	case p.Labels != nil && len(p.Labels) != p.Graph.Nodes():
		return fmt.Errorf("there are %d labels for %d nodes", len(p.Labels), p.Graph.Nodes())
	case p.Confidence != nil && len(p.Confidence) != len(p.Labels):
		return fmt.Errorf("there are %d confidences for %d labels", len(p.Confidence), len(p.Labels))
	}
	for u, label := range p.Labels {
		if label < 0 || label > 1 {
			return fmt.Errorf("node %s has the label %v; labels run from 0 to 1", p.Graph.Names().Name(uint32(u)), label)
		}
		if c := p.confidence(uint32(u)); !math.IsNaN(label) && !(c >= 0 && c <= math.MaxFloat64) {
			return fmt.Errorf("node %s has the confidence %v; it must be finite and not negative", p.Graph.Names().Name(uint32(u)), c)
		}
	}
	return nil
}

func (o Options) validate() error {
	switch {
	case !(o.BaseRate >= 0 && o.BaseRate < 1):
		return fmt.Errorf("the base rate is %v; it must be above 0 and below 1", o.BaseRate)
	case o.Folds < 0 || o.Folds > MinLabels:
		return fmt.Errorf("there can be from 1 to %d folds, not %d", MinLabels, o.Folds)
	}
	return nil
}

func (p Problem) confidence(u uint32) float64 {
	if p.Confidence == nil {
		return 1
	}
	return p.Confidence[u]
}

// class returns 1 for a node labelled bad, -1 for one labelled good, and otherwise 0.
func (p Problem) class(u uint32) int {
	switch {
	case p.Labels == nil || !(p.confidence(u) > 0):
	case p.Labels[u] > 0.5:
		return 1
	case p.Labels[u] < 0.5:
		return -1
	}
	return 0
}

func (s *scanner) learns() bool { return min(len(s.good), len(s.bad)) >= MinLabels }

// Suspects returns the nodes whose score is at least the threshold, in node
// order. It never includes a node that is labelled good, with whatever
// confidence, or Unknown.
func (r Result) Suspects(threshold float64) []uint32 {
	if r.evidence == nil {
		return nil
	}
	labels := r.evidence.Labels
	return par.Select(r.evidence.Threads, len(r.Scores), func(u uint32) bool {
		return r.Scores[u] >= threshold && r.Reasons[u] != Unknown && !(labels != nil && labels[u] < 0.5)
	})
}
