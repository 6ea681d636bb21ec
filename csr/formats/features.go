package formats

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxFeatureColumns is the most that package detect takes.
const maxFeatureColumns = 200

// Features holds the columns of a table of nodes.
type Features struct {
	Columns []csr.Feature
	// Matched counts the nodes that have a row, and Unmatched the rows that named no node.
	Matched, Unmatched int64
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
}

// ReadFeatures reads a table with a row a node and up to 200 other columns. It is saved,
// and its names are matched, as for ReadValues. A column holds quantities if its values are
// numbers, amounts such as 40% and $1,200, dates, or true and false. A date becomes seconds
// since 1970. A column of words holds categories, whose case is ignored. An empty field, NA
// or a missing row is a gap. Of the ValueOptions, Kind and Column are not used.
func ReadFeatures(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (Features, error) {
	opts.Kind, opts.Column = Scores, ""
	if err := opts.check(names); err != nil {
		return Features{}, err
	}
	set := opts.newSet(ctx)
	defer set.Close()
	r := &featureReading{valueReading: &valueReading{ValueOptions: opts, names: names, path: path}}
	if err := r.open(ctx, set); err != nil {
		return Features{}, err
	}
	defer r.table.Close()
	if err := r.chooseFeatures(); err != nil {
		return Features{}, err
	}
	if err := r.loadIDs(ctx, set); err != nil {
		return Features{}, err
	}
	r.detectReversed()
	err := r.table.Scan(ctx, opts.Threads, func(t *text.Table, _ int) (tabular.BlockParser, error) {
		if from, to, ofLinks := findEnds(t.Header); ofLinks {
			allowUnquoted(t, &layout{from: from, to: to})
		}
		return r.parseFeatures, r.table.SameHeader(t)
	})
	if err != nil {
		return Features{}, err
	}
	return r.finish()
}

// featureReading is one call of ReadFeatures. Its valueReading matches the names, and has
// the lock that guards the rest while blocks are parsed.
type featureReading struct {
	*valueReading
	columns []*featureColumn
	// priority says which row a node's values are from: the lowest wins, and 0 is none.
	priority []uint64
	repeats  int64
}

// inexactRow marks the priority of a row that names its node in another spelling.
const inexactRow = 1 << 63

// chooseFeatures settles the header and finds the columns.
func (r *featureReading) chooseFeatures() error {
	t := r.table
	r.valueAt, r.confidenceAt = none, none
	if t.Header == nil && len(t.Sample) > 1 {
		// A data frame's index has no name, and its other columns may be called 0 and 1.
		first := t.Sample[0]
		if first.Field(0) == "" && t.Sample[1].Field(0) != "" || !slices.ContainsFunc(first.Fields, text.IsNumber) && !r.isNode(first.Field(0)) {
			t.TakeHeader()
		}
	}
	if err := r.findNodeColumn(); err != nil {
		return err
	}
	for at := range t.Width {
		name := "column " + strconv.Itoa(at+1)
		if at < len(t.Header) {
			name = t.Header[at]
		}
		switch key := text.Key(name); {
		case at == r.nodeAt || name == "" || key == "unnamed0":
		case key == "label" || key == "labels":
			r.warn("left out the %s of %s, as a model would only copy it; labels go to %v", t.Column(at), t.Name, optname.Labels)
		case slices.ContainsFunc(r.columns, func(c *featureColumn) bool { return c.name == name }):
			return fmt.Errorf("%s has two columns called %s; rename one", t.Name, text.Quote(name))
		case len(r.columns) == maxFeatureColumns:
			return fmt.Errorf("%s has more than %d columns of features; leave some out", t.Name, maxFeatureColumns)
		default:
			r.columns = append(r.columns, &featureColumn{name: name, at: at, verbatim: slices.Contains(r.Verbatim, name), indexOf: map[string]uint32{}})
		}
	}
	if len(r.columns) == 0 {
		return fmt.Errorf("%s %w; features need a column of nodes and at least one other", t.Name, ErrNoValues)
	}
	n := r.names.Len()
	if err := mem.Check("reading the features", 8*int64(n)*int64(len(r.columns)+1)); err != nil {
		return err
	}
	r.priority = mem.Make[uint64](n)
	for _, c := range r.columns {
		c.numbers = par.Filled(r.Threads, n, math.NaN())
	}
	return nil
}

// featureBlock is the rows of one block that name a node.
type featureBlock struct {
	nodes      []uint32
	priorities []uint64
	// numbers and texts have an entry for each row and column. A gap has neither.
	numbers []float64
	texts   []string
	notes   []columnNotes // by column

	unmatched      int64
	firstUnmatched []assignment
}

func (r *featureReading) parseFeatures(_ int, position uint64, rows *text.Rows) error {
	b := featureBlock{notes: make([]columnNotes, len(r.columns))}
	for ; rows.Next(); position++ {
		name, err := rows.Name(r.nodeAt)
		if err != nil {
			return err
		}
		if r.reversed {
			name = appendReversed(nil, name)
		}
		node, exact, found := r.find(string(name))
		if !found {
			b.unmatched++
			if b.unmatched <= unmatchedExamples {
				b.firstUnmatched = append(b.firstUnmatched, assignment{position: position, name: string(name)})
			}
			for i, c := range r.columns {
				b.notes[i].parse(rows, rows.Field(c.at), false)
			}
			continue
		}
		priority := position + 1
		if !exact {
			priority |= inexactRow
		}
		b.nodes, b.priorities = append(b.nodes, node), append(b.priorities, priority)
		for i, c := range r.columns {
			number, written := b.notes[i].parse(rows, rows.Field(c.at), true)
			if written != "" {
				if err := rows.CheckText(rows.Field(c.at)); err != nil {
					return err
				}
			}
			b.numbers, b.texts = append(b.numbers, number), append(b.texts, written)
		}
	}
	r.merge(&b)
	return nil
}

func (r *featureReading) merge(b *featureBlock) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unmatched += b.unmatched
	r.firstUnmatched = append(r.firstUnmatched, b.firstUnmatched...)
	for i, c := range r.columns {
		c.notation.Merge(b.notes[i].notation)
		c.words.Merge(b.notes[i].words)
	}
	for row, node := range b.nodes {
		if earlier := r.priority[node]; earlier != 0 {
			r.repeats++
			if earlier < b.priorities[row] {
				continue
			}
		}
		r.priority[node] = b.priorities[row]
		for i, c := range r.columns {
			c.set(node, b.numbers[row*len(r.columns)+i], b.texts[row*len(r.columns)+i])
		}
	}
}

