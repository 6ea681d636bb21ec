package text

import (
	"bytes"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/optname"
)

const (
	sampleRows = 200
	maxTitles  = 10 // rows that may stand above a table
)

// Hints is what the caller knows of a table.
type Hints struct {
	// Dialect is found from the rows when it is 0.
	Dialect Dialect
	// Typed is as in Table. Such text may hold any character.
	Typed bool
	// Nested asks for a column for each path into JSON's objects, and for the members of Parquet's lists.
	Nested bool
	// IsHeader reports whether a row holds the names of columns that the caller
	// knows. When it is nil, the table has no header and no titles.
	IsHeader func(fields []string) bool
	// IsData reports whether a row is clearly data. By default such rows are all numbers.
	IsData func(fields []string) bool
	// IsTable, when set, is shown the likeliest reading of the first rows. If it
	// rejects that, the Dialect is Whole, and no line is taken for a title or a header.
	IsTable func(t *Table) bool
}

// Sniff finds the dialect of a table and consumes what stands above its rows.
// A header that hints.IsHeader does not know is left as the first row.
func Sniff(r *Reader, hints Hints) (*Table, error) {
	head, err := r.Peek(WholeLines)
	if err != nil {
		return nil, err
	}
	if !hints.Typed && bytes.Count(head, []byte{0}) > 1+len(head)/100 {
		return nil, r.Errorf(r.lines+1, "the file is neither text nor a known binary format; check that it is the right one, "+
			"or use %s if it is UTF-16 without a byte-order mark", optname.Encoding.With("utf-16le"))
	}
	if line, _, _ := bytes.Cut(head, []byte{'\n'}); isSeparatorLine(line) {
		hints.Dialect = Dialect(bytes.Trim(line, "\"\r")[4])
		head = head[len(r.skip(len(line)+1).Data):]
	}
	if hints.Dialect == JSON || hints.Dialect == 0 && objectLine.Match(head) {
		keys := objectKeys(head)
		t := &Table{Reader: r, Dialect: JSON, Header: keys, Width: len(keys)}
		t.Sample, _ = t.sample(head)
		if hints.Nested {
			t.addNestedColumns()
		}
		if t.nested != nil {
			t.Sample, _ = t.sample(head)
		}
		return t, nil
	}
	if hints.IsData == nil {
		hints.IsData = allNumbers
	}
	dialects := []Dialect{hints.Dialect}
	if hints.Dialect == 0 {
		dialects = []Dialect{Whole, '\t', ';', ',', '|', Blanks}
	}
	var best candidate
	for i, d := range dialects {
		if c := newCandidate(r, d, head, hints); i == 0 || c.score() > best.score() {
			best = c
		}
	}
	if hints.IsTable != nil && (hints.Dialect == 0 || hints.Dialect == Whole) && !hints.IsTable(best.preview()) {
		hints.IsHeader = nil
		best = newCandidate(r, Whole, head, hints)
	}
	return best.adopt(), nil
}

// isSeparatorLine knows the line "sep=;" by which a file tells Excel its separator.
func isSeparatorLine(line []byte) bool {
	line = bytes.Trim(line, "\"\r")
	return len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep=")) && ValidSeparator(line[4])
}

// ValidSeparator reports whether c can separate fields.
func ValidSeparator(c byte) bool { return strings.IndexByte("\t !$&*+,/:;=@^|~", c) >= 0 }

// sample returns the first rows of head, as far as they are well formed, and
// the offset in the file at which the comments around them end.
func (t *Table) sample(head []byte) (sample []Row, end int64) {
	var rows Rows
	rows.reset(t, Block{Data: head, Line: t.lines + 1})
	offset := func(rest []byte) int64 { return t.offset + int64(len(head)-len(rest)) }
	for len(sample) < sampleRows && rows.Next() {
		row := Row{Line: rows.Line, start: offset(rows.row), end: offset(rows.rest)}
		for _, field := range rows.Fields {
			row.Fields = append(row.Fields, string(field))
		}
		sample = append(sample, row)
	}
	if rows.err != nil {
		return sample, offset(rows.row)
	}
	return sample, offset(rows.rest)
}

// candidate is the reading of a file's first rows in one dialect.
type candidate struct {
	Table
	hints  Hints
	end    int64 // the offset at which Sample stops
	titles int   // rows of Sample above the table
	header bool  // whether the row after them is a known header
}

func newCandidate(r *Reader, d Dialect, head []byte, hints Hints) candidate {
	c := candidate{Table: Table{Reader: r, Dialect: d, Typed: hints.Typed}, hints: hints}
	c.Sample, c.end = c.sample(head)
	c.Width = usualWidth(c.Sample)
	if hints.IsHeader == nil {
		return c
	}
	for i, row := range c.Sample[:min(len(c.Sample), maxTitles+1)] {
		if hints.IsData(row.Fields) {
			break
		}
		if fits := d != Blanks || len(row.Fields) == usualWidth(c.Sample[i:]); fits && hints.IsHeader(row.Fields) {
			c.titles, c.header = i, true
			c.Width = len(row.Fields)
			return c
		}
	}
	for c.titles < min(len(c.Sample)-1, maxTitles) && c.isTitle(c.Sample[c.titles].Fields) {
		c.titles++
	}
	return c
}

