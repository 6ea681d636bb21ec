package formats

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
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

// addOthers adds a table's rows that stand for more than a node of the graph, such as wildcards and sites outside the graph.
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
