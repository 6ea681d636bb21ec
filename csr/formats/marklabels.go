package formats

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file lets a file of marks overrule the other files of labels.

// readMarks reads the marks before any other file, so that those may disagree on a marked node.
func (m *merger) readMarks(ctx context.Context, source markSource) error {
	stored, err := source.load()
	if err != nil {
		return err
	}
	m.sheet, err = source.parse(ctx, stored)
	return err
}

// isMarked reports whether a node is marked as spam or good.
func (m *merger) isMarked(u uint32) bool {
	return m.sheet != nil && !math.IsNaN(m.sheet.deciding[u].mark.label())
}

// applyMarks labels the marked nodes, overruling any other label. Rows with a wildcard, a page or a
// subdomain are queued, and take effect in finish like those of any table.
func (m *merger) applyMarks() {
	if m.Value == nil {
		m.Value = par.Filled(m.threads, m.names.Len(), math.NaN())
	}
	for u, row := range m.sheet.deciding {
		if m.isMarked(u) {
			m.set(u, row.mark.label(), 1)
		}
	}
	v := m.sheet.reading
	m.readings = append(m.readings, v)
	seen := map[rule.Target]bool{}
	for _, row := range slices.Backward(m.sheet.rows) {
		if row.exact || seen[row.target] || row.target.Scope == rule.Unknown {
			continue
		}
		seen[row.target] = true
		a := assignment{node: row.node, value: row.mark.label(), confidence: 1, position: uint64(row.start), line: row.line}
		switch {
		case math.IsNaN(a.value):
			continue
		case row.isNode && (row.mark == MarkSpam || row.mark != m.sheet.deciding[row.node].mark):
			continue // Only a good node is also protected in the row's own spelling.
		case row.isPart:
			v.parts = append(v.parts, a)
		case !row.target.IsLiteral():
			v.covers = append(v.covers, &cover{assignment: a, Target: row.target, file: v})
		}
		v.others = append(v.others, labelledTarget{row.target, a})
	}
}

// addMarkedSpam tells a blocklist what is marked as spam.
func (m *merger) addMarkedSpam(entries *Entries) {
	entries.Marked = map[rule.Target]bool{}
	for u, row := range m.sheet.deciding {
		if row.mark == MarkSpam {
			delete(entries.Indirect, u)
			entries.Marked[rule.Literal(m.names.Name(u))] = true
		}
	}
	for _, row := range m.sheet.reading.others {
		if row.value > 0.5 {
			entries.Marked[row.Target] = true
		}
	}
}
