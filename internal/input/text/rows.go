package text

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// Rows splits one block into rows of fields, as a bufio.Scanner does into
// lines. It passes over comments and empty rows.
type Rows struct {
	// Block is what is being split.
	Block Block
	// Fields is the current row: unquoted, trimmed and normalized. It lasts until the next call of Next.
	Fields [][]byte
	// Line is the line on which the current row starts.
	Line int64
	// Notes is what was noticed in the block so far.
	Notes Notes

	table   *Table
	row     []byte // the block from the current row on
	rest    []byte // and after it
	next    int64  // the number of the line at the start of rest
	scratch []byte // holds the fields that differ from their bytes in the block
	err     error
	mended  bool // whether the current row had a stray quote or separator
	stray   bool // whether a field of the current row has stray bytes
}

func (r *Rows) reset(t *Table, b Block) {
	*r = Rows{Block: b, Fields: r.Fields, table: t, rest: b.Data, next: b.Line, scratch: r.scratch}
}

// Errorf returns an error about the current row.
func (r *Rows) Errorf(format string, args ...any) error {
	if r.stray {
		format += strayBytesHint()
	}
	return r.table.Errorf(r.Line, format, args...)
}

// File returns the name of the file.
func (r *Rows) File() string { return r.table.Name }

// Count adds the current row to a tally.
func (r *Rows) Count(t *Tally, example []byte) {
	t.Count++
	if t.Count == 1 {
		t.File, t.Line, t.Example = r.table.Name, r.Line, Quote(example)
	}
}

// Next moves to the next row. It returns false at the end of the block or at a
// malformed row, which Table.Scan then reports.
func (r *Rows) Next() bool {
	for len(r.rest) > 0 && r.err == nil {
		r.row, r.Line, r.Fields, r.scratch = r.rest, r.next, r.Fields[:0], r.scratch[:0]
		r.stray = false
		switch d := r.table.Dialect; {
		case r.rest[0] == '\n':
			empty := len(r.rest) - len(bytes.TrimLeft(r.rest, "\n"))
			r.rest, r.next = r.rest[empty:], r.next+int64(empty)
		case d.startsComment(r.rest):
			line := r.takeLine()
			r.Count(&r.Notes.Comments, line)
		case d == JSON:
			r.err = r.splitObject(r.takeLine())
		case r.table.Unquoted != nil:
			r.err = r.splitUnquoted(d)
		default:
			r.err = r.split(d)
			if inner := r.table.Inner; inner != 0 && len(r.Fields) > 0 {
				r.Fields = slices.Replace(r.Fields, 0, 1, bytes.Split(r.Fields[0], []byte{inner})...)
			}
		}
		switch {
		case r.err != nil || filled(r.Fields) == 0:
		case r.table.repeatsHeader(r.Fields):
			r.Count(&r.Notes.Headers, r.Fields[0])
		default:
			r.err = r.table.checkWidth(r)
			if r.mended {
				r.mended = false
				r.Count(&r.Notes.Mended, r.Text())
			}
			return r.err == nil
		}
	}
	return false
}

// filled returns the number of fields up to the last that is not empty.
func filled[T string | []byte](fields []T) int {
	n := len(fields)
	for n > 0 && len(fields[n-1]) == 0 {
		n--
	}
	return n
}

// takeLine consumes a line. A carriage return alone also ends one, but is not
// counted, as editors do not agree on it.
func (r *Rows) takeLine() []byte {
	end := bytes.IndexAny(r.rest, "\r\n")
	line := r.rest[:end]
	r.endLine(end)
	return line
}

func (r *Rows) endLine(end int) {
	if r.rest[end] == '\r' && r.rest[end+1] == '\n' {
		end++
	}
	if r.rest[end] == '\n' {
		r.next++
	}
	r.rest = r.rest[end+1:]
}

// split takes one row. It relies on the line feed that ends every block.
func (r *Rows) split(d Dialect) error {
	data := r.rest
	for i := 0; ; i++ {
		i = d.skipPadding(data, i)
		if d == Blanks && (d.ends(data[i]) || data[i] == '#' && d.ends(data[i+1])) {
			r.rest = data[i:]
			r.takeLine()
			return nil
		}
		length, err := r.field(d, data[i:])
		if err != nil {
			return err
		}
		i += length
		if data[i] == '\n' || data[i] == '\r' {
			r.endLine(i)
			return nil
		}
	}
}

