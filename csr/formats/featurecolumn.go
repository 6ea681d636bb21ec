package formats

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/width"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// This file turns the fields of one column of features into quantities or categories.

// featureColumn gathers one column, whose kind and notation are known only at the end.
type featureColumn struct {
	name     string
	at       int
	verbatim bool
	// A node's field is in numbers if it is a plain number. Any other field is in texts, at the node's
	// entry of indexes minus 1. A gap has NaN and the index 0.
	numbers []float64
	indexes []uint32 // nil until there is a text
	texts   []string
	indexOf map[string]uint32
	columnNotes
}

// columnNotes is what some rows show of a column.
type columnNotes struct {
	notation text.Notation
	// words counts the fields of nodes that are neither quantities nor placeholders.
	words text.Tally
}

// placeholders stand for a gap among quantities, in any case. Among other words they are categories.
var placeholders = []string{"-", "--", "–", "—", "?", ".", "na", "n/a", "n.a.", "nan", "nat", "none", "null", "unknown"}

func isPlaceholder(field string) bool { return slices.Contains(placeholders, strings.ToLower(field)) }

// parse notes a field of the current row. It returns the field's value if that is a plain
// number, and otherwise NaN and its text. A gap has no text.
func (n *columnNotes) parse(rows *text.Rows, field []byte, ofNode bool) (number float64, written string) {
	switch {
	case isMissing(field):
		return math.NaN(), ""
	case bytes.EqualFold(field, []byte("true")):
		return 1, ""
	case bytes.EqualFold(field, []byte("false")):
		return 0, ""
	}
	q, isQuantity := text.ParseQuantity(field)
	if isQuantity {
		n.notation.Note(rows, field, q)
	}
	if !ofNode {
		return math.NaN(), ""
	}
	if value, certain := q.Value(); isQuantity && certain && text.IsNumber(string(field)) {
		return finite(value), ""
	}
	if !isQuantity && !isPlaceholder(string(field)) {
		rows.Count(&n.words, field)
	}
	return math.NaN(), string(field)
}

// finite makes an infinite number the largest there is, since only the order of values matters.
func finite(x float64) float64 { return min(max(x, -math.MaxFloat64), math.MaxFloat64) }

func (c *featureColumn) set(node uint32, number float64, written string) {
	c.numbers[node] = number
	if written == "" {
		if c.indexes != nil {
			c.indexes[node] = 0
		}
		return
	}
	if c.indexes == nil {
		c.indexes = mem.Make[uint32](len(c.numbers))
	}
	if c.indexOf[written] == 0 {
		c.texts = append(c.texts, written)
		c.indexOf[written] = uint32(len(c.texts))
	}
	c.indexes[node] = c.indexOf[written]
}

// holdsCategories reports whether the column is one of words. It fails if the words are strays
// among quantities: if fewer nodes have them, or they are one word beside several quantities.
func (c *featureColumn) holdsCategories() (bool, error) {
	if c.verbatim || c.words.Count == 0 {
		return c.verbatim, nil
	}
	var quantities, words int
	nodesWith := make([]int, len(c.texts)+1)
	for _, index := range c.indexes {
		nodesWith[index]++
	}
	const several = 3
	var values []float64 // the first few that differ
	addQuantity := func(value float64, nodes int) {
		quantities += nodes
		if len(values) < several && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	for _, number := range c.numbers {
		if !math.IsNaN(number) {
			addQuantity(number, 1)
		}
	}
	distinctWords := 0
	for i, written := range c.texts {
		switch q, isQuantity := text.ParseQuantity([]byte(written)); {
		case nodesWith[i+1] == 0:
		case isQuantity:
			value, _ := q.Value()
			addQuantity(value, nodesWith[i+1])
		case !isPlaceholder(written):
			words += nodesWith[i+1]
			distinctWords++
		}
	}
	if quantities > words || distinctWords == 1 && len(values) == several {
		return false, fmt.Errorf("holds numbers, but also %s; correct that, leave it empty, or put a letter before each number to make them categories", c.words.First())
	}
	return true, nil
}

// toQuantities gives the nodes that have a text its value.
func (c *featureColumn) toQuantities(convention text.Convention) {
	values := make([]float64, len(c.texts))
	for i, written := range c.texts {
		values[i] = math.NaN()
		if q, ok := text.ParseQuantity([]byte(written)); ok {
			values[i] = finite(q.Readings[convention])
		}
	}
	for u, index := range c.indexes {
		if index != 0 {
			c.numbers[u] = values[index-1]
		}
	}
}

// toCategories replaces the column's numbers by the indexes of its categories, which it
// returns in the order, and the spelling, of the nodes that first have them.
func (c *featureColumn) toCategories() []string {
	spell := func(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }
	keys, fold := make([]string, len(c.texts)), cases.Fold()
	for i, written := range c.texts {
		switch number, isNumber := text.Decimal(written); {
		case isNumber:
			keys[i] = spell(number)
		case c.verbatim:
			keys[i] = written
		default:
			keys[i] = strings.TrimSuffix(fold.String(width.Fold.String(written)), ".")
		}
	}
	categories, indexOf := []string{}, map[string]int{}
	for u, number := range c.numbers {
		var key, written string
		switch {
		case c.indexes != nil && c.indexes[u] != 0:
			key, written = keys[c.indexes[u]-1], c.texts[c.indexes[u]-1]
		case math.IsNaN(number):
			continue
		default:
			key = spell(number)
			written = key
		}
		if _, known := indexOf[key]; !known {
			indexOf[key] = len(categories)
			categories = append(categories, written)
		}
		c.numbers[u] = float64(indexOf[key])
	}
	return categories
}

// mostlyAmounts reports whether most words start as amounts and dates do: 3 years, 10-100.
func mostlyAmounts(words []string) bool {
	amounts := 0
	for _, word := range words {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(word, func(c rune) bool { return c == '-' || unicode.IsSymbol(c) || unicode.IsSpace(c) }))
		if unicode.IsDigit(first) {
			amounts++
		}
	}
	return 2*amounts > len(words)
}
