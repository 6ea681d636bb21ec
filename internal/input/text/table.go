package text

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Table is a file of rows and columns.
type Table struct {
	*Reader
	Dialect Dialect
	// Header names the columns. It is nil if there is none.
	Header []string
	// Width is the number of columns, or 0 to allow any. A row with more or
	// fewer has lost or gained a separator, and is refused.
	Width int
	// Preamble holds the comments above the first row, and Titles the other lines there.
	Preamble, Titles []string
	// Sample holds the first rows below the header.
	Sample []Row
	// Section, when set, is where Scan stops instead of at the end of the file.
	Section Boundary
	// Typed is true if the lines were made from typed columns, and so are well formed.
	Typed bool
	// Unquoted, when set, allows stray quotes and separators in some columns.
	Unquoted *Unquoted
	// Notes is what Scan noticed.
	Notes Notes
	// RaggedAdvice ends the error about a row of another width.
	RaggedAdvice string
	// Inner, when set, separates fields within the first one.
	Inner byte

	nested []nestedColumn
}

// Row is a row of a Table's sample.
type Row struct {
	Fields []string
	Line   int64

	start, end int64 // offsets in the file
}

// Field returns a field, or nothing if the row is shorter.
func (r Row) Field(column int) string {
	if column < 0 || column >= len(r.Fields) {
		return ""
	}
	return r.Fields[column]
}

// Key reduces a column's name to its letters and digits in lower case, so that
// "Source URL" and "source_url" are the same.
func Key(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, norm.NFKC.String(name))
}

// Keys returns the Key of each name.
func Keys(names []string) []string {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = Key(name)
	}
	return keys
}

// Find returns the column of the first of keys that the header has, or -1.
func Find(header []string, keys ...string) int {
	column, rank := -1, len(keys)
	for i, name := range header {
		if k := slices.Index(keys[:rank], Key(name)); k >= 0 {
			column, rank = i, k
		}
	}
	return column
}

// Select returns the column that the user gave by its name or its number from 1.
func (t *Table) Select(column string) (int, error) {
	if number, ok := Uint(column); ok {
		if number < 1 || number > uint64(t.Width) {
			return 0, fmt.Errorf("%s has no column %d: it has %s, %v", t.Name, number, human.Plural(t.Width, "column"), t.Dialect)
		}
		return int(number) - 1, nil
	}
	i := slices.Index(t.Header, column)
	if i < 0 {
		i = Find(t.Header, Key(column))
	}
	if i < 0 {
		return 0, fmt.Errorf("%s has no column %s: it starts with %s", t.Name, Quote(column), t.FirstRow())
	}
	return i, nil
}

// Column describes a column for a message.
func (t *Table) Column(i int) string {
	if i < len(t.Header) && t.Header[i] != "" {
		return "column " + Quote(t.Header[i])
	}
	return fmt.Sprintf("column %d", i+1)
}

// FirstRow quotes the header or else the first row for a message.
func (t *Table) FirstRow() string {
	fields := t.Header
	if fields == nil && len(t.Sample) > 0 {
		fields = t.Sample[0].Fields
	}
	row := strings.Join(fields, ", ")
	if t.hasStrayBytes([]byte(row)) {
		return fmt.Sprintf("%.200q", row) + strayBytesHint()
	}
	return fmt.Sprintf("%.200q", row)
}

// Share returns the share of the sample's rows, from the given one on, whose
// field in a column passes a test. It is 0 if there are no such rows.
func (t *Table) Share(from, column int, test func(field string) bool) float64 {
	passed := 0
	for _, row := range t.Sample[min(from, len(t.Sample)):] {
		if test(row.Field(column)) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(t.Sample)-from, 1))
}

// TakeHeader makes the first row of the sample the header.
func (t *Table) TakeHeader() {
	t.Header = t.Sample[0].Fields
	t.Width = len(t.Header)
	t.skip(int(t.Sample[0].end - t.offset))
	t.Sample = t.Sample[1:]
}

// Scan calls parse for every block of rows, on several goroutines.
func (t *Table) Scan(ctx context.Context, threads int, parse func(worker int, rows *Rows) error) error {
	for _, name := range t.Header {
		if err := t.CheckText(max(t.lines, 1), []byte(name)); err != nil {
			return err
		}
	}
	var mu sync.Mutex
	scanners := make([]*Rows, par.Workers(threads))
	boundary := t.Section
	if t.Unquoted != nil {
		boundary = t.unquotedBoundary
	}
	if boundary == nil {
		boundary = t.Dialect.boundary
	}
	return t.Blocks(ctx, threads, boundary, func(worker int, b Block) error {
		if scanners[worker] == nil {
			scanners[worker] = new(Rows)
		}
		rows := scanners[worker]
		rows.reset(t, b)
		if err := parse(worker, rows); err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		t.Notes.Merge(rows.Notes)
		return rows.err
	})
}

// Field returns a whole line as Rows gives a field: unquoted, trimmed and normalized.
func (t *Table) Field(line string) string {
	normalized := bytes.TrimFunc(Normalize(nil, []byte(line)), invisible)
	if len(normalized) > 0 && normalized[0] == '"' {
		if length, q := Whole.quoted(append(normalized, '\n')); q == closed {
			normalized = bytes.ReplaceAll(normalized[1:length-1], []byte(`""`), []byte(`"`))
		}
	}
	if t.isCSV() {
		normalized = human.Unguard(normalized)
	}
	return string(normalized)
}

// isCSV goes by the file's name where one column leaves no separator to go by.
func (t *Table) isCSV() bool {
	return t.Dialect == ',' || t.Dialect == ';' || t.Dialect == Whole && strings.Contains(strings.ToLower(filepath.Base(t.Name)), ".csv")
}

// repeatsHeader reports whether a row is the header again, as in files that were joined.
// Among rows of whole numbers, one that equals a header such as pandas' 0,1 is data.
func (t *Table) repeatsHeader(fields [][]byte) bool {
	if t.Dialect == JSON || !slices.EqualFunc(fields, t.Header, func(field []byte, name string) bool { return string(field) == name }) {
		return false
	}
	return len(t.Sample) == 0 || !allWhole(t.Header) || !allWhole(t.Sample[0].Fields)
}

func allWhole(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool { _, ok := Uint(field); return !ok })
}

func (t *Table) checkWidth(r *Rows) error {
	if t.Unquoted != nil && len(r.Fields) > t.Width && r.joinSurplus() {
		return nil
	}
	// Between separators, a missing last field cannot shift the others.
	if n := len(r.Fields); t.Width == 0 || n == t.Width || filled(r.Fields) <= t.Width && t.Dialect != Blanks {
		return nil
	}
	return r.Errorf("%s has %s %v, but the table has %d; correct the row, put quotes around a field that holds the separator, or use %v%s",
		r.quoteRow(), human.Plural(len(r.Fields), "field"), t.Dialect, t.Width, optname.Separator, t.RaggedAdvice)
}
