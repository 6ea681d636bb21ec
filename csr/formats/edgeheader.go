package formats

import (
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file decides whether the first row of an edge list is a header.

// namesEnds reports whether a row is a header that names a source, and a target or a list of them.
func namesEnds(fields []string) bool {
	_, _, paired := findEnds(fields)
	_, _, listed := findPageEnds(&text.Table{Header: fields})
	return paired || listed
}

// areDefaultNames reports whether names are those that pandas, R or Spark give to two or three columns without any.
func areDefaultNames(names []string) bool {
	return len(names) >= 2 && slices.ContainsFunc([][]string{{"0", "1", "2"}, {"V1", "V2", "V3"}, {"X1", "X2", "X3"}, {"_c0", "_c1", "_c2"}},
		func(defaults []string) bool { return slices.Equal(names, defaults[:min(len(names), len(defaults))]) })
}

// guessHeader decides whether a first row without known names is a header.
func (r *reading) guessHeader(t *text.Table) {
	first := t.Sample[0]
	recurs := slices.ContainsFunc(t.Sample[1:], func(row text.Row) bool { return sharesEnd(row, first) })
	onlyWords := !slices.ContainsFunc(first.Fields, func(field string) bool { return mayBeSite(field) || text.IsNumber(field) })
	switch {
	case r.Header == HasHeader:
		t.TakeHeader()
	case r.Header == NoHeader || len(t.Sample) == 1:
	case slices.ContainsFunc(first.Fields, func(field string) bool { return text.IsDictionary(field) || isBracketed([]byte(field)) }):
	case hasPandasHeaderAboveFloats(t), !recurs && looksLikeHeader(t):
		t.TakeHeader()
		r.report.warn("%s:%d: %s was taken for a header; if it is a link, use %v", t.Name, first.Line, t.FirstRow(), optname.NoHeader)
	case t.Dialect == ',' && arePandasNumbers(first.Fields), !recurs && onlyWords:
		// Nothing in the rows below can tell pandas' header 0,1 from the link 0,1.
		r.report.warn("%s:%d: %s was taken for a link; if it is a header, use %v", t.Name, first.Line, t.FirstRow(), optname.HasHeader)
	}
}

// sharesEnd reports whether a row names a node of another without repeating it.
func sharesEnd(row, other text.Row) bool {
	ends := []string{other.Field(0), other.Field(1)}
	return !slices.Equal(row.Fields, other.Fields) && ends[0] != "" && (slices.Contains(ends, row.Field(0)) || slices.Contains(ends, row.Field(1)))
}

// looksLikeHeader reports whether the first row is words above numbers or addresses,
// or the numbers that pandas gives to columns above words.
func looksLikeHeader(t *text.Table) bool {
	first := t.Sample[0].Fields
	if arePandasNumbers(first) {
		return t.Share(1, 0, text.IsNumber) == 0
	}
	if slices.ContainsFunc(first, text.IsNumber) {
		return false
	}
	for column, name := range first {
		if t.Share(1, column, text.IsNumber) > 0.9 {
			return true
		}
		if mayBeSite(name) {
			return false
		}
	}
	return t.Share(1, 0, mayBeSite) > 0.9 && t.Share(1, 1, mayBeSite) > 0.9
}

// arePandasNumbers reports whether a row is 0,1 or 0,1,2, as pandas heads columns without names.
func arePandasNumbers(fields []string) bool {
	return slices.Equal(fields, []string{"0", "1", "2"}[:min(max(len(fields), 2), 3)])
}

// hasPandasHeaderAboveFloats reports whether the first row is 0,1 or 0,1,2 above a column whose
// values all have a decimal point. If that row were a link, it would have the point too. A few
// fractions in a row may be chance, so it takes many of them, or a whole number written as 3.0.
func hasPandasHeaderAboveFloats(t *text.Table) bool {
	const manyRows = 20
	if !arePandasNumbers(t.Sample[0].Fields) {
		return false
	}
	isFloat := func(field string) bool { return text.IsNumber(field) && strings.ContainsAny(field, ".e") }
	isWhole := func(field string) bool { return strings.HasSuffix(field, ".0") }
	for column := range t.Sample[0].Fields {
		if t.Share(1, column, isFloat) == 1 && (len(t.Sample) > manyRows || t.Share(1, column, isWhole) > 0) {
			return true
		}
	}
	return false
}

// mayBeSite reports whether a field may be a host or a URL.
func mayBeSite(field string) bool { return strings.ContainsAny(field, "./") }
