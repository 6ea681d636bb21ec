package formats

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"

	"golang.org/x/net/publicsuffix"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Fold is a way to merge nodes that are named by URLs or hosts.
type Fold uint8

const (
	// NoFold keeps the names as they are.
	NoFold Fold = iota
	// FoldHost reduces a name to its host: in lower case and ASCII, without a port.
	FoldHost
	// FoldDomain reduces a name to the domain that its owner registered, by the
	// public suffix list. Each blog under blogspot.com is a domain of its own.
	FoldDomain
	// FoldICANN is FoldDomain by the ICANN section of that list alone, as Common
	// Crawl's domain graph is made. All of blogspot.com is then one domain.
	FoldICANN

	lastFold = FoldICANN
)

// String returns "none", "host", "domain" or "icann".
func (f Fold) String() string { return option.EnumName(f, "none", "host", "domain", "icann") }

// Apply returns the name of the node that a name is merged into. A name without
// a host, such as a relative URL, stays as it is.
func (f Fold) Apply(name string) string {
	folded, _ := f.apply(name)
	return folded
}

func (f Fold) apply(name string) (folded string, ok bool) {
	if f == NoFold {
		return name, true
	}
	host := hostname.Of(name)
	if host == "" {
		return name, false
	}
	if f == FoldHost || hostname.IsIP(host) {
		return host, true
	}
	if f == FoldICANN {
		return icannDomain(host), true
	}
	// A public suffix itself, such as co.uk, has no domain and stays.
	if domain, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil {
		return domain, true
	}
	return host, true
}

// icannDomain returns a host's ICANN suffix with the label before it.
func icannDomain(host string) string {
	suffix, _ := publicsuffix.PublicSuffix(host)
	// A private suffix lies under one of ICANN's.
	for strings.Contains(suffix, ".") && !isICANN(suffix) {
		_, parent, _ := strings.Cut(suffix, ".")
		suffix, _ = publicsuffix.PublicSuffix(parent)
	}
	owner, found := strings.CutSuffix(host, "."+suffix)
	if !found {
		return host
	}
	return host[strings.LastIndexByte(owner, '.')+1:]
}

// isICANN asks about a suffix itself. For a host below it, the list's answer may be that of a longer rule's branch.
func isICANN(suffix string) bool {
	_, icann := publicsuffix.PublicSuffix(suffix)
	return icann
}

// noun names what the nodes become.
func (f Fold) noun() string {
	if f == FoldHost {
		return "host"
	}
	return "domain"
}

// fold merges the nodes by their folded names.
func (r *reading) fold(ctx context.Context, names *csr.Names) (*csr.Names, error) {
	if names.Numeric() && names.Len() > 0 {
		return nil, fmt.Errorf("the nodes of %s are numbers, which have no %v; name them with %v, or leave out %v",
			r.report.Name, r.Fold.noun(), optname.Vertices, optname.Fold)
	}
	var hostless atomic.Bool
	folded, nodes, err := ids.Distinct(ctx, names.Len(), r.Threads, func(dst []byte, u int) []byte {
		name, ok := r.Fold.apply(names.Name(uint32(u)))
		if !ok {
			hostless.Store(true)
		}
		return append(dst, name...)
	})
	if err != nil {
		return nil, err
	}
	r.thenRenumber(nodes)
	if r.KeepUnfolded {
		r.report.Unfolded = names
	}
	r.report.detail("%s folded into %s", human.Plural(names.Len(), "name"), human.Plural(folded.Len(), r.Fold.noun()))
	if hostless.Load() {
		r.report.warn("some names in %s have no host, as relative URLs do, and were not folded", r.report.Name)
	}
	return folded, nil
}
