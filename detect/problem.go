package detect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// MinLabels is how many labels of a class Scan needs to learn from it.
const MinLabels = scan.MinLabels

// Problem is a graph and what is known of its nodes. Its slices are nil or have one
// entry a node.
type Problem struct {
	Graph *csr.Graph
	// Reversed says that the graph's arcs were turned round, as formats.Options.Reverse does.
	// A model remembers that, and whether the graph was undirected, and refuses a graph that differs.
	Reversed bool
	// Labels has one entry a node: 1 is bad, 0 is good, and NaN is no label. Values
	// between are soft labels, but 0.5 counts as none. It may be nil.
	Labels []float64
	// Confidence weighs each label. Nil means 1 for all.
	Confidence []float64
	// Entries says which labels came together. Labelled nodes with the same number above 0
	// were labelled by one entry of a list, such as a domain or a wildcard, and 0 means that
	// a node was labelled on its own. formats.ReadLabels gives them as EntryOf. It may be nil.
	Entries []uint32
	// Domains and Suffixes number each node's registered domain and public suffix from
	// 0, as formats.FindDomains does. With them the names of hosts or URLs give signals too, and
	// links within a domain do not make a farm. If both are nil, Scan finds them for a graph
	// from formats.Read. Set them for a graph that you built, and for cluster.Scan.
	Domains, Suffixes []uint32
	// Features are the caller's own facts about the nodes, at most 200. They and their
	// means over a node's neighbours join the signals of a model, unless they repeat the labels.
	Features []csr.Feature

	soughtDomains bool // by seekDomains
}

