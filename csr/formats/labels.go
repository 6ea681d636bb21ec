package formats

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// LabelFiles are the paths of the files that label one graph. Any may be left out.
type LabelFiles struct {
	// Tables have a node and its label on each row.
	Tables []string
	// Spam and Trusted are lists, whose nodes get the labels 1 and 0.
	Spam, Trusted []string
	// Marks is a file of marks, as OpenMarks keeps it. A node that is marked as spam or good has that
	// label, whatever the other files say. The file need not exist, or name any node. If it is also
	// one of the Tables, it counts only here.
	Marks string
	// NeverBlock are lists of sites that no blocklist may block. They label nothing.
	NeverBlock []string
	// ListColumn is the Column of the lists that have several.
	ListColumn string
	// AllowUnmatched makes it a warning, and not an error, if a list names no node. A list
	// may be read only for the Entries that a blocklist keeps or protects.
	AllowUnmatched bool
}

// Entries is what label files say beyond the labels of the graph's nodes: the earlier
// blocklists as they were written, and the sites to protect, in the graph or not. Hand it
// to package blocklist as it is.
type Entries struct{ ruleEntries }

// ruleEntries gives Entries its fields, which are for this module alone.
type ruleEntries = rule.Entries

// ReadLabels reads tables and lists of labels, each as ReadValues does, and merges
// them. It is an error if two files name a node and give it different labels, unless it is marked.
// Where a wildcard covers a node, the narrowest entry of any file decides.
// The Kind of the ValueOptions is not used, and their Column is that of the tables.
func ReadLabels(ctx context.Context, files LabelFiles, names *csr.Names, opts ValueOptions) (Values, error) {
	opts.Kind = Labels
	if err := opts.check(names); err != nil {
		return Values{}, err
	}
	m := &merger{names: names, threads: opts.Threads}
	if files.Marks != "" {
		if err := m.readMarks(ctx, markSource{files.Marks, names, opts.Fold, opts.Encoding}); err != nil {
			return Values{}, err
		}
	}
	for _, path := range files.Tables {
		if m.sheet != nil && safefile.Same(path, files.Marks) {
			continue
		}
		if err := m.read(ctx, &valueReading{ValueOptions: opts, names: names, path: path}); err != nil {
			return Values{}, err
		}
	}
	namedInTables := par.Select(m.threads, len(m.Value), func(u uint32) bool { return m.Value[u] > 0.5 })

	opts.Kind, opts.Column = List, files.ListColumn
	lists := func(role listRole, paths ...string) (readings []*valueReading) {
		for _, path := range paths {
			readings = append(readings, &valueReading{ValueOptions: opts, names: names, path: path, role: role, mayMiss: files.AllowUnmatched})
		}
		return readings
	}
	for _, v := range lists(trustedList, files.Trusted...) {
		if err := m.read(ctx, v); err != nil {
			return Values{}, err
		}
	}
	if err := m.read(ctx, lists(spamList, files.Spam...)...); err != nil {
		return Values{}, err
	}
	if m.sheet != nil {
		m.applyMarks()
	}
	labels, err := m.finish(ctx)
	if err != nil {
		return Values{}, err
	}
	labels.Entries = m.entries(namedInTables)
	for _, v := range lists(neverList, files.NeverBlock...) {
		if err := v.readNeverBlock(ctx, &labels); err != nil {
			return Values{}, err
		}
	}
	return labels, nil
}

// readNeverBlock adds a list's sites to those that no blocklist may block.
func (v *valueReading) readNeverBlock(ctx context.Context, labels *Values) error {
	if err := readTogether(ctx, v); err != nil {
		return err
	}
	labels.Entries.Never = append(labels.Entries.Never, v.protectedTargets()...)
	var unclear text.Tally
	for _, list := range v.lists {
		for i := range list.Entries {
			if e := &list.Entries[i]; e.Scope == rule.Unknown || e.Off && e.Host == "" {
				unclear.Add(list.Name, int64(e.Line), e.Written)
			}
		}
	}
	v.warnOf(unclear, "line", "nothing is protected by %s with neither a site nor a node, such as %s")
	labels.Warnings = append(labels.Warnings, v.Warnings...)
	return nil
}

// readTogether reads files. The entries of lists among them take effect only once all are known.
func readTogether(ctx context.Context, readings ...*valueReading) error {
	var lists []*rule.List
	for _, v := range readings {
		if err := v.read(ctx); err != nil {
			return err
		}
		lists = append(lists, v.lists...)
	}
	rule.Settle(lists)
	for _, v := range readings {
		if v.Kind != List {
			continue
		}
		if err := v.applyEntries(ctx); err != nil {
			return err
		}
	}
	return nil
}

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

// entries returns what a blocklist needs of the files, given the spam that tables name, in ascending order.
func (m *merger) entries(namedInTables []uint32) Entries {
	entries := Entries{ruleEntries{Indirect: map[uint32]bool{}}}
	for _, u := range par.Select(m.threads, len(m.Value), func(u uint32) bool { return m.Value[u] > 0.5 }) {
		if _, named := slices.BinarySearch(namedInTables, u); !named {
			entries.Indirect[u] = true
		}
	}
	for _, v := range m.readings {
		if v.role == spamList {
			entries.Spam = append(entries.Spam, v.lists...)
		} else {
			entries.Good = append(entries.Good, v.protectedTargets()...)
		}
		v.addOthers(&entries)
	}
	if m.sheet != nil {
		m.addMarkedSpam(&entries)
	}
	return entries
}

// addOthers adds what a table labels that is not simply a node.
func (v *valueReading) addOthers(entries *Entries) {
	slices.SortFunc(v.others, func(a, b labelledTarget) int { return byPosition(a.assignment, b.assignment) })
	for _, row := range v.others {
		if row.value < 0.5 {
			entries.Good = append(entries.Good, siteOfHomePage(row.Target))
		} else if row.value > 0.5 && row.confidence > 0 {
			entries.Labelled = append(entries.Labelled, row.Target)
		}
	}
}

func countValues(threads int, values []float64) int64 {
	return int64(par.Count(threads, len(values), func(u uint32) bool { return !math.IsNaN(values[u]) }))
}
