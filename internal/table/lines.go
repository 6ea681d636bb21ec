package table

import (
	"bytes"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// lineFormat lays a row out as one line of TSV, CSV or JSON.
type lineFormat struct {
	layout  Layout
	columns []Column
	header  []byte
	before  []string // what precedes each column
	end     string
	special [256]bool // bytes that keep text from being written as it is
}

func newLineFormat(format Format, columns []Column) *lineFormat {
	f := &lineFormat{layout: format.Layout, columns: columns, before: make([]string, len(columns)), end: "\n"}
	for c := range byte(' ') {
		f.special[c] = true
	}
	f.special['"'] = true
	if f.layout == JSONLines {
		f.nameKeys()
		return f
	}
	separator := "\t"
	if f.layout == CSV {
		// Spreadsheets in many countries split at semicolons.
		separator, f.special[','], f.special[';'] = ",", true, true
	}
	for i, c := range columns {
		if i > 0 {
			f.before[i] = separator
		}
		f.header = append(f.header, f.before[i]...)
		f.header = f.protect(append(f.header, c.Name...), len(f.header))
	}
	f.header = append(f.header, f.end...)
	if format.NoHeader {
		f.header = nil
	}
	return f
}

func (f *lineFormat) nameKeys() {
	f.special['\\'] = true
	for c := utf8.RuneSelf; c < len(f.special); c++ {
		f.special[c] = true
	}
	opening := "{"
	for i, c := range f.columns {
		f.before[i] = opening + string(f.jsonString([]byte(c.Name), 0)) + ":"
		opening = ","
	}
	f.end = "}\n"
}

func (f *lineFormat) appendRow(line []byte, item int) []byte {
	for i := range f.columns {
		c := &f.columns[i]
		if before := f.before[i]; len(before) == 1 {
			line = append(line, before[0]) // spares a call of memmove
		} else {
			line = append(line, before...)
		}
		start := len(line)
		line = c.Append(line, item)
		switch {
		case f.layout != JSONLines:
			if c.IsText() {
				line = f.protect(line, start)
			}
		case c.IsText():
			line = f.jsonString(line, start)
		case len(line) == start || line[len(line)-1] == 'f': // missing, or Inf
			line = append(line[:start], "null"...)
		}
	}
	return append(line, f.end...)
}

func (f *lineFormat) hasSpecial(text []byte) bool {
	for _, c := range text {
		if f.special[c] {
			return true
		}
	}
	return false
}

// protect makes line[start:] one field that reads back as it is. It quotes by
// RFC 4180, also where a reader might trim the text or take it for a comment.
func (f *lineFormat) protect(line []byte, start int) []byte {
	if f.layout == CSV && human.LooksLikeFormula(line[start:]) {
		line = slices.Insert(line, start, human.Guard)
	}
	text := line[start:]
	if len(text) == 0 {
		return line
	}
	first, last := rune(text[0]), rune(text[len(text)-1])
	if first|last >= utf8.RuneSelf {
		first, _ = utf8.DecodeRune(text)
		last, _ = utf8.DecodeLastRune(text)
	}
	if first != '#' && first != '%' && !isBlank(first) && !isBlank(last) && !f.hasSpecial(text) {
		return line
	}
	text = bytes.ReplaceAll(text, []byte(`"`), []byte(`""`))
	return append(append(append(line[:start], '"'), text...), '"')
}

// isBlank reports whether readers trim r from the ends of an unquoted field.
func isBlank(r rune) bool {
	return (r <= ' ' || r >= utf8.RuneSelf) && (unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b')
}

// jsonString turns line[start:] into a JSON string. JSON cannot hold bytes that
// are not UTF-8, so they become U+FFFD.
func (f *lineFormat) jsonString(line []byte, start int) []byte {
	if !f.hasSpecial(line[start:]) {
		return append(slices.Insert(line, start, '"'), '"')
	}
	text := string(line[start:])
	line = append(line[:start], '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			line = append(line, '\\', byte(r))
		case r < ' ':
			line = fmt.Appendf(line, `\u%04x`, r)
		default:
			line = utf8.AppendRune(line, r)
		}
	}
	return append(line, '"')
}
