package blocklist

import (
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// Audited returns the registered domains that a backlink export is about, for
// Options.Presumed. Such a domain receives more than half of the arcs between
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
		_, isHost := hostname.ASCII(domain)
		if isHost && hostname.IsSite(domain) && (2*count > total || 5*count >= total && count >= 3) {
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
