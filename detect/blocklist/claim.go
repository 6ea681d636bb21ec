package blocklist

import (
	"sync/atomic"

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
	// labelled is true if a table labels the target as spam.
	labelled bool
	// marked is true if a reviewer has marked the target as spam.
	marked bool
	// shared is true if the target is the Name of a host, and nodes that are not to be listed lie under it.
	shared bool
}

// isFromUser reports whether the user made the claim, and not a score.
func (c *claim) isFromUser() bool { return c.labelled || c.entry != nil }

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

func (m *maker) labelledClaims() (claims []claim) {
	for _, t := range m.Keep.Labelled {
		claims = append(claims, claim{Target: t, labelled: true, marked: m.Keep.Marked[t]})
	}
	return claims
}

// nodeClaims returns a claim for each node, except for the nodes that are spam only because an entry
// covers them. That entry is their claim, so only their names are returned.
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

// findSharedHosts finds the names, such as that of a hosting service, under which the graph
// has nodes that are neither listed nor labelled spam. A label in a table applies to the
// whole site, so a labelled name never counts as shared.
func (m *maker) findSharedHosts(claims []claim, nodes []uint32) {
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
				if isShared := shared[parent]; isShared != nil && hostname.OtherSpelling(host) != parent {
					isShared.Store(true)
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
