package formats

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// cover is an entry that applies to all nodes on a host, or in a domain.
type cover struct {
	assignment // without a node
	rule.Rule
	file *valueReading
	used atomic.Bool // whether it applies to some node
}

// coverIndex holds covers by their host, those of that host alone before those of its domain.
type coverIndex map[string][]*cover

// appendMatches appends the covers that apply to a host, the narrowest first, and
// marks them as used. An exception takes out the others of its file.
func (index coverIndex) appendMatches(matches []*cover, host string) []*cover {
	for domain := host; domain != ""; _, domain, _ = strings.Cut(domain, ".") {
		for _, c := range index[domain] {
			if domain == host || c.Scope == rule.Domain {
				matches = append(matches, c)
				if !c.used.Load() {
					c.used.Store(true)
				}
			}
		}
	}
	for {
		i := slices.IndexFunc(matches, func(c *cover) bool { return c.Exception })
		if i < 0 {
			return matches
		}
		file := matches[i].file
		matches = slices.DeleteFunc(matches, func(c *cover) bool { return c.file == file })
	}
}

// applyCovers gives each node that has no value that of its narrowest cover.
func (m *merger) applyCovers(ctx context.Context) error {
	index := coverIndex{}
	for _, v := range m.readings {
		v.settleCovers()
		for _, c := range v.covers {
			if c.Scope == rule.Host {
				index[c.Name] = slices.Insert(index[c.Name], 0, c)
			} else {
				index[c.Name] = append(index[c.Name], c)
			}
		}
	}
	if len(index) == 0 {
		return nil
	}
	n := m.names.Len()
	if m.names.Numeric() {
		n = 0
	}
	errs := make([]error, (n+par.Block-1)/par.Block)
	var mu sync.Mutex
	err := par.Run(ctx, m.threads, len(errs), func(_, block int) {
		var matches []*cover
		for u := block * par.Block; u < min(n, (block+1)*par.Block) && errs[block] == nil; u++ {
			matches = index.appendMatches(matches[:0], hostOf(m.names.Name(uint32(u))))
			if len(matches) > 0 {
				errs[block] = m.applyMatches(uint32(u), matches, &mu)
			}
		}
	})
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	for _, v := range m.readings {
		v.retryUnusedCovers()
	}
	return err
}

// applyMatches lets the first of a node's covers label it. The mutex guards the files' counts.
func (m *merger) applyMatches(u uint32, matches []*cover, mu *sync.Mutex) error {
	best := matches[0]
	if math.IsNaN(m.Value[u]) {
		for _, c := range matches[1:] {
			if c.Name == best.Name && c.value != best.value {
				return fmt.Errorf("%s:%d: %s gets the label %v here and %v at %s:%d; keep one of them",
					c.file.table.Name, c.line, text.Quote(c.Name), c.value, best.value, best.file.table.Name, best.line)
			}
		}
		m.set(u, best.value, best.confidence)
	}
	for _, c := range matches {
		if c.value == m.Value[u] {
			continue
		}
		if len(m.readings) > 1 && c.Name == m.names.Name(u) {
			return m.errConflict(c.file.table.Name, u, c.value, m.Value[u])
		}
		mu.Lock()
		defer mu.Unlock()
		c.file.noteOverruled(u)
		break
	}
	return nil
}

// settleCovers orders a file's covers and drops those that repeat. In a list of trusted
// sites, exceptions are the entries: an allowlist is written as @@||example.com^.
func (v *valueReading) settleCovers() {
	slices.SortFunc(v.covers, func(a, b *cover) int { return byPosition(a.assignment, b.assignment) })
	type meaning struct {
		rule.Rule
		value float64
	}
	seen := make(map[meaning]bool, len(v.covers))
	v.covers = slices.DeleteFunc(v.covers, func(c *cover) bool {
		repeats := seen[meaning{c.Rule, c.value}]
		seen[meaning{c.Rule, c.value}] = true
		return repeats
	})
	if v.role != trustedList || !slices.ContainsFunc(v.covers, func(c *cover) bool { return c.Exception }) {
		return
	}
	all := len(v.covers)
	v.covers = slices.DeleteFunc(v.covers, func(c *cover) bool {
		return !c.Exception && (c.Syntax == rule.Adblock || c.Syntax == rule.UBlacklist)
	})
	if len(v.covers) < all {
		v.warn("%s both blocks and allows sites; only those that it allows were taken as trusted", v.table.Name)
	}
	for _, c := range v.covers {
		c.Exception = false
	}
}

// retryUnusedCovers tries the covers that apply to no node as names: Fold may
// have merged their host into a node, or the graph may lack its "www.".
func (v *valueReading) retryUnusedCovers() {
	for _, c := range v.covers {
		if c.Exception {
			continue
		}
		if c.used.Load() {
			v.Matched++
			continue
		}
		var ok bool
		c.node, _, ok = v.find(c.Name)
		if ok {
			v.parts = append(v.parts, c.assignment)
		} else {
			v.addUnmatched(v, c.assignment, c.Name)
		}
	}
}
