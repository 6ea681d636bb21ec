package formats

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file parses the text of a file of marks. Its cost depends on the file's size, not the graph's.

const marksHeader = "node,label"

// markSource says where a file of marks is, and how to read it.
type markSource struct {
	path     string
	names    *csr.Names
	fold     Fold
	encoding string
}

// markSheet is one reading of a file of marks.
type markSheet struct {
	// prefix is a byte-order mark or empty. The text after it is in UTF-8, and ends with a lineEnd.
	prefix, text, lineEnd string
	reading               *valueReading // has the layout and the warnings
	rows                  []markRow
	// deciding has the row that gives each node its mark: the last with its exact name, or else
	// the last in another spelling.
	deciding map[uint32]markRow
}

// markRow is a row of a file of marks.
type markRow struct {
	written string // the first cell
	target  rule.Target
	mark    Mark
	node    uint32
	// At most one of these is set: the row is for the node, or for a page or subdomain that is folded into it.
	isNode, isPart bool
	exact          bool // whether the row spells the name exactly as the graph does
	line           int64
	// start and end are offsets in the text, and so are those of the label's cell.
	start, end, labelStart, labelEnd int
	missingSeparators                int  // the separators that a short row needs before its label
	bare                             bool // whether the row holds nothing but the name and the label
}

// load returns the bytes of the file, or none if there is no file.
func (s markSource) load() ([]byte, error) {
	stored, err := os.ReadFile(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return stored, err
}

func (s markSource) errLayout() error {
	return fmt.Errorf("rows cannot be added to %s; save it as plain CSV with the columns node and label", s.path)
}

// parse reads the bytes of a file of marks.
func (s markSource) parse(ctx context.Context, stored []byte) (*markSheet, error) {
	content, decoder, err := decodeAll(s.path, stored, s.encoding)
	if err != nil {
		return nil, err
	}
	if stream.IsCompressed(content) || tabular.IsParquet(stored) || strings.Contains(content, "\x00") {
		return nil, s.errLayout()
	}
	// An edit writes the whole file again, so no column may lose bytes.
	for number, line := range rule.RawLines(content) {
		if err := decoder.CheckText(int64(number), []byte(strings.TrimSpace(line))); err != nil {
			return nil, err
		}
	}
	sheet := &markSheet{text: strings.TrimLeft(content, text.ByteOrderMark), lineEnd: "\n"}
	// Under a named encoding, the next reading knows UTF-8 only by its byte-order mark.
	if s.encoding != "" || sheet.text != content {
		sheet.prefix = text.ByteOrderMark
	}
	if strings.Contains(content, "\r\n") {
		sheet.lineEnd = "\r\n"
	}
	if sheet.text != "" && !strings.HasSuffix(sheet.text, "\n") {
		sheet.text += sheet.lineEnd
	}
	t, err := s.sniff(sheet)
	if err == nil && t.Header == nil && len(t.Sample) == 0 {
		sheet.text += marksHeader + sheet.lineEnd
		t, err = s.sniff(sheet)
	}
	if err != nil {
		return nil, err
	}
	v := sheet.reading
	if err := v.chooseColumns(); err != nil {
		return nil, err
	}
	if v.valueAt == none {
		v.valueAt = text.Find(t.Header, Labels.valueNames()...)
	}
	if v.valueAt == none || v.valueAt == v.nodeAt || !slices.Contains([]text.Dialect{',', ';', '\t'}, t.Dialect) {
		return nil, s.errLayout()
	}
	return sheet, sheet.readRows(ctx)
}

// sniff starts a reading of the sheet's text.
func (s markSource) sniff(sheet *markSheet) (*text.Table, error) {
	v := &valueReading{ValueOptions: ValueOptions{Fold: s.fold}, names: s.names, path: s.path, ofMarks: true}
	// The byte-order mark rules out any guess at another encoding.
	lines, err := text.NewReader(s.path, bufio.NewReaderSize(strings.NewReader(text.ByteOrderMark+sheet.text), stream.HeadSize), "")
	if err != nil {
		return nil, err
	}
	t, err := text.Sniff(lines, v.hints())
	v.table, sheet.reading = &tabular.Table{Table: t}, v
	return t, err
}

func (s *markSheet) readRows(ctx context.Context) error {
	v := s.reading
	t := v.table.Table
	s.rows = make([]markRow, 0, strings.Count(s.text, "\n"))
	err := t.Scan(ctx, 1, func(_ int, rows *text.Rows) error {
		b := &valueBlock{file: v, rows: rows}
		for rows.Next() {
			row, err := b.parseMark()
			if err != nil {
				return err
			}
			s.rows = append(s.rows, row)
		}
		v.merge(&b.findings)
		return nil
	})
	if err != nil {
		return err
	}
	s.deciding = make(map[uint32]markRow, len(s.rows))
	for _, row := range s.rows {
		if row.isNode && (row.exact || !s.deciding[row.node].exact) {
			s.deciding[row.node] = row
		}
	}
	notes, err := t.Notes.Check(t.Dialect)
	v.Warnings = slices.Concat(v.Warnings, v.table.TitleWarning(), notes)
	v.warnOf(v.partial, "rule", partialWarning)
	return errors.Join(err, v.checkTruthWords())
}

// parseMark reads the current row of a file of marks.
func (b *valueBlock) parseMark() (markRow, error) {
	v, rows := b.file, b.rows
	name, err := rows.Name(v.nodeAt)
	if err != nil {
		return markRow{}, err
	}
	row := b.matchMark(string(name))
	value, _, err := b.parseValue()
	switch {
	case value > 0.5:
		row.mark = MarkSpam
	case value < 0.5:
		row.mark = MarkGood
	case !isMissing(rows.Field(v.valueAt)):
		row.mark = MarkUndecided
	}
	row.written, row.line, row.bare = string(name), rows.Line, true
	row.start, row.end = rows.Span()
	row.labelStart, row.labelEnd, row.missingSeparators = rows.FieldSpan(v.valueAt)
	for column, field := range rows.Fields {
		row.bare = row.bare && (len(field) == 0 || column == v.nodeAt || column == v.valueAt)
	}
	return row, err
}

// matchMark finds what the first cell of a row stands for. It undoes rule.LabelField whatever
// other nodes the graph has.
func (b *valueBlock) matchMark(written string) (row markRow) {
	v := b.file
	name, escaped := rule.Unescape(written)
	row.node, row.exact = v.names.Lookup(name)
	if row.exact {
		row.target.Text, row.isNode = name, true
		return row
	}
	r := rule.Parse(name)
	if escaped {
		r = rule.Rule{Target: rule.Literal(name)}
	}
	row.target = r.Target
	switch {
	case r.Partial || r.Allow:
		b.partial.Add(b.rows.File(), b.rows.Line, written)
		row.target = rule.Target{Scope: rule.Unknown}
	case r.IsLiteral():
		var found bool
		row.node, _, found = v.find(r.Text)
		row.isPart = found && v.isPartOf(r.Text, row.node)
		row.isNode = found && !row.isPart
	}
	return row
}

// marks returns the marks of the graph's nodes.
func (s *markSheet) marks() map[uint32]Mark {
	marks := make(map[uint32]Mark, len(s.deciding))
	for u, row := range s.deciding {
		if row.mark != NoMark {
			marks[u] = row.mark
		}
	}
	return marks
}

// label returns the value that a mark gives its node, or NaN.
func (m Mark) label() float64 {
	if value, ok := labelWords[string(m)]; ok {
		return value
	}
	return math.NaN()
}