// field adds the field at the start of data, and returns where it ends.
func (r *Rows) field(d Dialect, data []byte) (end int, err error) {
	if data[0] == '"' {
		length, q := d.quoted(data)
		breaks := bytes.Count(data[:length], []byte{'\n'})
		if q == unclosed || q == literal && breaks > 0 {
			return 0, r.Errorf("the quote before %s is not closed; close it, or double it inside a quoted field",
				Quote(data[1:bytes.IndexAny(data, "\r\n")]))
		}
		if q == closed {
			if breaks > 0 && r.table.looksLikeRows(data[1:length-1], breaks) {
				r.Count(&r.Notes.Swallowed, data[:length])
			}
			r.next += int64(breaks)
			r.Fields = append(r.Fields, r.unquote(data[1:length-1]))
			if d == Blanks {
				return length, nil
			}
			return d.skipPadding(data, length), nil
		}
	}
	if data[0]|' ' == '{' && len(r.Fields) > 0 && len(r.Fields) <= maxBeforeLiteral { // The test takes in '[' too.
		if length := lastLiteral(data); length > 0 {
			r.Fields = append(r.Fields, r.normalize(data[:length]))
			return d.skipPadding(data, length), nil
		}
	}
	end = plainPrefix(data, byte(d))
	field := data[:end]
	if !d.ends(data[end]) {
		for !d.ends(data[end]) {
			end++
		}
		field = bytes.TrimFunc(r.normalize(data[:end]), invisible)
	}
	for len(field) > 0 && field[len(field)-1] == ' ' {
		field = field[:len(field)-1]
	}
	r.Fields = append(r.Fields, field)
	return end, nil
}

// plainPrefix returns the length of the printable ASCII before the first
// separator. It looks at eight bytes at a time.
func plainPrefix(data []byte, separator byte) int {
	const highs = ones * 0x80
	i := 0
	for ; i+8 <= len(data); i += 8 {
		word := binary.LittleEndian.Uint64(data[i:])
		// A borrow sets the high bit of the first byte that is a control or the separator.
		if stops := (word | (word - ones*' ') | (word ^ ones*uint64(separator) - ones)) & highs; stops != 0 {
			return i + bits.TrailingZeros64(stops)/8
		}
	}
	for i < len(data) && data[i] >= ' ' && data[i] < 0x80 && data[i] != separator {
		i++
	}
	return i
}

func (r *Rows) unquote(field []byte) []byte {
	if plainPrefix(field, '"') == len(field) {
		return field
	}
	if slices.Contains(field, '"') {
		field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
	}
	return r.normalize(field)
}

func (r *Rows) normalize(field []byte) []byte {
	r.stray = r.stray || r.table.hasStrayBytes(field)
	start := len(r.scratch)
	r.scratch = Normalize(r.scratch, field)
	return r.scratch[start:]
}

// IsText reports whether no field of the current row has stray bytes.
func (r *Rows) IsText() bool { return !r.stray }

// CheckText returns an error if a field of the current row has stray bytes.
func (r *Rows) CheckText(field []byte) error {
	if !r.stray {
		return nil
	}
	return r.table.CheckText(r.Line, field)
}

// Text returns the current row as the file has it, without its line end.
func (r *Rows) Text() []byte { return bytes.TrimRight(r.row[:len(r.row)-len(r.rest)], "\r\n") }

// Span returns the offsets in the file of the current row, with its line end.
func (r *Rows) Span() (start, end int) {
	blockEnd := int(r.Block.Offset) + len(r.Block.Data)
	return blockEnd - len(r.row), blockEnd - len(r.rest)
}

// FieldSpan returns the offsets in the file of a field of the current row, with its quotes and
// padding. For a row that is too short it returns the row's end, and how many separators it lacks.
// The Dialect must be a separator.
func (r *Rows) FieldSpan(column int) (start, end, lacking int) {
	d, data := r.table.Dialect, r.row
	offset, _ := r.Span()
	for at := 0; ; at++ {
		end = d.skipPadding(data, start)
		if data[end] == '"' {
			if length, q := d.quoted(data[end:]); q == closed {
				end += length
			}
		}
		for !d.ends(data[end]) {
			end++
		}
		switch {
		case at == column:
			return offset + start, offset + end, 0
		case data[end] != byte(d):
			return offset + end, offset + end, column - at
		}
		start = end + 1
	}
}

// Field returns a field of the current row, or nothing if the row is shorter.
func (r *Rows) Field(column int) []byte {
	if column < 0 || column >= len(r.Fields) {
		return nil
	}
	return r.Fields[column]
}

// Name returns the name of a node from a field of the current row.
func (r *Rows) Name(column int) ([]byte, error) {
	name := r.Field(column)
	switch {
	case len(name) == 0:
		return nil, r.Errorf("%s of %s names no node; fill it in or remove the row (read as %v)",
			r.table.Column(column), r.quoteRow(), r.table.Dialect)
	case len(name) > MaxName:
		return nil, r.Errorf("the name %s is longer than the limit of %d KiB", Quote(name), MaxName>>10)
	case name[0] == '\'' && r.table.isCSV():
		name = human.Unguard(name)
	}
	return name, r.CheckText(name)
}

func (r *Rows) quoteRow() string {
	separator := byte(r.table.Dialect)
	if r.table.Dialect == JSON {
		separator = ','
	}
	return Quote(bytes.Join(r.Fields, []byte{separator}))
}
