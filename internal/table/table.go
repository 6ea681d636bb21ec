// Package table writes results as TSV, CSV, JSON Lines or Parquet, formatting
// and compressing blocks of rows in parallel. The bytes do not depend on the
// number of threads.
package table

import (
	"math"
	"strconv"

	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/rounded"
)

// Table is a view of columns that the caller holds; it copies nothing.
type Table struct {
	Columns []Column
	// Len is the number of items in every column.
	Len int
	// Rows lists the items to show, in order. Nil shows all; empty shows none.
	Rows []uint32
}

// Count returns the number of rows shown.
func (t Table) Count() int {
	if t.Rows != nil {
		return len(t.Rows)
	}
	return t.Len
}

// Item returns the index in the columns of the given row.
func (t Table) Item(row int) int {
	if t.Rows != nil {
		return int(t.Rows[row])
	}
	return row
}

// Column is a name and a way to get each item. Exactly one of the getters is
// set, and it must be safe for concurrent use.
type Column struct {
	Name    string
	text    func(dst []byte, i int) []byte
	float   func(i int) float64
	integer func(i int) (value int64, present bool)
	// unrounded has the values of a column of Rounded, from which its text is made directly.
	unrounded []float64
}

// Text returns a column whose item i is what appendItem appends.
func Text(name string, appendItem func(dst []byte, i int) []byte) Column {
	return Column{Name: name, text: appendItem}
}

// Namer is what Names needs of a *csr.Names.
type Namer interface {
	Append(dst []byte, node uint32) []byte
}

// Names returns a text column whose item i is the name of node i.
func Names(name string, names Namer) Column {
	return Text(name, func(dst []byte, i int) []byte { return names.Append(dst, uint32(i)) })
}

// Floats returns a column of numbers in which NaN is a missing value.
func Floats(name string, values []float64) Column {
	return FloatFunc(name, func(i int) float64 { return values[i] })
}

// FloatFunc is Floats for values that are computed on demand.
func FloatFunc(name string, item func(i int) float64) Column {
	return Column{Name: name, float: item}
}

// Rounded is Floats for values that have no more correct digits than package rounded keeps. The
// rest are left out in every format.
func Rounded(name string, values []float64) Column {
	c := FloatFunc(name, func(i int) float64 { return rounded.Value(values[i]) })
	c.unrounded = values
	return c
}

// IntFunc returns a column of whole numbers, which are computed on demand and may be missing.
func IntFunc(name string, item func(i int) (value int64, present bool)) Column {
	return Column{Name: name, integer: item}
}

// IsText reports whether the column holds text rather than numbers.
func (c *Column) IsText() bool { return c.text != nil }

// IsInteger reports whether the column holds whole numbers.
func (c *Column) IsInteger() bool { return c.integer != nil }

// Number returns item i of a column that is not text, or NaN if it is missing.
func (c *Column) Number(i int) float64 {
	if c.float != nil {
		return c.float(i)
	}
	if value, present := c.integer(i); present {
		return float64(value)
	}
	return math.NaN()
}

// Float returns item i of a column made by Floats, FloatFunc or Rounded; ok is false for other columns.
func (c *Column) Float(i int) (value float64, ok bool) {
	if c.float == nil {
		return 0, false
	}
	return c.float(i), true
}

// Append appends item i as plain text without quoting, or nothing if it is missing.
func (c *Column) Append(dst []byte, i int) []byte {
	switch {
	case c.text != nil:
		return c.text(dst, i)
	case c.unrounded != nil:
		if x := c.unrounded[i]; x != 0 && x != 1 && !math.IsNaN(x) {
			return rounded.Append(dst, x)
		}
		return appendFloat(dst, c.unrounded[i])
	case c.float != nil:
		return appendFloat(dst, c.float(i))
	}
	if value, present := c.integer(i); present {
		return strconv.AppendInt(dst, value, 10)
	}
	return dst
}

// appendFloat appends the shortest text that parses back to x. Counts, such as
// a weight of a million, get no exponent.
func appendFloat(dst []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return dst
	case math.Float64bits(x) == 0:
		return append(dst, '0')
	case x == 1:
		return append(dst, '1')
	case x < 1e15 && !math.Signbit(x) && x == float64(int64(x)):
		return strconv.AppendInt(dst, int64(x), 10)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, 64)
}

// Top returns the k rows of t whose items are highest in by, highest first.
// Missing values come last, and ties go to the earlier item.
func (t Table) Top(k int, by []float64, threads int) Table {
	t.Rows = par.Top(threads, k, by[:t.Len], t.Rows)
	return t
}
