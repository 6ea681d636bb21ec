package blocklist

import (
	"fmt"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// guard knows what a list must not block.
type guard struct {
	index rule.Index[protection]
	// never lists the sites that are protected against every rule, even one that is not understood.
	never []rule.Target
}

// protection is a reason not to block a target.
type protection struct {
	kind protectionKind
	// list and entry are set if the reason is an entry of an earlier list.
	list  *rule.List
	entry *rule.Entry
	// labelled is what is labelled good, if that is the reason. A mark of spam within it overrules it.
	labelled *rule.Target
}

type protectionKind uint8

const (
	// absolute holds against every claim.
	absolute protectionKind = iota
	// goodSite yields only to a page on the site that the user has listed or labelled.
	goodSite
	// presumed yields to whatever the user has listed or labelled.
	presumed
	// exception yields to the entries of its own list that take precedence there. If it is
	// partial, it also yields to a label.
	exception
	// cancelled comes from a $badfilter. It yields to earlier entries, as a $badfilter switches off only the identical rule.
	cancelled
)

// holdsAgainst reports whether the protection keeps a claim from blocking a target.
func (p protection) holdsAgainst(t rule.Target, c *claim) bool {
	if c.marked && p.labelled != nil && p.labelled.Covers(c.Target) {
		return false
	}
	switch p.kind {
	case goodSite:
		isPages := t.Scope == rule.Page && !t.IsHomePage() || c.entry != nil && c.entry.Paths
		return !isPages || !c.isFromUser()
	case presumed:
		return !c.isFromUser()
	case exception:
		if c.list == p.list {
			return p.entry.Overrides(c.entry)
		}
		return !p.entry.Partial || !c.labelled
	case cancelled:
		return c.entry == nil
	}
	return true
}

func newGuard(names *csr.Names, opts Options) (*guard, error) {
	g := new(guard)
	for u, label := range opts.Labels {
		if label < 0.5 {
			g.addGood(rule.Literal(names.Name(uint32(u))), true)
		}
	}
	for _, t := range opts.Keep.Good {
		g.addGood(t, true)
	}
	for _, t := range opts.Keep.Never {
		g.addSite(t, absolute)
	}
	for _, list := range opts.Keep.Spam {
		g.addExceptions(list, opts.Format)
	}
	for kind, sites := range [][]string{absolute: opts.Spare, presumed: opts.Presumed} {
		for _, site := range sites {
			host := rule.Parse(site).Host
			if host == "" {
				return nil, fmt.Errorf("the site to spare, %q, is neither a host nor a URL", site)
			}
			g.addSite(rule.Literal(host), protectionKind(kind))
		}
	}
	return g, nil
}

// addExceptions protects what an earlier list allows.
func (g *guard) addExceptions(list *rule.List, format Format) {
	seen := map[rule.Rule]bool{}
	for i := range list.Entries {
		switch e := &list.Entries[i]; {
		case e.Cancels() && !e.Allow && !e.Partial:
			g.index.Add(e.Target, protection{kind: cancelled, list: list, entry: e})
		case !e.Allow || e.Off || seen[e.Rule]:
		case e.Partial && format.canCopy(list, e):
			// The new list repeats it, so it does there just what it did.
		default:
			seen[e.Rule] = true
			g.index.Add(e.Target, protection{kind: exception, list: list, entry: e})
		}
	}
}

// addGood protects what is labelled good or trusted. A host is protected with and without "www.".
func (g *guard) addGood(t rule.Target, isLabel bool) {
	if t.Scope == rule.Page || t.IsLiteral() && t.Host == "" {
		g.add(t, absolute, isLabel)
		if t.Scope == rule.Page {
			return
		}
		// The name may be a host in a spelling that no list can hold, as with a port.
		t.Host = hostname.Of(t.Text)
		if !strings.Contains(t.Host, ".") || strings.Contains(t.Text, "@") && !strings.Contains(t.Text, "/") {
			return
		}
	}
	if t.HasSubdomains() {
		g.add(t, goodSite, isLabel)
		return
	}
	g.addHost(t.Host, goodSite, isLabel)
}

// add protects a target. Only the protection of a label yields to a mark.
func (g *guard) add(t rule.Target, kind protectionKind, isLabel bool) {
	p := protection{kind: kind}
	if isLabel {
		p.labelled = &t
	}
	g.index.Add(t, p)
}

func (g *guard) addHost(host string, kind protectionKind, isLabel bool) {
	g.add(rule.Target{Scope: rule.Host, Host: host}, kind, isLabel)
	if !hostname.IsAddress(host) {
		g.add(rule.Target{Scope: rule.Host, Host: hostname.OtherSpelling(host)}, kind, isLabel)
	}
}

// addSite protects a target. A bare host stands for its whole site, unless the sites under it are other people's.
func (g *guard) addSite(t rule.Target, kind protectionKind) {
	if t.Scope == rule.Name && t.Host == "" {
		g.addGood(t, false)
		return
	}
	if t.Scope == rule.Name {
		if other := hostname.OtherSpelling(t.Host); len(other) < len(t.Host) {
			t.Host = other
		}
		t = t.At(rule.Domain)
		if hostname.IsPublicSuffix(t.Host) {
			g.addHost(t.Host, kind, false)
			t = t.At(rule.Host)
		}
	}
	if kind == absolute {
		g.never = append(g.never, t)
	}
	g.add(t, kind, false)
}

// protectsAll reports whether all of a target is protected against a claim.
func (g *guard) protectsAll(t rule.Target, c *claim) bool {
	for _, p := range g.index.Covering(t) {
		if p.holdsAgainst(t, c) {
			return true
		}
	}
	return false
}

// protectedParts returns the smaller parts of a target that are protected against a claim.
func (g *guard) protectedParts(t rule.Target, c *claim) (protected []rule.Target) {
	for inner, p := range g.index.Within(t) {
		if p.holdsAgainst(t, c) {
			protected = append(protected, inner)
		}
	}
	return protected
}

// protectsAny reports whether any of a target is protected against a claim.
func (g *guard) protectsAny(t rule.Target, c *claim) bool {
	for _, p := range g.index.Within(t) {
		if p.holdsAgainst(t, c) {
			return true
		}
	}
	return g.protectsAll(t, c)
}
