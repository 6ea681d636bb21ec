package blocklist

import (
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// claim is a reason to block a target: an earlier entry, a label, or a node's score.
type claim struct {
	rule.Target
	// list and entry are nil unless the claim is an entry of an earlier list.
	list  *rule.List
	entry *rule.Entry
	// labelled marks what a table labels as spam.
	labelled bool
	// marked is true of what a file of marks has as spam.
	marked bool
	// shared marks a Name that is a host with other nodes under it, which are not to be listed.
	shared bool
}

// isUsers reports whether the user made the claim, and not a score.
func (c *claim) isUsers() bool { return c.labelled || c.entry != nil }

// example returns the claim as a warning quotes it.
func (c *claim) example() string {
	switch {
	case c.entry != nil:
		return c.entry.Written
	case c.IsLiteral():
		return c.Text
	}
	return c.Host
}

// maker is one call of Make.
type maker struct {
	Options
	names *csr.Names
	guard *guard
	file  *file
	// shortfalls holds the claims to subdomains that the file does not fulfil.
	shortfalls rule.Index[*claim]
	// copiedUnknown says whether the file repeats a blocking rule that names no host.
	copiedUnknown bool
	tallies
}

func (m *maker) labelledClaims() (claims []claim) {
	for _, t := range m.Keep.Labelled {
		claims = append(claims, claim{Target: t, labelled: true, marked: m.Keep.Marked[t]})
	}
	return claims
}

// nodeClaims returns the claims of the nodes, and apart from them the names of the nodes
// that are spam only through an entry, which makes the claim for them.
func (m *maker) nodeClaims(nodes []uint32) (claims []claim, indirect []string) {
	for _, u := range nodes {
		if m.Keep.Indirect[u] {
			indirect = append(indirect, m.names.Name(u))
		} else {
			t := rule.Literal(m.names.Name(u))
			claims = append(claims, claim{Target: t, labelled: m.isSpam(u), marked: m.Keep.Marked[t]})
		}
	}
	return claims, indirect
}

func (m *maker) isSpam(u uint32) bool { return m.Labels != nil && m.Labels[u] > 0.5 }

// markSharedHosts finds the names, such as that of a hosting service, under which the graph
// has nodes that are neither listed nor labelled spam. A label in a table is the user's word
// on the whole site, and so is never marked.
func (m *maker) markSharedHosts(claims []claim, nodes []uint32) {
	shared := map[string]*atomic.Bool{}
	for i := range claims {
		if c := &claims[i]; c.Scope == rule.Name && c.Host != "" && !c.labelled {
			shared[c.Host] = new(atomic.Bool)
		}
	}
	if len(shared) == 0 || m.Format == Plain || m.names.Numeric() {
		return
	}
	listed := nodeset.New(m.names.Len())
	for _, u := range nodes {
		listed.Add(u)
	}
	par.Blocks(m.Threads, m.names.Len(), func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			if listed.Has(u) || m.isSpam(u) {
				continue
			}
			host := hostname.Of(m.names.Name(u))
			for parent := range hostname.Parents(host) {
				if mark := shared[parent]; mark != nil && hostname.OtherSpelling(host) != parent {
					mark.Store(true)
				}
			}
		}
	})
	for i := range claims {
		if c := &claims[i]; c.Scope == rule.Name && !c.labelled && shared[c.Host] != nil {
			c.shared = shared[c.Host].Load()
		}
	}
}

// grant blocks as much of a claim as the format can hold and the guard allows, and counts the rest.
func (m *maker) grant(c *claim) {
	switch {
	case c.Scope == rule.Name || c.Scope == rule.Page && c.entry == nil:
		m.grantName(c)
	case c.HasSubdomains():
		m.grantSubdomains(c)
	case m.block(c.Target, c, true):
	case m.guard.objects(c.Target, c):
		m.protectedEntries.add(c.example())
	default:
		m.lostEntries.add(c.example())
	}
}

