package csr

import "context"

// DomainFinder numbers the registered domain and the public suffix of each name, from 0. It
// returns nil for both if the names are neither hosts nor URLs.
//
// A graph carries one so that the detectors need not import the list of public suffixes.
type DomainFinder interface {
	FindDomains(ctx context.Context, names *Names, opts Options) (domains, suffixes []uint32, err error)
}

// WithDomainFinder returns the graph with another DomainFinder, or with none for nil. The two share their arcs and names.
func (g *Graph) WithDomainFinder(finder DomainFinder) *Graph {
	return &Graph{out: g.out, in: g.in, names: g.names, domainFinder: finder}
}

// DomainFinder returns the graph's, or nil. formats.Read gives one to a graph whose names are text.
func (g *Graph) DomainFinder() DomainFinder { return g.domainFinder }
