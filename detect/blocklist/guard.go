package blocklist

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// guard knows what a list must not block. Its hosts lack a leading "www.".
type guard struct {
	goodNames map[string]bool
	goodHosts map[string]bool
	aboveGood map[string]bool // the good hosts and all domains above them
	own       map[string]bool
	aboveOwn  map[string]bool
}

// isGood goes by the label alone. One of confidence 0 says nothing to the
// scores, but the user has still called the node good.
func isGood(labels []float64, u uint32) bool { return labels != nil && labels[u] < 0.5 }

func newGuard(names *csr.Names, opts Options) (*guard, error) {
	g := &guard{goodNames: map[string]bool{}, goodHosts: map[string]bool{}, aboveGood: map[string]bool{}, own: map[string]bool{}, aboveOwn: map[string]bool{}}
	for u := range uint32(len(opts.Labels)) {
		if !isGood(opts.Labels, u) {
			continue
		}
		name := names.Name(u)
		g.goodNames[name] = true
		if opts.Format != Plain {
			host := withoutWWW(formats.FoldHost.Apply(name))
			g.goodHosts[host] = true
			addWithParents(g.aboveGood, host)
		}
	}
	for _, site := range opts.Spare {
		host, ok := rule.ASCIIHost(formats.FoldHost.Apply(rule.Parse(site).Name))
		if !ok {
			return nil, fmt.Errorf("the site to spare, %q, is neither a host nor a URL", site)
		}
		g.own[withoutWWW(host)] = true
		addWithParents(g.aboveOwn, host)
	}
	return g, nil
}

func withoutWWW(host string) string {
	if rest, ok := strings.CutPrefix(host, "www."); ok && strings.Contains(rest, ".") {
		return rest
	}
	return host
}

func addWithParents(domains map[string]bool, host string) {
	for ; host != "" && !domains[host]; _, host, _ = strings.Cut(host, ".") {
		domains[host] = true
	}
}

// withinAny reports whether a host is one of the domains or lies under one.
func withinAny(host string, domains map[string]bool) bool {
	for ; host != ""; _, host, _ = strings.Cut(host, ".") {
		if domains[host] {
			return true
		}
	}
	return false
}

func (g *guard) isOwn(host string) bool { return withinAny(host, g.own) }

// blocksOwn reports whether a target's line would cover a spared site from above.
func (g *guard) blocksOwn(t target, f Format) bool {
	return f.coversSubdomains() && t.page == "" && g.aboveOwn[withoutWWW(t.host)]
}

// blocksGood reports whether a target's line would block a node labelled good.
func (g *guard) blocksGood(t target, f Format) bool {
	switch {
	case f == Plain || t.page != "":
		return g.goodNames[t.name]
	case f == Hosts:
		return g.goodHosts[withoutWWW(t.host)]
	}
	return g.aboveGood[withoutWWW(t.host)]
}

// Audited returns the registered domains that a backlink export is about, for
// Options.Spare. Such a domain receives more than half of the arcs between
// domains. Where exports were joined, each receives at least a fifth of them, and
// all together four fifths. A crawl of many sites has none. A large graph is judged by an even
// sample of its arcs.
func Audited(g *csr.Graph) []string {
	const sample = 1 << 16
	if g == nil || g.Names().Numeric() {
		return nil
	}
	out := g.Out()
	domainOf := func(u uint32) string { return formats.FoldDomain.Apply(g.Names().Name(u)) }
	received, total := map[string]int{}, 0
	for arc := int64(0); arc < g.Arcs(); arc += g.Arcs()/sample + 1 {
		source := sort.Search(g.Nodes(), func(u int) bool { return out.Offsets[u+1] > arc })
		if to := domainOf(out.Neighbors[arc]); to != domainOf(uint32(source)) {
			received[to]++
			total++
		}
	}
	var sites []string
	together := 0
	for domain, count := range received {
		_, isHost := rule.ASCIIHost(domain)
		if isHost && rule.IsSite(domain) && (2*count > total || 5*count >= total && count >= 3) {
			sites = append(sites, domain)
			together += count
		}
	}
	if 5*together < 4*total {
		sites = slices.DeleteFunc(sites, func(domain string) bool { return 2*received[domain] <= total })
	}
	slices.Sort(sites)
	return sites
}
