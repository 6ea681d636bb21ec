package blocklist

import (
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// This file turns each claim into the widest lines that the format can hold and the guard allows.

// grant blocks as much of a claim as the format can hold and the guard allows, and counts the rest.
func (m *maker) grant(c *claim) {
	switch {
	case c.Scope == rule.Name || c.Scope == rule.Page && c.entry == nil:
		m.grantName(c)
	case c.HasSubdomains():
		m.grantSubdomains(c)
	case m.block(c.Target, c, true):
	case m.guard.protectsAny(c.Target, c):
		m.protectedEntries.add(c.example())
	default:
		m.lostEntries.add(c.example())
	}
}

// grantName blocks a name without a scope of its own.
func (m *maker) grantName(c *claim) {
	if m.blockName(c.Target, c, !c.shared) {
		if m.Format == Hosts && m.Unfolded != nil && !c.shared && !hostname.IsPublicSuffix(c.Host) {
			m.uncovered.Add(c.At(rule.Domain), c)
		}
		// The name may have labelled the node of its other spelling.
		other := hostname.OtherSpelling(c.Host)
		if u, isNode := m.names.Lookup(other); isNode && c.Scope == rule.Name && c.entry != nil && m.Keep.Indirect[u] && !m.Format.coversSubdomains() {
			m.blockName(rule.Literal(other), c, false)
		}
		return
	}
	switch {
	case m.guard.protectsAny(c.Target, c) || c.Host != "" && c.Scope == rule.Name && m.Format == Disavow && m.guard.protectsAny(c.At(rule.Domain), c):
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
	hostIsProtected := c.Scope == rule.Domain && m.guard.protectsAll(host, c)
	if !hostIsProtected && m.block(c.Target, c, true) {
		return
	}
	blockedHost := c.Scope == rule.Domain && m.block(host, c, true)
	blockedBelow := c.Scope == rule.Domain && m.block(c.At(rule.Subdomains), c, true)
	if !blockedBelow {
		m.uncovered.Add(c.Target, c)
	}
	switch {
	case m.guard.protectsAny(c.Target, c):
		m.protectedEntries.add(c.example())
	case blockedHost || c.Scope == rule.Subdomains:
		m.narrowedEntries.add(c.example())
	default:
		m.lostEntries.add(c.example())
	}
}

// blockKnownNames blocks, one by one, the known names that lie under a claim which could not be blocked whole.
func (m *maker) blockKnownNames(indirect []string) {
	if m.uncovered.Len() == 0 {
		return
	}
	fill := func(t rule.Target) {
		for claimed, c := range m.uncovered.Covering(t) {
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

// block adds the lines that block a target, and reports whether the file then does so. A target that
// contains protected sites is blocked only if withExceptions is set and the format can exempt them all.
func (m *maker) block(t rule.Target, c *claim, withExceptions bool) bool {
	if m.guard.protectsAll(t, c) {
		return false
	}
	if m.file.blocks(t) {
		return true
	}
	lines := m.Format.blockLines(t)
	if lines == nil || !withExceptions && m.guard.protectsAny(t, c) {
		return false
	}
	exceptions, ok := m.Format.exceptionsWithin(t, m.guard.protectedParts(t, c))
	if !ok {
		return false
	}
	m.file.addBlock(t, lines, c.entry != nil)
	m.file.addExceptions(exceptions)
	return true
}
