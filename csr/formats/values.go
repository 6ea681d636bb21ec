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

	"golang.org/x/sys/cpu"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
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
	// Column gives the column of the values, by name or by number from 1.
	Column string
	// Fold, Vertices, Encoding and Stdin are as in the Options that the graph was
	// read with. With Vertices, the table may give the nodes by their ids.
	Fold     Fold
	Vertices string
	Encoding string
	Stdin    io.Reader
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
	// Matched counts the nodes that got a value, and Unmatched the rows that named no node.
	Matched, Unmatched int64
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
}

// ReadValues reads a table of "node,value[,confidence]" for the nodes with the
// given names. The table may be saved in any way that an edge list may. A name
// that is no node's is tried in lower case, and with and without "www.". It is
// an error if no name matches, or if a node is given two different values.
func ReadValues(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (Values, error) {
	if names == nil {
		return Values{}, errors.New("no names were given to match the table with")
	}
	if err := cmp.Or(option.CheckEnum(opts.Kind, List, "a kind of table"), option.CheckEnum(opts.Fold, FoldDomain, "a fold")); err != nil {
		return Values{}, err
	}
	set := stream.NewSet(ctx, opts.Stdin, "")
	defer set.Close()
	files, err := set.Parts(path)
	if err != nil {
		return Values{}, err
	}
	track(opts.Progress, "reading", files)
	v := &valueReading{ValueOptions: opts, names: names}
	v.table, err = tabular.Open(ctx, files, opts.Encoding, v.hints())
	if err != nil {
		return Values{}, err
	}
	defer v.table.Close()
	if err := v.chooseColumns(); err != nil {
		return Values{}, err
	}
	if err := v.loadIDs(ctx, set); err != nil {
		return Values{}, err
	}
	v.Value = par.Filled(opts.Threads, names.Len(), math.NaN())
	if v.confidenceAt != none {
		v.Confidence = par.Filled(opts.Threads, names.Len(), 1.0)
	}
	err = v.table.Scan(ctx, opts.Threads, func(t *text.Table, _ int) (tabular.BlockParser, error) { return v.parseBlock, v.table.SameHeader(t) })
	if err == nil {
		err = v.conclude()
	}
	if err != nil {
		return Values{}, err
	}
	return v.Values, nil
}

// valueReading is one call of ReadValues.
type valueReading struct {
	ValueOptions
	names                         *csr.Names
	vertices                      *vertexList // set if the table gives ids for names
	table                         *tabular.Table
	nodeAt, valueAt, confidenceAt int // columns

	Values
	stripes [256]stripe

	mu       sync.Mutex   // guards Unmatched and the fields below while blocks are parsed
	loose    []assignment // yield to rows that name their node exactly
	strays   []assignment // the first few rows that named no node
	unvalued text.Tally
}

// stripe guards the values of some runs of stripeNodes nodes, so that a table in
// node order seldom locks, and blocks seldom wait for each other.
type stripe struct {
	sync.Mutex
	_ cpu.CacheLinePad
}

const stripeNodes = 1 << 10

// assignment is one row of the table.
type assignment struct {
	node              uint32
	value, confidence float64
	position          uint64
	line              int64
	name              string // only for rows that named no node
}

const strayExamples = 3

// loadIDs reads the list of vertices if the table gives numbers where the graph has names.
func (v *valueReading) loadIDs(ctx context.Context, set *stream.Set) error {
	if v.Vertices == "" || v.names.Numeric() || v.table.Share(0, v.nodeAt, text.IsNumber) < 1 {
		return nil
	}
	files, err := set.Parts(v.Vertices)
	if err != nil {
		return err
	}
	numbers := csr.SequentialNames(0, 0)
	list, err := openVertices(ctx, files, v.Encoding, numbers)
	if err != nil {
		return err
	}
	defer list.table.Close()
	if list.idAt == none || list.nameAt == none {
		return nil
	}
	v.vertices = list
	return list.read(ctx, numbers, v.Threads)
}

// find returns the node that a row names, and whether that is its exact name.
func (v *valueReading) find(name string) (node uint32, exact, ok bool) {
	if v.vertices != nil {
		u, ok := v.vertices.ids.Lookup(name)
		if !ok {
			return 0, false, false
		}
		id := name
		name = string(v.vertices.appendName(nil, int(u)))
		// Where names repeat, all but the first have had their id added.
		node, ok = v.names.Lookup(name + " (" + id + ")")
		if ok {
			return node, true, true
		}
	}
	node, ok = v.names.Lookup(v.Fold.Apply(name))
	if ok {
		return node, true, true
	}
	if v.names.Numeric() {
		// A data frame writes its ids as 7.0 once a column has had a gap.
		node, ok = v.names.Lookup(strings.TrimSuffix(name, ".0"))
		return node, false, ok
	}
	// A disavow file marks its hosts as domain:example.com.
	name = v.Fold.Apply(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "domain:"))
	node, ok = v.names.Lookup(name)
	if ok {
		return node, false, true
	}
	// Some of WEBSPAM-UK's labels give a host as http://example.com.
	if _, address, found := strings.Cut(name, "://"); found {
		name = strings.TrimSuffix(address, "/")
	}
	other, hadWWW := strings.CutPrefix(name, "www.")
	if !hadWWW {
		other = "www." + name
	}
	node, ok = v.names.Lookup(name)
	if !ok {
		node, ok = v.names.Lookup(other)
	}
	return node, false, ok
}

