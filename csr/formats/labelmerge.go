package formats

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file merges the values of several files into one value a node.

// merger gives the nodes their values from one or more files. Entries take effect
// in this order, and each kind only on the nodes that those before it left:
//
//  1. names of nodes, among which a mark overrules the others,
//  2. rules that cover a host or a domain, the narrowest first,
//  3. pages and subdomains that Fold merges into a node.
type merger struct {
	Values
	names    *csr.Names
	threads  int
	readings []*valueReading
	sheet    *markSheet // nil without a file of marks
}

// read reads files and takes the values of the nodes that they name.
func (m *merger) read(ctx context.Context, readings ...*valueReading) error {
	if err := readTogether(ctx, readings...); err != nil {
		return err
	}
	for _, v := range readings {
		if err := m.take(v); err != nil {
			return err
		}
	}
	return nil
}

func (m *merger) take(v *valueReading) error {
	m.readings = append(m.readings, v)
	if m.Value == nil {
		m.Value, m.Confidence = v.Value, v.Confidence
		return nil
	}
	if m.Confidence == nil && v.Confidence != nil {
		m.Confidence = par.Filled(m.threads, len(m.Value), 1.0)
	}
	for _, u := range par.Select(m.threads, len(v.Value), func(u uint32) bool { return !math.IsNaN(v.Value[u]) }) {
		if old := m.Value[u]; !math.IsNaN(old) && old != v.Value[u] && !m.isMarked(u) {
			return m.errConflict(v.table.Name, u, v.Value[u], old)
		}
		// The default confidence is 1. Where two files agree, the higher confidence counts.
		confidence := 1.0
		if v.Confidence != nil {
			confidence = v.Confidence[u]
		}
		if m.Confidence != nil && !math.IsNaN(m.Value[u]) {
			confidence = max(confidence, m.Confidence[u])
		}
		m.set(u, v.Value[u], confidence)
	}
	v.Value = nil
	return nil
}

func (m *merger) errConflict(file string, u uint32, label, other float64) error {
	return fmt.Errorf("%s gives node %s the label %v, but another entry gives it %v; keep one of them, or settle it in a file of marks, given with %v",
		file, text.Quote(m.names.Name(u)), label, other, optname.Marks)
}

func (m *merger) set(u uint32, value, confidence float64) {
	m.Value[u] = value
	if m.Confidence != nil {
		m.Confidence[u] = confidence
	}
}

func (m *merger) finish(ctx context.Context) (Values, error) {
	if m.Value == nil {
		m.Value = par.Filled(m.threads, m.names.Len(), math.NaN())
	}
	if err := m.applyCovers(ctx); err != nil {
		return Values{}, err
	}
	if err := m.applyParts(); err != nil {
		return Values{}, err
	}
	for _, v := range m.readings {
		if err := v.conclude(); err != nil {
			return Values{}, err
		}
		m.Unmatched += v.Unmatched
		m.Warnings = append(m.Warnings, v.Warnings...)
	}
	m.Matched = countValues(m.threads, m.Value)
	return m.Values, nil
}

// applyParts labels the folded nodes of which a file has only a page or a subdomain.
func (m *merger) applyParts() error {
	byPart := map[uint32]bool{}
	for _, v := range m.readings {
		sortByPosition(v.parts)
		for _, a := range v.parts {
			switch old := m.Value[a.node]; {
			case math.IsNaN(old):
				m.set(a.node, a.value, a.confidence)
				byPart[a.node] = true
			case old == a.value:
			case byPart[a.node]:
				return m.errConflict(v.table.Name, a.node, a.value, old)
			default:
				v.noteOverruled(a.node)
			}
		}
	}
	return nil
}

func countValues(threads int, values []float64) int64 {
	return int64(par.Count(threads, len(values), func(u uint32) bool { return !math.IsNaN(values[u]) }))
}
