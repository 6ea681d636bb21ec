package text

import (
	"bytes"
	"slices"
)

// Dialect says how a line splits into fields. It is the separating byte, or
// one of the constants.
type Dialect byte

const (
	// Blanks separates fields by runs of spaces and tabs.
	Blanks Dialect = ' '
	// Whole makes each line a single field.
	Whole Dialect = '\n'
	// JSON takes the fields from one object a line.
	JSON Dialect = '{'
)

func (d Dialect) String() string {
	switch d {
	case Blanks:
		return "separated by blanks"
	case Whole:
		return "one name a line"
	case JSON:
		return "JSON Lines"
	case '\t':
		return "separated by tabs"
	case ',':
		return "separated by commas"
	case ';':
		return "separated by semicolons"
	}
	return "separated by " + Quote([]byte{byte(d)})
}

func (d Dialect) separates(c byte) bool { return c == byte(d) || c == '\t' && d == Blanks }

// ends reports whether c ends a field.
func (d Dialect) ends(c byte) bool { return d.separates(c) || c == '\n' || c == '\r' }

// pads reports whether c is a blank that is dropped around a field.
func (d Dialect) pads(c byte) bool { return c == ' ' || c == '\t' && d != '\t' }

func (d Dialect) skipPadding(data []byte, i int) int {
	for i < len(data) && d.pads(data[i]) {
		i++
	}
	return i
}

func (d Dialect) startsComment(line []byte) bool {
	i := d.skipPadding(line, 0)
	return i < len(line) && (line[i] == '#' && !d.startsWithError(line[i:]) || line[i] == '%')
}

// spreadsheetErrors stand in the cells whose formula failed.
var spreadsheetErrors = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"}

// IsSpreadsheetError reports whether a field is #N/A, #REF! or the like.
func IsSpreadsheetError[T string | []byte](field T) bool {
	return len(field) > 0 && field[0] == '#' && slices.Contains(spreadsheetErrors, string(field))
}

// startsWithError reports whether a line's first field of several is such an error, and so starts no comment.
func (d Dialect) startsWithError(line []byte) bool {
	const longest = len("#DIV/0!")
	end := bytes.IndexByte(line[:min(len(line), longest+1)], byte(d))
	return d != Whole && end > 0 && IsSpreadsheetError(line[:end])
}

// quoting is what follows from a quote at the start of a field.
type quoting int

const (
	closed   quoting = iota // a field as in RFC 4180
	literal                 // text goes on after the closing quote, so the quotes are part of it
	unclosed                // the data ends first
)

// quoted examines the field at the start of data, which is a quote. The length
// includes the closing quote.
func (d Dialect) quoted(data []byte) (length int, q quoting) {
	for length = 1; ; length++ {
		i := bytes.IndexByte(data[length:], '"')
		length += i + 1
		if i < 0 || length == len(data) {
			return 0, unclosed
		}
		if data[length] != '"' {
			break
		}
	}
	next := d.skipPadding(data, length)
	switch {
	case d.ends(data[length]):
		return length, closed
	case next == len(data):
		return 0, unclosed
	case d.ends(data[next]):
		return length, closed
	}
	return length, literal
}

// boundary is the Boundary of rows, which may hold line breaks in quotes. It
// hops from quote to quote, so it costs little where there are none.
func (d Dialect) boundary(data []byte) (length int, last bool) {
	if d == JSON {
		return WholeLines(data)
	}
	for at := 0; ; {
		quote := len(data)
		if i := bytes.IndexByte(data[at:], '"'); i >= 0 {
			quote = at + i
		}
		if i := bytes.LastIndexByte(data[at:quote], '\n'); i >= 0 {
			length = at + i + 1
		}
		if quote == len(data) {
			return length, false
		}
		at = quote + 1
		if d.startsField(data[length:quote]) && !d.startsComment(data[length:]) {
			switch size, q := d.quoted(data[quote:]); q {
			case unclosed:
				return length, false
			case closed:
				at = quote + size
			}
		}
	}
}

// startsField reports whether a field starts after the given part of a row.
func (d Dialect) startsField(before []byte) bool {
	for i := len(before) - 1; i >= 0; i-- {
		if d.ends(before[i]) || !d.pads(before[i]) {
			return d.ends(before[i])
		}
	}
	return true
}
