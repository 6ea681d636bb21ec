package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Kind is what a table gives its nodes.
type Kind uint8

const (
	// Labels are numbers from 0 (good) to 1 (bad), or words such as spam and
	// trusted, and may come with a confidence.
	Labels Kind = iota
	// Probabilities are as Labels, but are sought in a column called probability or score first.
	Probabilities
	// Scores are any numbers.
	Scores
	// List is nodes without values. Each gets the value 1.
	List
)

// String returns "labels", "probabilities", "scores" or "list".
func (k Kind) String() string { return option.EnumName(k, "labels", "probabilities", "scores", "list") }

// ErrNoValues is wrapped by the error for a table that has no rows, or no value in any.
var ErrNoValues = errors.New("gives no node of the graph a value")

// ValueOptions say how to read a table of nodes. The zero ValueOptions read labels.
type ValueOptions struct {
	// Kind is what the values are.
	Kind Kind
	// Column gives the column of the values, by name or by number from 1. In a List
	// that has several columns it gives that of the names, or is "all" if every field is one.
	Column string
	// Verbatim names the features that are categories exactly as they are written, whatever
	// they hold. It is meant for the VerbatimFeatures of a detect.Model.
	Verbatim []string
	// Fold, Vertices, Encoding and Stdin are as in the Options that the graph was
	// read with. With Vertices, the table may give the nodes by their ids.
	Fold     Fold
	Vertices string
	Encoding string
	Stdin    io.Reader
	// Contents holds files that exist only in memory. A path that is one of its keys is read from there.
	Contents map[string][]byte
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Values holds a number for each node of a graph.
type Values struct {
	// Value is NaN for the nodes that the table gives none.
	Value []float64
	// Confidence is nil unless the table has a column for it. It is 1 by default.
	Confidence []float64
	// EntryOf is nil unless some entry, such as a domain or a wildcard, labels several nodes.
	// Those nodes then share a number from 1, and the others have 0. Of several entries that
	// give a node its label the widest counts. It is meant for detect.Problem.Entries.
	EntryOf []uint32
	// Matched counts the nodes that got a value, and Unmatched the rows that named no node.
	Matched, Unmatched int64
	// Entries is what ReadLabels keeps of its files for package blocklist.
	Entries Entries
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
}

// ReadValues reads a table of "node,value[,confidence]" for the nodes with the
// given names. The table may be saved in any way that an edge list may. A name
// that is no node's is tried in lower case, in punycode and Unicode, and with and
// without "www.". It is an error if no name matches, or if a node is given two
// different values.
//
// A List may also be a disavow file, a hosts file, adblock or uBlacklist rules, or
// a ranked list. Among Labels and in a List, domain:example.com and wildcards
// cover subdomains.
//
// The path "-" stands for the Stdin of the ValueOptions, which may be any io.Reader.
func ReadValues(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (Values, error) {
	if err := opts.check(names); err != nil {
		return Values{}, err
	}
	m := &merger{names: names, threads: opts.Threads}
	if err := m.read(ctx, &valueReading{ValueOptions: opts, names: names, path: path}); err != nil {
		return Values{}, err
	}
	return m.finish(ctx)
}

func (o ValueOptions) check(names *csr.Names) error {
	if names == nil {
		return errors.New("no names were given to match the table with")
	}
	return cmp.Or(option.CheckEnum(o.Kind, List, "a kind of table"), option.CheckEnum(o.Fold, lastFold, "a fold"))
}

func (o ValueOptions) newSet(ctx context.Context) *stream.Set {
	set := stream.NewSet(ctx, o.Stdin, "")
	set.Contents = o.Contents
	return set
}

// valueReading is the reading of one table or list.
type valueReading struct {
	ValueOptions
	names   *csr.Names
	path    string
	role    listRole
	mayMiss bool // whether the file may name no node

	table                         *tabular.Table
	nodeAt, valueAt, confidenceAt int            // columns
	severityAt                    int            // the column of a list of Mastodon's
	lists                         []*rule.List   // a list's entries, file by file
	sources                       []*text.Reader // the readers that decoded those files
	namesOnly                     bool           // whether no row of a table may be a rule
	ofMarks                       bool           // whether the table is a file of marks
	labelColumns                  []labelColumn  // of a list
	freeLines                     bool           // whether a list is read line by line, and not as a table
	reversed                      bool           // whether hosts are written as uk.co.example
	vertices                      *vertexList    // set if the table gives ids for names

	blanksOnce sync.Once
	blanks     bool // whether some node's name has a blank

	Values  // Matched is above 0 if some entry applies to a node
	stripes [256]stripe

	mu sync.Mutex // guards findings while blocks are parsed
	findings

	overruled      int64 // nodes that an entry covers, but a narrower one labels otherwise
	firstOverruled uint32
}

// open opens the file as a table, which the caller must close.
func (v *valueReading) open(ctx context.Context, set *stream.Set) error {
	files, err := set.Parts(v.path)
	if err != nil {
		return err
	}
	track(v.Progress, "reading", files)
	if v.Kind == List {
		files, err = v.loadLists(set, files)
		if err != nil {
			return err
		}
	}
	v.table, err = tabular.Open(ctx, files, v.Encoding, v.hints())
	return err
}

// read gathers the entries of a list. Of a table it gives values to the nodes that the rows
// name, and gathers the other findings.
func (v *valueReading) read(ctx context.Context) (err error) {
	set := v.newSet(ctx)
	defer set.Close()
	if err := v.open(ctx, set); err != nil {
		return err
	}
	defer v.table.Close()
	if err := v.chooseColumns(); err != nil {
		return err
	}
	if err := v.loadIDs(ctx, set); err != nil {
		return err
	}
	v.detectReversed()
	if v.Kind == List {
		return v.gatherEntries(ctx)
	}
	v.namesOnly = isScanTable(v.table.Header)
	v.Value = par.Filled(v.Threads, v.names.Len(), math.NaN())
	if v.confidenceAt != none {
		v.Confidence = par.Filled(v.Threads, v.names.Len(), 1.0)
	}
	err = v.table.Scan(ctx, v.Threads, func(t *text.Table, _ int) (tabular.BlockParser, error) { return v.parseBlock, v.table.SameHeader(t) })
	if err != nil {
		return err
	}
	if err := v.checkTruthWords(); err != nil {
		return err
	}
	return v.assignInexact()
}

// checkTruthWords refuses a table that has both "true" and "spam".
func (v *valueReading) checkTruthWords() error {
	if v.booleans.Count > 0 && v.spamWords.Count > 0 {
		return fmt.Errorf(`%s is beside %s, so "true" may mean good, but here it is bad; write words such as spam and good`, v.booleans.First(), v.spamWords.First())
	}
	return nil
}

// assignInexact applies the inexact matches to the nodes that no row named exactly.
func (v *valueReading) assignInexact() error {
	sortByPosition(v.firstUnmatched)
	inexact := slices.DeleteFunc(slices.Clone(v.inexact), func(a assignment) bool { return !math.IsNaN(v.Value[a.node]) })
	sortByPosition(inexact)
	err := v.assign(inexact, v.table.Name)
	v.Matched = countValues(v.Threads, v.Value)
	return err
}

func (v *valueReading) noteOverruled(u uint32) {
	if v.overruled == 0 || u < v.firstOverruled {
		v.firstOverruled = u
	}
	v.overruled++
}

const partialWarning = "took no label from %s whose scope is not a whole page, host or domain, such as %s"

// conclude reports on the whole file.
func (v *valueReading) conclude() error {
	if v.ofMarks {
		return nil // Marks outlive a graph, so they need match nothing. Their warnings are complete.
	}
	t := v.table
	v.Unmatched = v.unmatched
	if v.Matched == 0 && len(v.parts) == 0 && !v.mayMiss {
		return v.errNoMatch()
	}
	// Comments are usual in a list, and hide nothing unless a node's name starts like one.
	if v.Kind == List && t.Notes.Comments.Count > 0 && !v.anyName(func(name string) bool { return strings.IndexAny(name, "#%") == 0 }) {
		t.Notes.Comments = text.Tally{}
	}
	notes, err := t.Notes.Check(t.Dialect)
	v.Warnings = slices.Concat(v.Warnings, t.TitleWarning(), notes)
	if v.unmatched > 0 {
		v.warn("%s in %s matched no node, such as %s", human.Plural(v.unmatched, "name"), t.Name, v.quoteUnmatched())
	}
	if v.underSuffix.Count > 0 {
		v.warn("%s", v.suffixAdvice())
	}
	if len(v.inexact) > 0 {
		v.warn(`%s in %s matched a node only in lower case or punycode, or with "www.", "http://" or ".0" added or removed`,
			human.Plural(len(v.inexact), "name"), t.Name)
	}
	if v.overruled > 0 {
		v.warn("%s has entries for %s that other entries label otherwise, such as %s; the entry that fits a node most closely decides",
			t.Name, human.Plural(v.overruled, "node"), text.Quote(v.names.Name(v.firstOverruled)))
	}
	v.warnOf(v.partial, "rule", partialWarning)
	v.warnOf(v.redirects, "rule", "took %s with a real address as allowing its host, such as %s; use 0.0.0.0 to block one")
	v.warnOf(v.remarks, "line", "ignored the text beside the name on %s, such as %s")
	v.warnOf(v.several, "line", "took every name on %s with several, such as %s; "+v.listColumnOption().With("1")+" takes only the first")
	// Scores, and columns picked from a wider table, have gaps by design.
	if v.Kind != Scores && v.Column == "" {
		v.warnOf(v.unvalued, "row", "skipped %s whose value is empty, undecided or unknown, such as %s")
	}
	if _, named := meaningOfOne(v.valueHeading()); !named {
		v.warnOf(v.booleans, "row", `took true for spam and false for good in %s, such as %s; if that is right, call the column "is_spam"`)
	}
	return err
}

func (v *valueReading) errNoMatch() error {
	name := v.table.Name
	switch {
	case v.unmatched == 0 && v.partial.Count > 0:
		return fmt.Errorf("%s %w: its rules, such as %s, are not for a whole page, host or domain", name, ErrNoValues, v.partial.Example)
	case v.unmatched == 0 && v.switchedOff > 0:
		return fmt.Errorf("%s %w: its exceptions and $badfilter rules switch off all the others", name, ErrNoValues)
	case v.unmatched == 0 || v.names.Len() == 0:
		return fmt.Errorf("%s %w; check that this is the right file", name, ErrNoValues)
	case v.underSuffix.Count > 0:
		return fmt.Errorf("no name in %s is a node of the graph: %s", name, v.suffixAdvice())
	}
	return fmt.Errorf("no name in %s is a node of the graph: it has %s, and the graph has names like %s; check the files, or use %v",
		name, v.quoteUnmatched(), text.Quote(v.names.Name(0)), optname.FoldLabels)
}

func (v *valueReading) quoteUnmatched() string {
	var examples []string
	for _, a := range v.firstUnmatched[:min(len(v.firstUnmatched), unmatchedExamples)] {
		examples = append(examples, text.Quote(a.name))
	}
	return strings.Join(examples, ", ")
}

func (v *valueReading) suffixAdvice() string {
	return fmt.Sprintf("the graph has only the hosting service for %s, such as %s, as Common Crawl's domain graph does; %v labels the whole service",
		human.Plural(v.underSuffix.Count, "name"), v.underSuffix.First(), optname.FoldLabelsICANN)
}

func (v *valueReading) warn(format string, args ...any) {
	v.Warnings = append(v.Warnings, fmt.Sprintf(format, args...))
}

// warnOf fills a sentence with the count and the first row of a tally, unless that is empty.
func (v *valueReading) warnOf(t text.Tally, noun, sentence string) {
	if t.Count > 0 {
		v.warn(sentence, human.Plural(t.Count, noun), t.First())
	}
}
