package formats

import (
	"context"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// namesSampled is how many names FindDomains looks at to tell what kind they are.
const namesSampled = 1000

// Domains groups the nodes of a graph by who registered their names.
type Domains struct {
	// Domain and Suffix give each node the number of its registered domain, such as
	// example.co.uk, and of its public suffix, such as co.uk. Both count from 0. A name
	// without a host is a domain of its own.
	Domain, Suffix []uint32
	// URLs is true if most names are those of pages, and not of hosts.
	URLs bool
}

// FindDomains groups nodes that are named by hosts or URLs, as FoldDomain would merge
// them. It returns the zero Domains if most names are neither.
func FindDomains(ctx context.Context, names *csr.Names, opts csr.Options) (Domains, error) {
	if names == nil || names.Numeric() {
		return Domains{}, nil
	}
	hosts, urls := sampleNames(names)
	if hosts <= 0.5 {
		return Domains{}, nil
	}
	domains, domainOf, err := ids.Distinct(ctx, names.Len(), opts.Threads, func(dst []byte, u int) []byte {
		return append(dst, FoldDomain.Apply(names.Name(uint32(u)))...)
	})
	if err != nil {
		return Domains{}, err
	}
	_, suffixOfDomain, err := ids.Distinct(ctx, domains.Len(), opts.Threads, func(dst []byte, d int) []byte {
		return append(dst, suffixOf(domains.Name(uint32(d)))...)
	})
	if err != nil {
		return Domains{}, err
	}
	found := Domains{Domain: domainOf, Suffix: make([]uint32, len(domainOf)), URLs: urls > 0.5}
	par.Blocks(opts.Threads, len(domainOf), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			found.Suffix[u] = suffixOfDomain[domainOf[u]]
		}
	})
	return found, nil
}

// domainFinder is FindDomains as a csr.DomainFinder.
type domainFinder struct{}

func (domainFinder) FindDomains(ctx context.Context, names *csr.Names, opts csr.Options) (domains, suffixes []uint32, err error) {
	found, err := FindDomains(ctx, names, opts)
	return found.Domain, found.Suffix, err
}

// withDomainFinder lets a scan find the domains of a graph whose names may be hosts or URLs.
func withDomainFinder(g *csr.Graph) *csr.Graph {
	if g.Names().Numeric() {
		return g
	}
	return g.WithDomainFinder(domainFinder{})
}

// suffixOf returns the public suffix of a registered domain. Addresses, and names that
// are no domain, share the suffix ".".
func suffixOf(domain string) string {
	_, suffix, dotted := strings.Cut(domain, ".")
	if !dotted || hostname.IsIP(domain) {
		return "."
	}
	return suffix
}

// sampleNames returns the share of the names that have a host on the web, and the
// share that are URLs with a scheme or a path.
func sampleNames(names *csr.Names) (hosts, urls float64) {
	count := min(names.Len(), namesSampled)
	for i := range count {
		name := names.Name(uint32(int64(i) * int64(names.Len()) / int64(count)))
		isURL := strings.Contains(name, "/")
		isMailbox := !isURL && strings.Contains(name, "@")
		if isMailbox || !hostname.IsOnWeb(hostname.Of(name)) {
			continue
		}
		hosts += 1 / float64(count)
		if isURL {
			urls += 1 / float64(count)
		}
	}
	return hosts, urls
}
