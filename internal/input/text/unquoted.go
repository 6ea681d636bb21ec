package text

import (
	"bytes"
	"slices"
)

// This file reads tables of links whose writer does not quote its fields, as some
// web APIs do not. A title or an anchor text may then hold a lone quote, which
// would swallow the rows after it, or the separator.

// Unquoted lets a Table with URLs in each row read such text.
type Unquoted struct {
	// URLs are the two columns that hold URLs, in ascending order.
	URLs [2]int
	// Text are the columns of free text, in ascending order.
	Text []int
	// Padding is the number of empty fields that every row has after the last column.
	Padding int
}

// isWholeRow reports whether a line has a URL, and enough separators for a row.
func (t *Table) isWholeRow(line []byte) bool {
	return bytes.Count(line, []byte{byte(t.Dialect)}) >= t.Width-1 && bytes.Contains(line, []byte("://"))
}

// looksLikeRows reports whether a quoted field with so many line breaks has the
// separators of as many rows, as it does if its quotes are stray ones.
func (t *Table) looksLikeRows(field []byte, breaks int) bool {
	// NumPy breaks a long array into lines.
	return !t.Typed && t.Width > 1 && !bytes.HasPrefix(field, []byte("['")) &&
		!bytes.HasSuffix(field, []byte{'\n'}) && bytes.Count(field, []byte{byte(t.Dialect)}) >= breaks*(t.Width-1)
}

// standsAlone reports whether the line at the start of data is a row whatever its
// quotes say: it and the next line, if there is one, are both whole rows.
func (t *Table) standsAlone(data []byte) bool {
	line, rest, _ := bytes.Cut(data, []byte{'\n'})
	next, _, _ := bytes.Cut(bytes.TrimLeft(rest, "\r\n"), []byte{'\n'})
	return t.isWholeRow(line) && (len(next) == 0 || t.isWholeRow(next))
}

// unquotedBoundary is the Boundary of an Unquoted table. It cuts between two whole rows if it can.
func (t *Table) unquotedBoundary(data []byte) (length int, last bool) {
	lineStart := func(end int) int { return bytes.LastIndexByte(data[:max(end-1, 0)], '\n') + 1 }
	end, _ := WholeLines(data)
	for cut := lineStart(end); cut > 0; end, cut = cut, lineStart(cut) {
		if t.isWholeRow(data[cut:end]) && t.isWholeRow(data[lineStart(cut):cut]) {
			return cut, false
		}
	}
	return t.Dialect.boundary(data)
}

// splitUnquoted takes one row of an Unquoted table. If the row's quotes leave its
// URLs out of place, they are taken for text.
func (r *Rows) splitUnquoted(d Dialect) error {
	data, line := r.rest, r.next
	end := bytes.IndexByte(data, '\n') + 1
	if bytes.IndexByte(data[:end], '"') < 0 || !r.table.standsAlone(data) {
		return r.split(d)
	}
	r.rest = data[:end]
	err := r.split(d)
	if err != nil || !r.isAligned() {
		quoted := slices.Clone(r.Fields)
		r.rest, r.next, r.Fields = data[:end], line, r.Fields[:0]
		for field := range bytes.SplitSeq(r.takeLine(), []byte{byte(d)}) {
			r.Fields = append(r.Fields, r.normalize(bytes.Trim(field, `" `)))
		}
		r.mended = r.joinSurplus() && r.isAligned() && !slices.EqualFunc(r.Fields, quoted, bytes.Equal) || err != nil
		if !r.mended {
			r.Fields = quoted
		}
	}
	r.rest = data[end-len(r.rest):]
	return nil
}

// isAligned reports whether the current row has the table's width, and no URL in the column after its own.
func (r *Rows) isAligned() bool {
	t := r.table
	if len(r.Fields) < t.Width || len(r.Fields) > t.Width+t.Unquoted.Padding {
		return false
	}
	first, second := t.Unquoted.URLs[0], t.Unquoted.URLs[1]
	return isURL(r.Fields[first]) && (isURL(r.Fields[second]) || !isURL(r.Field(second+1)))
}

// joinSurplus makes a row with too many fields fit the table, and reports whether it could.
// The URLs mark their columns. The fields too many before each, or before the
// end, belong to the first column of text there, or else to the URL before them.
func (r *Rows) joinSurplus() bool {
	t, fields := r.table, slices.Clone(r.Fields)
	if n := max(len(fields)-t.Unquoted.Padding, t.Width); n <= len(fields) && filled(fields) <= n {
		fields = fields[:n]
	}
	if len(fields) <= t.Width {
		return true
	}
	previous := -1
	for _, column := range []int{t.Unquoted.URLs[0], t.Unquoted.URLs[1], t.Width} {
		surplus := len(fields) - t.Width
		if column < t.Width {
			surplus = slices.IndexFunc(fields[column:column+surplus+1], isURL)
		}
		into := previous
		if i := slices.IndexFunc(t.Unquoted.Text, func(c int) bool { return previous < c && c < column }); i >= 0 {
			into = t.Unquoted.Text[i]
		}
		if surplus < 0 || surplus > 0 && into < 0 {
			return false
		}
		if surplus > 0 {
			fields = slices.Replace(fields, into, into+surplus+1, bytes.Join(fields[into:into+surplus+1], []byte{byte(t.Dialect)}))
		}
		previous = column
	}
	r.mended = true
	r.Fields = fields
	return true
}

func isURL(field []byte) bool {
	return bytes.HasPrefix(field, []byte("http://")) || bytes.HasPrefix(field, []byte("https://"))
}