func (r *featureReading) finish() (Features, error) {
	t := r.table
	sortByPosition(r.firstUnmatched)
	found := Features{Unmatched: r.unmatched}
	found.Matched = int64(par.Count(r.Threads, len(r.priority), func(u uint32) bool { return r.priority[u] != 0 }))
	if found.Matched == 0 {
		return Features{}, r.errNoMatch()
	}
	var err error
	found.Columns, err = r.settleColumns(found.Matched)
	if err != nil {
		return Features{}, err
	}
	if r.unmatched > 0 {
		r.warn("%s in %s matched no node, such as %s", human.Plural(r.unmatched, "name"), t.Name, r.quoteUnmatched())
	}
	if r.repeats > 0 {
		r.warn("%s has %s for nodes that another row names too; the first row with a node's exact name counts", t.Name, human.Plural(r.repeats, "row"))
	}
	notes, err := t.Notes.Check(t.Dialect)
	found.Warnings = slices.Concat(r.Warnings, t.TitleWarning(), notes)
	return found, err
}

// settleColumns decides what each column holds, and gives the nodes their values.
func (r *featureReading) settleColumns(matched int64) ([]csr.Feature, error) {
	t := r.table
	refuse := func(c *featureColumn, err error) error {
		return fmt.Errorf("the %s of %s %w", t.Column(c.at), t.Name, err)
	}
	features := make([]csr.Feature, len(r.columns))
	var ofTable text.Notation
	var quantities []*featureColumn
	for i, c := range r.columns {
		features[i] = csr.Feature{Name: c.name, Values: c.numbers}
		switch ofCategories, err := c.holdsCategories(); {
		case err != nil:
			return nil, refuse(c, err)
		case ofCategories:
			features[i].Categories = c.toCategories()
			r.warnOfCategories(c, features[i].Categories, matched)
		default:
			ofTable.Merge(c.notation)
			quantities = append(quantities, c)
		}
	}
	for _, c := range quantities {
		convention, err := c.notation.Settle(t.Table, &ofTable)
		if err != nil {
			return nil, refuse(c, err)
		}
		c.toQuantities(convention)
	}
	return features, nil
}

func (r *featureReading) warnOfCategories(c *featureColumn, categories []string, matched int64) {
	const manyCategories = 100
	switch t := r.table; {
	case c.verbatim:
	case mostlyAmounts(categories):
		r.warn("the %s of %s is taken for categories, which have no order, as it holds %s; give amounts as plain numbers, and dates as 2024-01-31", t.Column(c.at), t.Name, c.words.First())
	case len(categories) > manyCategories && int64(len(categories)) > matched/2:
		r.warn("most rows have a value of their own in the %s of %s, which says little", t.Column(c.at), t.Name)
	}
}
