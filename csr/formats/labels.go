package formats

import (
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// LabelFiles are the paths of the files that label one graph. Any may be left out.
type LabelFiles struct {
	// Tables have a node and its label on each row.
	Tables []string
	// Spam and Trusted are lists, whose nodes get the labels 1 and 0.
	Spam, Trusted []string
	// ListColumn is the Column of the lists that have several.
	ListColumn string
	// AllowUnmatched makes it a warning, and not an error, if a spam list names no node.
	// An earlier blocklist may be read only for its Entries.
	AllowUnmatched bool
}

// Entry is an entry of a spam list, for package blocklist to carry over.
type Entry struct {
	// Text is a name, a URL or a rule such as "domain:example.com" or "||example.com^".
	Text string
	// Widened is empty unless the entry is one page or subdomain of a folded node,
	// which nothing else labels. Then it is the name of that node.
	Widened string
}

// ReadLabels reads tables and lists of labels, each as ReadValues does, and merges
// them. It is an error if two files name a node and give it different labels.
// Where a wildcard covers a node, the narrowest entry of any file decides.
// The Kind of the ValueOptions is not used, and their Column is that of the tables.
func ReadLabels(ctx context.Context, files LabelFiles, names *csr.Names, opts ValueOptions) (Values, error) {
	opts.Kind = Labels
	if err := opts.check(names); err != nil {
		return Values{}, err
	}
	m := &merger{names: names, threads: opts.Threads}
	for _, path := range files.Tables {
		if err := m.read(ctx, path, &valueReading{ValueOptions: opts, names: names}); err != nil {
			return Values{}, err
		}
	}
	opts.Kind, opts.Column = List, files.ListColumn
	for _, path := range files.Trusted {
		if err := m.read(ctx, path, &valueReading{ValueOptions: opts, names: names, role: trustedList}); err != nil {
			return Values{}, err
		}
	}
	for _, path := range files.Spam {
		if err := m.read(ctx, path, &valueReading{ValueOptions: opts, names: names, role: spamList, mayMiss: files.AllowUnmatched}); err != nil {
			return Values{}, err
		}
	}
	return m.finish(ctx)
}

// merger gives the nodes their values from one or more files. Entries take effect
// in this order, and each kind only on the nodes that those before it left:
//
//  1. names of nodes,
//  2. rules that cover a host or a domain, the narrowest first,
//  3. pages and subdomains that Fold merges into a node.
type merger struct {
	Values
	names    *csr.Names
	threads  int
	readings []*valueReading
}

// read reads a file and takes the values of the nodes that it names.
func (m *merger) read(ctx context.Context, path string, v *valueReading) error {
	if err := v.read(ctx, path); err != nil {
		return err
	}
	m.readings = append(m.readings, v)
	if m.Value == nil {
		m.Value, m.Confidence = v.Value, v.Confidence
		return nil
	}
	if m.Confidence == nil && v.Confidence != nil {
		m.Confidence = par.Filled(m.threads, len(m.Value), 1.0)
	}
	for _, u := range par.Select(m.threads, len(v.Value), func(u uint32) bool { return !math.IsNaN(v.Value[u]) }) {
		if old := m.Value[u]; !math.IsNaN(old) && old != v.Value[u] {
			return m.errConflict(v.table.Name, u, v.Value[u], old)
		}
		// A file without confidences is sure. Of two files that agree, the surer counts.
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
	return fmt.Errorf("%s gives node %s the label %v, but another file gives it %v; keep one of them", file, text.Quote(m.names.Name(u)), label, other)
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
	widened, err := m.applyParts()
	if err != nil {
		return Values{}, err
	}
	for _, v := range m.readings {
		if err := v.conclude(); err != nil {
			return Values{}, err
		}
		m.Unmatched += v.Unmatched
		m.Warnings = append(m.Warnings, v.Warnings...)
		m.Entries = v.appendEntries(m.Entries, widened)
	}
	m.Matched = countValues(m.threads, m.Value)
	return m.Values, nil
}

// applyParts labels the folded nodes of which a list has only a page or a
// subdomain, and returns those that nothing else had labelled.
func (m *merger) applyParts() (widened map[uint32]bool, err error) {
	widened = map[uint32]bool{}
	for _, v := range m.readings {
		sortByPosition(v.parts)
		for _, a := range v.parts {
			switch old := m.Value[a.node]; {
			case math.IsNaN(old):
				m.set(a.node, a.value, a.confidence)
				widened[a.node] = true
			case old == a.value:
			case widened[a.node]:
				return nil, m.errConflict(v.table.Name, a.node, a.value, old)
			default:
				v.noteOverruled(a.node)
			}
		}
	}
	return widened, nil
}

// appendEntries appends the entries of a spam list in the order of the file.
func (v *valueReading) appendEntries(entries []Entry, widened map[uint32]bool) []Entry {
	widenedAt := map[uint64]uint32{}
	for _, a := range v.parts {
		if widened[a.node] {
			widenedAt[a.position] = a.node
		}
	}
	sortByPosition(v.entries)
	for _, a := range v.entries {
		entry := Entry{Text: a.name}
		if u, ok := widenedAt[a.position]; ok {
			entry.Widened = v.names.Name(u)
		}
		entries = append(entries, entry)
	}
	return entries
}

func countValues(threads int, values []float64) int64 {
	return int64(par.Count(threads, len(values), func(u uint32) bool { return !math.IsNaN(values[u]) }))
}