// Options are the settings of Scan.
type Options struct {
	// BaseRate is the share of spam among the unlabelled nodes, if it is known. It makes the
	// scores probabilities. 0 means a cautious estimate.
	BaseRate float64
	// Folds is the number of parts in which the labels are hidden in turn. Each
	// costs one run of every method, and a last run uses all labels. 1 hides a
	// single third, if that holds MinLabels of each class. 0 means 5, or 1 when
	// the graph is large and the labels are many.
	Folds int
	// Seed chooses the folds.
	Seed uint64
	// Damping is the probability that a walk follows a link. Nil means 0.85.
	Damping *float64
	// LambdaNorm sets the cut's lambda, as in mrf.NormalizedLambda. 0 means 1.
	LambdaNorm float64
	// Exact asks for the exact cut, and walks with an L1 error of 1e-9. Otherwise the
	// cut's scores are within 0.01 and the walks within 1e-5, which is all that the
	// signals need.
	Exact bool
	// Model, when set, is tested on the labels and scores the nodes, and nothing is fitted. The problem
	// needs labels of the classes, and the features, that the model was fitted with.
	// Damping and LambdaNorm are then the model's.
	Model *Model
	// Checkpoints, if they name a folder, make the scan save each walk, the cut and the farms
	// as they are finished. The same call after a kill goes on from there. A folder of another
	// graph, other labels, or another Damping, LambdaNorm or Exact is refused.
	Checkpoints resume.Options
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// seekDomains fills in the domains and suffixes, if the caller gave none and the graph can find them.
func (p *Problem) seekDomains(ctx context.Context, opts csr.Options) (err error) {
	finder, names := p.Graph.DomainFinder(), p.Graph.Names()
	p.soughtDomains = p.Domains == nil && p.Suffixes == nil && (finder != nil || names.Numeric())
	if p.soughtDomains && finder != nil {
		p.Domains, p.Suffixes, err = finder.FindDomains(ctx, names, opts)
	}
	return err
}

// validate checks all but the Graph, given the names of its nodes.
func (p Problem) validate(names *csr.Names, threads int) error {
	switch {
	case p.Labels != nil && len(p.Labels) != names.Len():
		return fmt.Errorf("there are %d labels for %d nodes", len(p.Labels), names.Len())
	case p.Confidence != nil && len(p.Confidence) != len(p.Labels):
		return fmt.Errorf("there are %d confidences for %d labels", len(p.Confidence), len(p.Labels))
	case p.Entries != nil && len(p.Entries) != len(p.Labels):
		return fmt.Errorf("there are %d entry numbers for %d labels", len(p.Entries), len(p.Labels))
	}
	for _, u := range par.Select(threads, len(p.Labels), func(u uint32) bool { return !math.IsNaN(p.Labels[u]) }) {
		label := p.Labels[u]
		if label < 0 || label > 1 {
			return fmt.Errorf("node %s has the label %v; labels run from 0 to 1", names.Name(u), label)
		}
		if c := p.confidence(u); !(c >= 0 && c <= math.MaxFloat64) {
			return fmt.Errorf("node %s has the confidence %v; it must be finite and not negative", names.Name(u), c)
		}
	}
	return cmp.Or(validateGrouping("domains", p.Domains, names.Len()), validateGrouping("suffixes", p.Suffixes, names.Len()), p.validateFeatures(names))
}

func validateGrouping(kind string, numbers []uint32, n int) error {
	switch {
	case numbers != nil && len(numbers) != n:
		return fmt.Errorf("there are %d %s for %d nodes", len(numbers), kind, n)
	case len(numbers) > 0 && int(slices.Max(numbers)) >= n:
		return fmt.Errorf("the %s must be numbered from 0, and below the number of nodes", kind)
	}
	return nil
}

func (p Problem) validateFeatures(names *csr.Names) error {
	if len(p.Features) > signal.MaxFeatures {
		return fmt.Errorf("there are %d features, and the limit is %d; leave some out", len(p.Features), signal.MaxFeatures)
	}
	for i, f := range p.Features {
		// The names of a feature's signals start with its own and a colon.
		clashes := func(other csr.Feature) bool {
			return other.Name == f.Name || strings.HasPrefix(other.Name, f.Name+":") || strings.HasPrefix(f.Name, other.Name+":")
		}
		if slices.ContainsFunc(p.Features[:i], clashes) || f.Name == "" {
			return fmt.Errorf("feature %d is called %q; each needs a name of its own, which is not another's with a colon and more", i+1, f.Name)
		}
		if len(f.Values) != names.Len() {
			return fmt.Errorf("the feature %q has %d values for %d nodes", f.Name, len(f.Values), names.Len())
		}
		for u, x := range f.Values {
			isIndex := x >= 0 && x < float64(len(f.Categories)) && x == math.Trunc(x)
			if math.IsInf(x, 0) || f.Categories != nil && !isIndex && !math.IsNaN(x) {
				return fmt.Errorf("node %s has the value %v in the feature %q; it must be finite, or the index of a category",
					names.Name(uint32(u)), x, f.Name)
			}
		}
	}
	return nil
}

// settings checks the options, and returns those of the methods. A saved model brings its own.
func (o Options) settings() (backend.Settings, error) {
	s := backend.Settings{
		Damping: *cmp.Or(o.Damping, new(option.DefaultDamping)), LambdaNorm: cmp.Or(o.LambdaNorm, 1),
		Exact: o.Exact, Threads: o.Threads, Progress: o.Progress,
	}
	if err := o.validate(); err != nil || o.Model == nil {
		return s, err
	}
	m := o.Model.fitted
	switch {
	case m == nil:
		return s, errors.New("the model is empty; take one from a scan's result, or from ReadModel")
	case o.Damping != nil && s.Damping != m.Damping:
		return s, fmt.Errorf("the model was fitted with a damping factor of %v, not %v", m.Damping, s.Damping)
	case o.LambdaNorm != 0 && s.LambdaNorm != m.LambdaNorm:
		return s, fmt.Errorf("the model was fitted with a norm of lambda of %v, not %v", m.LambdaNorm, s.LambdaNorm)
	}
	s.Damping, s.LambdaNorm = m.Damping, m.LambdaNorm
	return s, nil
}

func (o Options) validate() error {
	switch {
	case !(o.BaseRate >= 0 && o.BaseRate < 1):
		return fmt.Errorf("the base rate is %v; it must be above 0 and below 1", o.BaseRate)
	case o.Folds < 0 || o.Folds > MinLabels:
		return fmt.Errorf("there can be from 1 to %d folds, not %d", MinLabels, o.Folds)
	case o.Damping != nil && !(*o.Damping >= 0 && *o.Damping < 1):
		return fmt.Errorf("the damping factor is %v; it must be at least 0 and below 1", *o.Damping)
	case !(o.LambdaNorm >= 0 && o.LambdaNorm <= math.MaxFloat64):
		return fmt.Errorf("the norm of lambda is %v; it must be positive and finite", o.LambdaNorm)
	}
	return nil
}

// listLabels returns the labels that count, and the nodes that are labelled good with a confidence of 0.
func (p Problem) listLabels(threads int) (labels []signal.Label, spared []uint32) {
	counts := func(u uint32) bool { return (p.Labels[u] < 0.5 || p.Labels[u] > 0.5) && p.confidence(u) > 0 }
	for _, u := range par.Select(threads, len(p.Labels), counts) {
		label := signal.Label{Node: u, Value: p.Labels[u], Confidence: p.confidence(u)}
		if p.Entries != nil {
			label.Entry = p.Entries[u]
		}
		labels = append(labels, label)
	}
	return labels, par.Select(threads, len(p.Labels), func(u uint32) bool { return p.Labels[u] < 0.5 && !counts(u) })
}

func (p Problem) confidence(u uint32) float64 {
	if p.Confidence == nil {
		return 1
	}
	return p.Confidence[u]
}
