package formats

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// cover is an entry that applies to all nodes on a host, or under one.
type cover struct {
	assignment // without a node
	rule.Target
	file *valueReading
	// entry and exceptions are those of a list, and nil for a row of a table.
	entry      *rule.Entry
	exceptions *rule.Index[*rule.Entry]
	used       atomic.Bool // whether some node lies within it
	// nodes counts the nodes of which it is the widest cover with their label. If there
	// are several, number is what they get in Values.EntryOf.
	nodes  atomic.Uint32
	number uint32
}

// coveredNode is a node and the widest of the covers that give it its label.
type coveredNode struct {
	node  uint32
	cover *cover
}

// appendMatches appends the covers that apply to a node, the narrowest first.
func appendMatches(matches []*cover, index *rule.Index[*cover], name string) []*cover {
	node := rule.Target{Scope: rule.Host, Host: hostname.Of(name)}
	if strings.Contains(name, "/") {
		node.Scope, node.Text = rule.Page, name
	}
	for _, c := range index.Covering(node) {
		if !c.used.Load() {
			c.used.Store(true)
		}
		if c.entry == nil || !rule.Exempt(c.exceptions, node, c.entry) {
			matches = append(matches, c)
		}
	}
	return matches
}

// applyCovers gives each node that has no value that of its narrowest cover.
func (m *merger) applyCovers(ctx context.Context) error {
	index := new(rule.Index[*cover])
	for _, v := range m.readings {
		v.dropRepeatedCovers()
		for _, c := range v.covers {
			index.Add(c.Target, c)
		}
	}
	if index.Len() == 0 {
		return nil
	}
	n := m.names.Len()
	if m.names.Numeric() {
		n = 0
	}
	errs := make([]error, (n+par.Block-1)/par.Block)
	covered := make([][]coveredNode, len(errs))
	var mu sync.Mutex
	err := par.Run(ctx, m.threads, len(errs), func(_, block int) {
		var matches []*cover
		for u := block * par.Block; u < min(n, (block+1)*par.Block) && errs[block] == nil; u++ {
			matches = appendMatches(matches[:0], index, m.names.Name(uint32(u)))
			if len(matches) == 0 {
				continue
			}
			errs[block] = m.applyMatches(uint32(u), matches, &mu)
			for _, c := range slices.Backward(matches) {
				if c.value == m.Value[u] {
					c.nodes.Add(1)
					covered[block] = append(covered[block], coveredNode{uint32(u), c})
					break
				}
			}
		}
	})
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	for _, v := range m.readings {
		v.retryUnusedCovers()
	}
	m.numberEntries(covered)
	return err
}

// numberEntries fills EntryOf, given the covered nodes in ascending order. The numbers
// follow the nodes, so the order of the files and of their rows does not matter.
func (m *merger) numberEntries(covered [][]coveredNode) {
	var last uint32
	for _, block := range covered {
		for _, c := range block {
			if c.cover.nodes.Load() == 1 {
				continue
			}
			if m.EntryOf == nil {
				m.EntryOf = make([]uint32, len(m.Value))
			}
			if c.cover.number == 0 {
				last++
				c.cover.number = last
			}
			m.EntryOf[c.node] = c.cover.number
		}
	}
}

// applyMatches lets the first of a node's covers label it. The mutex guards the files' counts.
func (m *merger) applyMatches(u uint32, matches []*cover, mu *sync.Mutex) error {
	best := matches[0]
	if math.IsNaN(m.Value[u]) {
		for _, c := range matches[1:] {
			if c.Host == best.Host && c.value != best.value {
				return fmt.Errorf("%s:%d: %s gets the label %v here and %v at %s:%d; keep one of them",
					c.file.table.Name, c.line, text.Quote(c.Host), c.value, best.value, best.file.table.Name, best.line)
			}
		}
		m.set(u, best.value, best.confidence)
	}
	if m.isMarked(u) {
		return nil
	}
	for _, c := range matches {
		if c.value == m.Value[u] {
			continue
		}
		if len(m.readings) > 1 && c.Host == m.names.Name(u) {
			return m.errConflict(c.file.table.Name, u, c.value, m.Value[u])
		}
		mu.Lock()
		defer mu.Unlock()
		c.file.noteOverruled(u)
		break
	}
	return nil
}

// dropRepeatedCovers orders a file's covers, and drops those that say what an earlier one does.
func (v *valueReading) dropRepeatedCovers() {
	slices.SortFunc(v.covers, func(a, b *cover) int { return byPosition(a.assignment, b.assignment) })
	type meaning struct {
		rule.Rule
		value float64
	}
	seen := make(map[meaning]bool, len(v.covers))
	v.covers = slices.DeleteFunc(v.covers, func(c *cover) bool {
		m := meaning{rule.Rule{Target: c.Target}, c.value}
		if c.entry != nil {
			m.Rule = c.entry.Rule
		}
		repeats := seen[m]
		seen[m] = true
		return repeats
	})
}

// retryUnusedCovers tries the covers that apply to no node as names: Fold may
// have merged their host into a node, or the graph may lack its "www.".
func (v *valueReading) retryUnusedCovers() {
	for _, c := range v.covers {
		if c.used.Load() {
			v.Matched++
			continue
		}
		var ok bool
		c.node, _, ok = v.find(c.Host)
		// The subdomains of a host are part of a node only if that is a whole domain.
		if ok && (c.Scope != rule.Subdomains || v.Fold == FoldDomain || v.Fold == FoldICANN) {
			v.parts = append(v.parts, c.assignment)
		} else {
			v.addUnmatched(v, c.assignment, c.Host)
		}
	}
}
