package formats

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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
// and its names are matched, as for ReadValues. A column holds quantities if most of its
// values are numbers, or true and false, and otherwise categories. An empty field, NA or
// a missing row is a gap. Of the ValueOptions, Kind and Column are not used.
func ReadFeatures(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (Features, error) {
	opts.Kind, opts.Column = Scores, ""
	if err := opts.check(names); err != nil {
		return Features{}, err
	}
	set := stream.NewSet(ctx, opts.Stdin, "")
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

// featureColumn gathers one column, whose kind is known only at the end.
type featureColumn struct {
	name string
	at   int
	// A node has a number, or a word's index in words, plus 1, or neither.
	numbers []float64
	indexes []uint32 // nil until there is a word
	words   []string
	indexOf map[string]uint32
	// worded counts the fields that are not numbers.
	worded text.Tally
}

// chooseFeatures settles the header and finds the columns.
func (r *featureReading) chooseFeatures() error {
	t := r.table
	r.valueAt, r.confidenceAt = none, none
	if t.Header == nil && len(t.Sample) > 1 && !slices.ContainsFunc(t.Sample[0].Fields, text.IsNumber) && !r.isNode(t.Sample[0].Field(0)) {
		t.TakeHeader()
	}
	if !r.nameNodeColumn() && len(t.Header) > 1 && text.Key(t.Header[0]) == "" {
		// A data frame's first column has no name. It holds the nodes, or else counts the rows.
		if t.Share(0, 1, r.isNode) > t.Share(0, 0, r.isNode) {
			r.nodeAt = 1
		}
	}
	for at := range t.Width {
		name := "column " + strconv.Itoa(at+1)
		if at < len(t.Header) {
			name = t.Header[at]
		}
		switch key := text.Key(name); {
		case at == r.nodeAt || name == "" || key == "unnamed0":
		case key == "label" || key == "labels":
			r.warn("left out the %s of %s, as a model would only copy it; labels go to --labels", t.Column(at), t.Name)
		case slices.ContainsFunc(r.columns, func(c *featureColumn) bool { return c.name == name }):
			return fmt.Errorf("%s has two columns called %s; rename one", t.Name, text.Quote(name))
		case len(r.columns) == maxFeatureColumns:
			return fmt.Errorf("%s has more than %d columns of features; leave some out", t.Name, maxFeatureColumns)
		default:
			r.columns = append(r.columns, &featureColumn{name: name, at: at, indexOf: map[string]uint32{}})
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
	// numbers and words have an entry for each row and column. A gap has neither.
	numbers []float64
	words   []string
	worded  []text.Tally // by column

	unmatched      int64
	firstUnmatched []assignment
}

func (r *featureReading) parseFeatures(_ int, position uint64, rows *text.Rows) error {
	b := featureBlock{worded: make([]text.Tally, len(r.columns))}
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
			continue
		}
		priority := position + 1
		if !exact {
			priority |= inexactRow
		}
		b.nodes, b.priorities = append(b.nodes, node), append(b.priorities, priority)
		for i, c := range r.columns {
			number, word := parseFeature(rows, rows.Field(c.at))
			if word != "" {
				if err := rows.CheckText(rows.Field(c.at)); err != nil {
					return err
				}
				rows.Count(&b.worded[i], rows.Field(c.at))
			}
			b.numbers, b.words = append(b.numbers, number), append(b.words, word)
		}
	}
	r.merge(&b)
	return nil
}

// parseFeature returns a field's number, or else NaN and its text. A gap has no text. An
// infinite number counts as the largest there is, since only the order of values matters.
func parseFeature(rows *text.Rows, field []byte) (number float64, word string) {
	if isMissing(field) {
		return math.NaN(), ""
	}
	number, isNumber := rows.Number(field)
	switch {
	case bytes.EqualFold(field, []byte("true")):
		return 1, ""
	case bytes.EqualFold(field, []byte("false")):
		return 0, ""
	case !isNumber:
		return math.NaN(), string(field)
	}
	return min(max(number, -math.MaxFloat64), math.MaxFloat64), ""
}

func (r *featureReading) merge(b *featureBlock) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unmatched += b.unmatched
	r.firstUnmatched = append(r.firstUnmatched, b.firstUnmatched...)
	for i, c := range r.columns {
		c.worded.Merge(b.worded[i])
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
			c.set(node, b.numbers[row*len(r.columns)+i], b.words[row*len(r.columns)+i])
		}
	}
}

func (c *featureColumn) set(node uint32, number float64, word string) {
	c.numbers[node] = number
	if word == "" {
		if c.indexes != nil {
			c.indexes[node] = 0
		}
		return
	}
	if c.indexes == nil {
		c.indexes = mem.Make[uint32](len(c.numbers))
	}
	if c.indexOf[word] == 0 {
		c.words = append(c.words, word)
		c.indexOf[word] = uint32(len(c.words))
	}
	c.indexes[node] = c.indexOf[word]
}

func (r *featureReading) finish() (Features, error) {
	t := r.table
	sortByPosition(r.firstUnmatched)
	found := Features{Unmatched: r.unmatched}
	found.Matched = int64(par.Count(r.Threads, len(r.priority), func(u uint32) bool { return r.priority[u] != 0 }))
	if found.Matched == 0 {
		return Features{}, r.errNoMatch()
	}
	for _, c := range r.columns {
		feature := csr.Feature{Name: c.name, Values: c.numbers}
		if numbers := countValues(r.Threads, c.numbers); c.worded.Count > 0 && numbers > c.worded.Count {
			return Features{}, fmt.Errorf("the %s of %s holds numbers, but also %s; correct that, leave it empty, or put a letter before each number to make them categories",
				t.Column(c.at), t.Name, c.worded.First())
		} else if c.worded.Count > 0 {
			feature.Categories = c.toCategories()
		}
		if mostlyAmounts(c.words) {
			r.warn("the %s of %s is taken for categories, which have no order, as it holds %s; give dates and amounts as plain numbers", t.Column(c.at), t.Name, c.worded.First())
		} else if len(feature.Categories) > 100 && int64(len(feature.Categories)) > found.Matched/2 {
			r.warn("most rows have a value of their own in the %s of %s, which says little; give dates and amounts as plain numbers", t.Column(c.at), t.Name)
		}
		found.Columns = append(found.Columns, feature)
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

// mostlyAmounts reports whether most words start as amounts and dates do: 1 200, $5, 40%, 1.2K.
func mostlyAmounts(words []string) bool {
	amounts := 0
	for _, word := range words {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(word, func(c rune) bool { return c == '-' || unicode.IsSymbol(c) || unicode.IsSpace(c) }))
		if unicode.IsDigit(first) {
			amounts++
		}
	}
	return 2*amounts > len(words)
}

// toCategories replaces the column's numbers by the indexes of its categories, which it
// returns in the order of the nodes that first have them.
func (c *featureColumn) toCategories() []string {
	categories, indexOf := []string{}, map[string]int{}
	for u, number := range c.numbers {
		var word string
		switch {
		case c.indexes != nil && c.indexes[u] != 0:
			word = c.words[c.indexes[u]-1]
		case math.IsNaN(number):
			continue
		default:
			word = strconv.FormatFloat(number, 'g', -1, 64)
		}
		if _, known := indexOf[word]; !known {
			indexOf[word] = len(categories)
			categories = append(categories, word)
		}
		c.numbers[u] = float64(indexOf[word])
	}
	return categories
}
