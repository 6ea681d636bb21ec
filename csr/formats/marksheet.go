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

// This file reads and edits the text of a file of marks. No work in it grows with the graph.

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
	// deciding has each node's last row. One in another spelling counts only if none is exact.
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
	exact          bool // whether the row has the node's very name
	line           int64
	// start and end are offsets in the text, and so are those of the label's cell.
	start, end, labelStart, labelEnd int
	lacking                          int  // the separators that a short row needs before its label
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
	row.labelStart, row.labelEnd, row.lacking = rows.FieldSpan(v.valueAt)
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

// plainCSV returns the rows under the header of a new file.
func (s *markSheet) plainCSV() []byte {
	content := []byte(marksHeader + "\n")
	for _, row := range s.rows {
		name, escaped := rule.Unescape(row.written)
		field := rule.LabelField(name, true)
		if !row.exact && !escaped && !row.target.IsLiteral() { // a rule, which must stay one
			field = `"` + strings.ReplaceAll(row.written, `"`, `""`) + `"`
		}
		content = fmt.Appendf(content, "%s,%s\n", field, row.mark)
	}
	return content
}

// edited returns the file with new marks in all rows of their nodes, and with new rows for the appended
// nodes. The bare row of a removable node goes with its mark, unless that would let another row count.
func (s *markSheet) edited(edits map[uint32]Mark, appended []uint32, removable map[uint32]bool) []byte {
	v := s.reading
	separator := string(rune(v.table.Dialect))
	content := append(make([]byte, 0, len(s.prefix)+len(s.text)), s.prefix...)
	misspelled := map[uint32]bool{}
	for _, row := range s.rows {
		if row.isNode && !row.exact {
			misspelled[row.node] = true
		}
	}
	copied := 0
	for _, row := range s.rows {
		switch mark, changes := edits[row.node]; {
		case !changes || !row.exact:
		case mark == NoMark && row.bare && removable[row.node] && !misspelled[row.node]:
			content, copied = append(content, s.text[copied:row.start]...), row.end
		default:
			content = append(content, s.text[copied:row.labelStart]...)
			content, copied = append(content, strings.Repeat(separator, row.lacking)+string(mark)...), row.labelEnd
		}
	}
	content = append(content, s.text[copied:]...)
	cells := make([]string, max(v.table.Width, v.nodeAt+1, v.valueAt+1))
	for _, u := range appended {
		cells[v.nodeAt], cells[v.valueAt] = rule.LabelField(v.names.Name(u), separator != "\t"), string(edits[u])
		content = append(content, strings.Join(cells, separator)+s.lineEnd...)
	}
	return content
}

// label returns the value that a mark gives its node, or NaN.
func (m Mark) label() float64 {
	if value, ok := labelWords[string(m)]; ok {
		return value
	}
	return math.NaN()
}
