package formats

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file holds the warnings about edge lists that are well formed, but
// perhaps do not mean what they say.

var saysUndirected = lazyregexp.New(`(?i)\bundirected\b`)

// warnOfTable looks at the first rows of an edge list of so many links.
func (r *reading) warnOfTable(t *text.Table, l layout, links int64) {
	if !l.undirected && !r.Undirected && slices.ContainsFunc(t.Preamble, saysUndirected.MatchString) {
		r.report.warn("a comment in %s calls the graph undirected; if it lists each link once, use %v", t.Name, optname.Undirected)
	}
	if uint64(links) < l.links {
		r.report.warn("%s promises %d links on line 2 but has %d; it may be cut short", t.Name, l.links, links)
	}
	if t.Header != nil || len(r.Columns) > 0 || r.report.Format == KONECT || l.adjacency || len(t.Sample) < 2 {
		return
	}
	if r.Header == DetectHeader && startsWithCounts(t.Sample, links) {
		r.report.warn("%s:%d: %s was taken for a link; if it gives the numbers of nodes and links, use %v", t.Name, t.Sample[0].Line, t.FirstRow(), optname.HasHeader)
	}
}

// typeOrTimeKey names a column that tells kinds of links apart, or dates them.
var typeOrTimeKey = lazyregexp.New(`^(edge|link)?(types?|kind|label|relation(ship)?(type)?|interaction|predicate|sign|year|ts|(created|updated)(at)?)$|(time(stamp)?|date)$`)

// warnOfUnused names the columns that may change what the links mean: their types, their times, and numbers that could be weights.
func (l *layout) warnOfUnused(t *text.Table, report *Report) {
	isDirection := func(field string) bool { return isOneOf([]byte(field), "directed", "undirected", "") }
	lacksWeight := l.weight == none
	for column := range t.Width {
		key := ""
		if column < len(t.Header) {
			key = text.Key(t.Header[column])
		}
		isIndex := t.Header != nil && (key == "" || strings.HasPrefix(key, "indexlevel"))
		isNumbers := t.Share(0, column, text.IsNumber) > 0.9
		weights := "; if it holds weights, use " + withColumns(t, l.from, l.to, column)
		example := ""
		if len(t.Sample) > 0 {
			example = text.Quote(t.Sample[0].Field(column))
		}
		switch {
		case column == l.from || column == l.to || column == l.weight || column == l.list.parent || isIndex || t.Share(0, column, isDirection) == 1 || example == "":
		case lacksWeight && isNumbers && (t.Header != nil || column > l.to):
			report.warn("%s of %s holds values such as %s and was not used%s", t.Column(column), t.Name, example, weights)
			lacksWeight = false
		case t.Header == nil || typeOrTimeKey.MatchString(key) || t.Share(0, column, looksLikeDate.MatchString) > 0.9:
			report.warn("%s of %s holds values such as %s and was not used, so links of all types and times count alike; %s says that this is meant",
				t.Column(column), t.Name, example, withColumns(t, l.from, l.to, l.weight))
		}
	}
}

// withColumns spells the option that chooses some columns. JSON's keys have no order that a user could count.
func withColumns(t *text.Table, columns ...int) string {
	var names []string
	for _, column := range columns {
		switch {
		case column == none:
		case t.Dialect == text.JSON:
			names = append(names, strings.Trim(text.Quote(t.Header[column]), `"`))
		default:
			names = append(names, strconv.Itoa(column+1))
		}
	}
	return optname.WithColumns(names...)
}

// startsWithCounts reports whether the first row could count the nodes and the links below it.
func startsWithCounts(rows []text.Row, links int64) bool {
	nodes, _ := text.Uint(rows[0].Field(0))
	count, _ := text.Uint(rows[0].Field(1))
	exceeds := func(field string) bool { id, ok := text.Uint(field); return !ok || id > nodes }
	return links > 2 && count == uint64(links-1) &&
		!slices.ContainsFunc(rows[1:], func(row text.Row) bool { return exceeds(row.Field(0)) || exceeds(row.Field(1)) })
}

// countsRows reports whether the first column is 0, 1, 2 or 1, 2, 3 and so on, beside whole numbers or names.
func countsRows(rows []text.Row) bool {
	first, _ := text.Uint(rows[0].Field(0))
	path := true
	for i, row := range rows {
		number, ok := text.Uint(row.Field(0))
		if _, whole := text.Uint(row.Field(2)); !ok || number != first+uint64(i) || !whole && text.IsNumber(row.Field(2)) {
			return false
		}
		path = path && (i == 0 || row.Field(0) == rows[i-1].Field(1))
	}
	return first <= 1 && len(rows) >= 5 && !path
}

// warnOfNames looks for typing errors in the names of the nodes.
func (r *reading) warnOfNames(names *csr.Names) {
	file := r.report.Name
	switch {
	case names.Numeric():
	case mostlyNumbers(names):
		r.report.warn("ids in %s are numbers, but %s is not a plain one, so all were read as names; correct it if it is a mistake",
			file, text.Quote(firstNotPlain(names)))
	case r.Fold == NoFold && names.Len() <= maxComparedNames:
		if count, one, other := lookAlikes(names); count > 0 {
			r.report.warn("%s and %s in %s are different nodes (%s alike but for case or ends); correct them, or merge hosts with %v",
				text.Quote(one), text.Quote(other), file, human.Plural(count, "pair"), optname.FoldHost)
		}
	}
}

// maxComparedNames is the most names that are searched for look-alikes. A larger
// graph was written by a program, and a map of its names would cost too much.
const maxComparedNames = 100_000

// lookAlikes counts the names that differ from an earlier one only in case,
// width, outer blanks or a final period, and gives the first pair.
func lookAlikes(names *csr.Names) (count int, one, other string) {
	seen := make(map[string]uint32, names.Len())
	for u := range uint32(names.Len()) {
		key := strings.TrimSuffix(strings.TrimSpace(strings.ToLower(norm.NFKC.String(names.Name(u)))), ".")
		earlier, ok := seen[key]
		if !ok {
			seen[key] = u
			continue
		}
		count++
		if count == 1 {
			one, other = names.Name(earlier), names.Name(u)
		}
	}
	return count, one, other
}

// mostlyNumbers reports whether a sample of the names has more plain numbers than words.
func mostlyNumbers(names *csr.Names) bool {
	const looks = 1000
	majority := 0
	for u := 0; u < names.Len(); u += max(names.Len()/looks, 1) {
		name := names.Name(uint32(u))
		if _, ok := text.Uint(name); ok {
			majority++
		} else if !text.IsNumber(name) {
			majority--
		}
	}
	return majority > 0
}

func firstNotPlain(names *csr.Names) (name []byte) {
	for u := range uint32(names.Len()) {
		name = names.Append(name[:0], u)
		if _, ok := text.Uint(name); !ok {
			break
		}
	}
	return name
}
