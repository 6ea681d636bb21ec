package detect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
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