func (v *valueReading) parseBlock(_ int, position uint64, rows *text.Rows) error {
	var (
		buffer        [256]assignment // a block's rows would be 56 bytes of garbage each
		exacts        = buffer[:0]
		loose, strays []assignment
		unmatched     int64
		unvalued      text.Tally
	)
	for ; rows.Next(); position++ {
		name, err := rows.Name(v.nodeAt)
		if err != nil {
			return err
		}
		a := assignment{position: position, line: rows.Line}
		a.value, a.confidence, err = v.parseValue(rows)
		if err != nil {
			return err
		}
		var exact, ok bool
		a.node, exact, ok = v.find(string(name))
		switch {
		case math.IsNaN(a.value):
			rows.Count(&unvalued, name)
		case exact:
			exacts = append(exacts, a)
			if len(exacts) == cap(exacts) {
				err, exacts = v.assign(exacts, rows.File()), exacts[:0]
			}
		case ok:
			loose = append(loose, a)
		default:
			unmatched++
			if unmatched <= strayExamples {
				a.name = text.Quote(name)
				strays = append(strays, a)
			}
		}
		if err != nil {
			return err
		}
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.Unmatched += unmatched
	v.unvalued.Merge(unvalued)
	v.loose, v.strays = append(v.loose, loose...), append(v.strays, strays...)
	return v.assign(exacts, rows.File())
}

// assign is safe for concurrent use.
func (v *valueReading) assign(rows []assignment, file string) (err error) {
	for len(rows) > 0 && err == nil {
		run, count := rows[0].node/stripeNodes, 1
		for count < len(rows) && rows[count].node/stripeNodes == run {
			count++
		}
		lock := &v.stripes[int(run)%len(v.stripes)]
		lock.Lock()
		err, rows = v.assignLocked(rows[:count], file), rows[count:]
		lock.Unlock()
	}
	return err
}

func (v *valueReading) assignLocked(rows []assignment, file string) error {
	for _, a := range rows {
		conflict := func(what string, one, other float64) error {
			return fmt.Errorf("%s:%d: node %s gets the %s %v here and %v on another line; keep one of them",
				file, a.line, text.Quote(v.names.Name(a.node)), what, one, other)
		}
		switch old := v.Value[a.node]; {
		case math.IsNaN(old):
			v.Value[a.node] = a.value
			if v.Confidence != nil {
				v.Confidence[a.node] = a.confidence
			}
		case old != a.value:
			return conflict("value", a.value, old)
		case v.Confidence != nil && v.Confidence[a.node] != a.confidence:
			return conflict("confidence", a.confidence, v.Confidence[a.node])
		}
	}
	return nil
}

// conclude applies the inexact matches and reports on the whole table.
func (v *valueReading) conclude() error {
	name, byPosition := v.table.Name, func(a, b assignment) int { return cmp.Compare(a.position, b.position) }
	loose := slices.DeleteFunc(v.loose, func(a assignment) bool { return !math.IsNaN(v.Value[a.node]) })
	slices.SortFunc(loose, byPosition)
	if err := v.assign(loose, name); err != nil {
		return err
	}
	v.Matched = int64(par.Count(v.Threads, len(v.Value), func(u uint32) bool { return !math.IsNaN(v.Value[u]) }))
	slices.SortFunc(v.strays, byPosition)
	var examples []string
	for _, a := range v.strays[:min(len(v.strays), strayExamples)] {
		examples = append(examples, a.name)
	}
	switch {
	case v.Matched == 0 && v.Unmatched > 0 && v.names.Len() > 0:
		return fmt.Errorf("no name in %s is a node of the graph: it has %s, and the graph has names like %s; check the files, or use --fold",
			name, strings.Join(examples, ", "), text.Quote(v.names.Name(0)))
	case v.Matched == 0:
		return fmt.Errorf("%s %w; check that this is the right file", name, ErrNoValues)
	}
	notes, err := v.table.Notes.Check(v.table.Dialect)
	v.Warnings = slices.Concat(v.Warnings, v.table.TitleWarning(), notes)
	if v.Unmatched > 0 {
		v.warn("%s in %s matched no node, such as %s", human.Plural(v.Unmatched, "name"), name, strings.Join(examples, ", "))
	}
	if len(v.loose) > 0 {
		v.warn(`%s in %s matched a node only in lower case, or with "www.", "http://", "domain:" or ".0" added or removed`, human.Plural(len(v.loose), "name"), name)
	}
	// Scores, and columns picked from a wider table, have gaps by design.
	if v.unvalued.Count > 0 && v.Kind != Scores && v.Column == "" {
		v.warn("skipped %s whose value is empty, undecided or unknown, such as %s", human.Plural(v.unvalued.Count, "row"), v.unvalued.First())
	}
	return err
}

func (v *valueReading) warn(format string, args ...any) {
	v.Warnings = append(v.Warnings, fmt.Sprintf(format, args...))
}
