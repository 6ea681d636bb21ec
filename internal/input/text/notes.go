package text

import (
	"cmp"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// Tally counts the rows of some kind and remembers the first.
type Tally struct {
	Count   int64
	File    string
	Line    int64
	Example string // quoted
}

// Add counts a row. Call it in the order of the rows.
func (t *Tally) Add(file string, line int64, example string) {
	t.Count++
	if t.Count == 1 {
		t.File, t.Line, t.Example = file, line, Quote(example)
	}
}

// Merge adds other to t. The result does not depend on the order of merging.
func (t *Tally) Merge(other Tally) {
	count := t.Count + other.Count
	if t.Count == 0 || other.Count > 0 && cmp.Or(cmp.Compare(other.File, t.File), cmp.Compare(other.Line, t.Line)) < 0 {
		*t = other
	}
	t.Count = count
}

// First describes the first row for a message.
func (t Tally) First() string { return fmt.Sprintf("%s at %s:%d", t.Example, t.File, t.Line) }

// Notes is what was noticed while splitting rows.
type Notes struct {
	Comments Tally // comments among the rows
	Headers  Tally // rows that repeat the header
	// Swallowed counts the quoted fields whose lines look like rows.
	Swallowed Tally
	// Mended counts the rows of an Unquoted table that had a stray quote or separator.
	Mended Tally

	points, commas decimalMark
	wholes         wholeNumbers
}

type decimalMark struct {
	seen    Tally
	decimal bool // some number has it where no thousands separator could stand
}

// Merge adds other to n.
func (n *Notes) Merge(other Notes) {
	n.Comments.Merge(other.Comments)
	n.Headers.Merge(other.Headers)
	n.Swallowed.Merge(other.Swallowed)
	n.Mended.Merge(other.Mended)
	n.points.merge(other.points)
	n.commas.merge(other.commas)
	n.wholes.merge(other.wholes)
}

func (m *decimalMark) merge(other decimalMark) {
	m.seen.Merge(other.seen)
	m.decimal = m.decimal || other.decimal
}

// ForgetNumbers drops what was noticed about decimal marks.
func (n *Notes) ForgetNumbers() { n.points, n.commas = decimalMark{}, decimalMark{} }

// Check judges the notes on a whole table. It fails if its numbers can be read
// in two ways, and warns of what may not have been meant.
func (n *Notes) Check(d Dialect) (warnings []string, err error) {
	const advice = "write numbers without thousands separators, and with one kind of decimal mark"
	points, commas := n.points.seen, n.commas.seen
	switch {
	case points.Count > 0 && commas.Count > 0:
		return nil, fmt.Errorf("%s:%d: %s has a comma but %s has a point; %s",
			commas.File, commas.Line, commas.Example, points.First(), advice)
	case commas.Count > 0 && !n.commas.decimal && (d != ';' || n.wholes.suggestThousands()):
		return nil, fmt.Errorf("%s:%d: the comma in %s could mark thousands or decimals; write numbers with a decimal point and no commas",
			commas.File, commas.Line, commas.Example)
	case commas.Count > 0 && !n.commas.decimal:
		warnings = append(warnings, fmt.Sprintf("the comma in %s was read as a decimal mark; if it marks thousands, remove it", commas.First()))
	case points.Count > 0 && !n.points.decimal && d == ';' && n.wholes.suggestThousands():
		return nil, fmt.Errorf("%s:%d: the point in %s could mark thousands or decimals; %s", points.File, points.Line, points.Example, advice)
	case points.Count > 0 && !n.points.decimal && d == ';':
		warnings = append(warnings, fmt.Sprintf("the point in %s was read as a decimal mark; if it marks thousands, remove it", points.First()))
	}
	if n.Comments.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("skipped %s among the rows, such as %s; put quotes around a name that starts with # or %%",
			human.Plural(n.Comments.Count, "comment"), n.Comments.First()))
	}
	if first := n.Headers; first.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("%s:%d: the row repeats the header and was skipped (%d in all)", first.File, first.Line, first.Count))
	}
	if first := n.Swallowed; first.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("%s:%d: the quoted field %s spans lines that look like rows (%d in all); if its quote is a stray one, remove it",
			first.File, first.Line, first.Example, first.Count))
	}
	if n.Mended.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("took a stray quote or separator for part of the text in %s, such as %s",
			human.Plural(n.Mended.Count, "row"), n.Mended.First()))
	}
	return warnings, nil
}
