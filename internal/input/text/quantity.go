package text

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// This file decides, from all the fields of a column, how its numbers or dates are written.

// Convention is one of the two ways to write a number, or one of the two ways to write a date.
type Convention int

const (
	// DecimalPoint writes 1,234.5.
	DecimalPoint Convention = 0
	// DecimalComma writes 1.234,5.
	DecimalComma Convention = 1

	monthFirst Convention = 0
	dayFirst   Convention = 1
)

// Quantity is a field that holds a number, an amount or a date.
type Quantity struct {
	// Readings has its value under each Convention, or NaN if it does not fit that one.
	Readings [2]float64

	isDate   bool
	currency string
}

// ParseQuantity reads a field in every way that it can be read.
func ParseQuantity(field []byte) (q Quantity, ok bool) {
	if !mayHaveThousands(field) {
		if value, ok := Float(field); ok {
			q.Readings = [2]float64{value, value}
			if bytes.IndexByte(field, '.') >= 0 {
				q.Readings[DecimalComma] = math.NaN()
			}
			return q, !math.IsNaN(value)
		}
		if value, ok := Decimal(string(field)); ok {
			return Quantity{Readings: [2]float64{DecimalPoint: math.NaN(), DecimalComma: value}}, true
		}
	}
	if !bytes.ContainsFunc(field, unicode.IsDigit) {
		return Quantity{}, false
	}
	narrow := strings.TrimSpace(width.Fold.String(string(field)))
	if q, ok := parseAmount(narrow); ok {
		return q, true
	}
	return parseDate(narrow)
}

func (q Quantity) fits(c Convention) bool { return !math.IsNaN(q.Readings[c]) }

// Value returns the quantity's value, unless that depends on the Convention.
func (q Quantity) Value() (value float64, ok bool) {
	if !q.fits(DecimalPoint) {
		return q.Readings[DecimalComma], true
	}
	return q.Readings[DecimalPoint], !q.fits(DecimalComma) || q.Readings[DecimalPoint] == q.Readings[DecimalComma]
}

// Notation gathers what the quantities of a column show of how they are written.
type Notation struct {
	numbers, dates conventions
	// asDecimal counts, for each Convention, the ambiguous numbers in which it finds decimals.
	asDecimal  [2]Tally
	wholes     wholeNumbers
	currencies map[string]Tally
}

// conventions counts fields by the conventions that they fit.
type conventions struct {
	all       Tally
	only      [2]Tally
	ambiguous Tally // fit both, with different values
}

// Note adds a field of the current row, and the quantity that it holds.
func (n *Notation) Note(rows *Rows, field []byte, q Quantity) {
	c := &n.numbers
	if q.isDate {
		c = &n.dates
	}
	rows.Count(&c.all, field)
	switch {
	case !q.fits(DecimalComma):
		rows.Count(&c.only[DecimalPoint], field)
	case !q.fits(DecimalPoint):
		rows.Count(&c.only[DecimalComma], field)
	case q.Readings[DecimalPoint] == q.Readings[DecimalComma]:
		n.wholes.note(q.Readings[DecimalPoint])
	case q.isDate:
		rows.Count(&c.ambiguous, field)
	case bytes.IndexByte(field, '.') >= 0:
		rows.Count(&n.asDecimal[DecimalPoint], field)
	default:
		rows.Count(&n.asDecimal[DecimalComma], field)
	}
	if q.currency != "" {
		var one Tally
		rows.Count(&one, field)
		n.addCurrency(q.currency, one)
	}
}

func (n *Notation) addCurrency(currency string, more Tally) {
	if n.currencies == nil {
		n.currencies = map[string]Tally{}
	}
	more.Merge(n.currencies[currency])
	n.currencies[currency] = more
}

// Merge adds other to n.
func (n *Notation) Merge(other Notation) {
	n.numbers.merge(other.numbers)
	n.dates.merge(other.dates)
	n.wholes.merge(other.wholes)
	for c := range n.asDecimal {
		n.asDecimal[c].Merge(other.asDecimal[c])
	}
	for currency, tally := range other.currencies {
		n.addCurrency(currency, tally)
	}
}

func (c *conventions) merge(other conventions) {
	c.all.Merge(other.all)
	c.ambiguous.Merge(other.ambiguous)
	for i := range c.only {
		c.only[i].Merge(other.only[i])
	}
}

// shown returns the one convention that some fields need, and reports false if they need none or both.
func (c conventions) shown() (Convention, bool) {
	if c.only[DecimalComma].Count > 0 {
		return DecimalComma, c.only[DecimalPoint].Count == 0
	}
	return DecimalPoint, c.only[DecimalPoint].Count > 0
}

// Settle returns the convention of a column. Its own fields decide, or else those of all the
// table's columns of quantities, or else for numbers the table's separator. The error
// continues a sentence whose subject is the column.
func (n *Notation) Settle(t *Table, all *Notation) (Convention, error) {
	if n.dates.all.Count > 0 && n.numbers.all.Count > 0 {
		return 0, fmt.Errorf("holds both the date %s and the number %s; write them alike", n.dates.all.First(), n.numbers.all.First())
	}
	if n.dates.all.Count > 0 {
		return n.settleDates(all)
	}
	if len(n.currencies) > 1 {
		return 0, fmt.Errorf("holds amounts in %d currencies; convert them to one", len(n.currencies))
	}
	return n.settleNumbers(t, all)
}

func (n *Notation) settleDates(all *Notation) (Convention, error) {
	const advice = "write dates as 2024-01-31"
	if only := n.dates.only; only[monthFirst].Count > 0 && only[dayFirst].Count > 0 {
		return 0, fmt.Errorf("has the month first in %s, but the day in %s; %s", only[monthFirst].First(), only[dayFirst].First(), advice)
	}
	if c, ok := n.dates.shown(); ok || n.dates.ambiguous.Count == 0 {
		return c, nil
	}
	if c, ok := all.dates.shown(); ok {
		return c, nil
	}
	return 0, fmt.Errorf("holds %s, which could start with the day or the month; %s", n.dates.ambiguous.First(), advice)
}

func (n *Notation) settleNumbers(t *Table, all *Notation) (Convention, error) {
	if only := n.numbers.only; only[DecimalPoint].Count > 0 && only[DecimalComma].Count > 0 {
		return 0, fmt.Errorf("holds %s and %s, whose decimal marks differ; write them alike", only[DecimalPoint].First(), only[DecimalComma].First())
	}
	c, ok := n.numbers.shown()
	if ok || t.Typed || t.Dialect == JSON {
		return c, nil
	}
	c, ok = all.numbers.shown()
	if !ok {
		c = DecimalPoint
		if t.Dialect == ';' {
			c = DecimalComma
		}
	}
	if n.asDecimal[c].Count > 0 && n.wholes.suggestThousands() {
		return 0, fmt.Errorf("holds %s among whole numbers, so its mark could be for thousands or for decimals; remove the mark, or add a fourth decimal", n.asDecimal[c].First())
	}
	return c, nil
}