// grantName blocks a name without a scope of its own.
func (m *maker) grantName(c *claim) {
	if m.blockName(c.Target, c, !c.shared) {
		if m.Format == Hosts && m.Unfolded != nil && !c.shared && !hostname.IsPublicSuffix(c.Host) {
			m.shortfalls.Add(c.At(rule.Domain), c)
		}
		// The name may have labelled the node of its other spelling.
		other := hostname.OtherSpelling(c.Host)
		if u, isNode := m.names.Lookup(other); isNode && c.Scope == rule.Name && c.entry != nil && m.Keep.Indirect[u] && !m.Format.coversSubdomains() {
			m.blockName(rule.Literal(other), c, false)
		}
		return
	}
	switch {
	case m.guard.objects(c.Target, c) || c.Host != "" && c.Scope == rule.Name && m.Format == Disavow && m.guard.objects(c.At(rule.Domain), c):
		m.protectedNames.add(c.example())
	case c.shared && m.Format == Disavow:
		m.sharedNames.add(c.example())
	default:
		m.unfitNames.add(c.example())
	}
}

// blockName blocks a host with its subdomains if that is allowed, and otherwise alone.
// Any other name is blocked as it is.
func (m *maker) blockName(t rule.Target, c *claim, withSubdomains bool) bool {
	if m.Format == Plain || t.Host == "" || t.Scope == rule.Page {
		return m.block(t, c, false)
	}
	// Only an explicit rule may block all under a public suffix, such as co.uk or blogspot.com.
	withSubdomains = withSubdomains && !hostname.IsPublicSuffix(t.Host)
	return withSubdomains && m.block(t.At(rule.Domain), c, false) || m.block(t.At(rule.Host), c, false)
}

// grantSubdomains blocks a claim to a domain or to its subdomains, whole or else in part.
func (m *maker) grantSubdomains(c *claim) {
	host := c.At(rule.Host)
	hostIsProtected := c.Scope == rule.Domain && m.guard.covers(host, c)
	if !hostIsProtected && m.block(c.Target, c, true) {
		return
	}
	blockedHost := c.Scope == rule.Domain && m.block(host, c, true)
	blockedBelow := c.Scope == rule.Domain && m.block(c.At(rule.Subdomains), c, true)
	if !blockedBelow {
		m.shortfalls.Add(c.Target, c)
	}
	switch {
	case m.guard.objects(c.Target, c):
		m.protectedEntries.add(c.example())
	case blockedHost || c.Scope == rule.Subdomains:
		m.narrowedEntries.add(c.example())
	default:
		m.lostEntries.add(c.example())
	}
}

// fillShortfalls blocks, one by one, the known names that lie under a claim which could not be blocked whole.
func (m *maker) fillShortfalls(indirect []string) {
	if m.shortfalls.Len() == 0 {
		return
	}
	fill := func(t rule.Target) {
		for claimed, c := range m.shortfalls.Covering(t) {
			if m.blockName(t, c, claimed.Covers(t.At(rule.Domain))) {
				return
			}
		}
	}
	for _, name := range indirect {
		t := rule.Literal(name)
		if t.Scope == rule.Page && (m.Format == Hosts || m.Format == Dnsmasq) {
			t = rule.Literal(t.Host)
		}
		fill(t)
	}
	if m.Format == Hosts && m.Unfolded != nil {
		for u := range uint32(m.Unfolded.Len()) {
			fill(rule.Literal(hostname.Of(m.Unfolded.Name(u))))
		}
	}
}

// block adds the lines that block a target, and reports whether the file then does so. If the
// target holds protected sites, it is blocked only with exceptions for them, where those are wanted.
func (m *maker) block(t rule.Target, c *claim, withExceptions bool) bool {
	if m.guard.covers(t, c) {
		return false
	}
	if m.file.blocks(t) {
		return true
	}
	lines := m.Format.blockLines(t)
	if lines == nil || !withExceptions && m.guard.objects(t, c) {
		return false
	}
	exceptions, ok := m.Format.exceptionsWithin(t, m.guard.within(t, c))
	if !ok {
		return false
	}
	m.file.addBlock(t, lines, c.entry != nil)
	m.file.addExceptions(exceptions)
	return true
}