// isTitle reports whether a row above the others is too unlike them to be a
// damaged one: it is a single cell or, where blanks separate, words above clear data.
func (c *candidate) isTitle(fields []string) bool {
	if c.Dialect == Blanks {
		shortHeader := len(fields) < c.Width && c.hints.IsHeader(fields)
		return len(fields) != c.Width && !shortHeader && !IsNumber(fields[0]) && c.hints.IsData(c.Sample[len(c.Sample)-1].Fields)
	}
	return c.Width > 1 && filled(fields) == 1 && !IsNumber(fields[0])
}

// usualWidth returns the commonest number of fields, the greatest among equals.
func usualWidth(rows []Row) (width int) {
	counts := map[int]int{}
	for _, row := range rows {
		n := len(row.Fields)
		counts[n]++
		if counts[n] > counts[width] || counts[n] == counts[width] && n > width {
			width = n
		}
	}
	return width
}

func allNumbers(fields []string) bool {
	return filled(fields) > 1 && !slices.ContainsFunc(fields[:filled(fields)], func(field string) bool { return !IsNumber(field) })
}

// endsInLiteral reports whether a row has a whole list or dictionary after its first field.
func endsInLiteral(fields []string) bool {
	last := fields[len(fields)-1]
	return len(fields) > 1 && (IsDictionary(last) || strings.HasPrefix(last, "[") && lastLiteral([]byte(last+"\n")) > 0)
}

// score is the share of rows that split alike, raised by signs that the
// columns mean something. Blanks count for less, as names often hold them, and
// whole lines win only if no separator splits even half of the rows alike.
func (c *candidate) score() float64 {
	rows := c.Sample
	if c.header {
		rows = rows[c.titles:]
	}
	alike, data := 0.0, 0.0
	for _, row := range rows {
		if len(row.Fields) == c.Width || c.header && c.Dialect != Blanks && len(row.Fields) > 1 {
			alike += 1 / float64(len(rows))
		}
		if c.hints.IsData(row.Fields) || endsInLiteral(row.Fields) {
			data += 1 / float64(len(rows))
		}
	}
	if c.header && (c.Dialect != Whole || c.titles == 0) {
		data++
	}
	switch {
	case c.Dialect == Whole:
		return 0.45 + data
	case c.Width < 2:
		return 0
	case c.Dialect == Blanks:
		return 0.75 * (alike + data)
	}
	return alike + data
}

func (c *candidate) titleLines() (titles []string) {
	for _, row := range c.Sample[:c.titles] {
		titles = append(titles, strings.Join(row.Fields[:filled(row.Fields)], " "))
	}
	return titles
}

// preview returns the table that adopt would, without consuming anything.
func (c *candidate) preview() *Table {
	t := c.Table
	t.Titles, t.Sample = c.titleLines(), c.Sample[c.titles:]
	if c.header {
		t.Header, t.Sample = t.Sample[0].Fields, t.Sample[1:]
	}
	return &t
}

// adopt consumes what stands above the candidate's rows.
func (c *candidate) adopt() *Table {
	t := &c.Table
	t.Titles = c.titleLines()
	start := c.end
	t.Sample = t.Sample[c.titles:]
	if len(t.Sample) > 0 {
		start = t.Sample[0].start
	}
	for line := range bytes.Lines(t.skip(int(start - t.offset)).Data) {
		if t.Dialect.startsComment(line) {
			t.Preamble = append(t.Preamble, string(bytes.TrimSpace(line)))
		}
	}
	switch {
	case c.header:
		t.TakeHeader()
	case c.hints.IsHeader != nil:
		t.Header = t.commentedHeader(c.hints.IsHeader)
	}
	return t
}

// fits reports whether there is a name for each column that the sample fills.
func (t *Table) fits(names []string) bool {
	return filled(names) <= t.Width && !slices.ContainsFunc(t.Sample, func(row Row) bool { return filled(row.Fields) > len(names) })
}

// isMark reports whether a word of a comment is mere punctuation, such as "->".
func isMark(word string) bool { return word != "" && Key(word) == "" }

// commentedHeader finds a header in the last comment above the rows, as SNAP
// writes it. In Ahrefs' exports the # is itself the name of the first column.
func (t *Table) commentedHeader(isHeader func([]string) bool) []string {
	for _, comment := range slices.Backward(t.Preamble) {
		names := strings.TrimLeft(comment, "#%")
		for _, d := range []Dialect{t.Dialect, Blanks} {
			rows, _ := (&Table{Reader: &Reader{}, Dialect: d}).sample([]byte(names + "\n"))
			if len(rows) == 1 && t.fits(rows[0].Fields) && !slices.ContainsFunc(rows[0].Fields, isMark) && isHeader(rows[0].Fields) {
				return rows[0].Fields
			}
		}
		if names != "" {
			break
		}
	}
	return nil
}
