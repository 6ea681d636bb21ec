package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file decides which columns of an edge list hold the source, the target and the weight.

// chooseColumns finds the columns by the user's choice, by the header, or by position.
func (r *reading) chooseColumns(t *text.Table, report *Report) (layout, error) {
	l, guessed := plainLayout(), false
	var err error
	switch {
	case len(r.Columns) > 0:
		err = l.selectColumns(t, r.Columns)
	case t.Header != nil:
		guessed, err = l.nameColumns(t)
	default:
		guessed, err = true, l.placeColumns(t, 0)
	}
	if err != nil {
		return l, err
	}
	l.findList(t)
	if guessed {
		if err := l.checkGuessedEnds(t); err != nil {
			return l, err
		}
	}
	if len(r.Columns) == 0 && l.weight == none && l.list.column < len(t.Header) && (l.list.always || strings.Contains(t.Header[l.list.column], ".")) {
		// A page's count is that of its links, and no weight.
		l.weight = findKey(l.linkKeys(t), "weight weights")
	}
	l.seo, l.missing, l.wholeIDs = findSEOColumns(t, &l), r.endRule(t, &l), hasWholeIDs(t, &l)
	l.list.parallel = []int{l.weight}
	if l.seo != nil {
		l.list.parallel = append(l.list.parallel, l.seo.columns()...)
	}
	if l.seo != nil && l.seo.foreign {
		report.warn("%s of %s has no word for a hyperlink that is known here, so only rows of known types such as images and CSS were left out",
			t.Column(l.seo.resource), t.Name)
	}
	if l.seo == nil && !l.list.always && len(r.Columns) == 0 {
		l.warnOfUnused(t, report)
	}
	if l.seo == nil && !r.Undirected {
		l.direction = text.Find(t.Header, "type")
		if t.Share(0, l.direction, func(field string) bool { return strings.EqualFold(field, "undirected") }) > 0 {
			report.detail("rows of Type Undirected in both directions")
		}
	}
	l.barePairs = t.Width == 2 && l.from == 0 && l.to == 1 && l.weight == none && t.Dialect != text.JSON
	return l, nil
}

func (l *layout) selectColumns(t *text.Table, columns []string) (err error) {
	for i, column := range []*int{&l.from, &l.to, &l.weight}[:len(columns)] {
		*column, err = t.Select(columns[i])
		if inner := addressBelow(t, columns[i]); err != nil && inner != none && column != &l.weight {
			*column, err = inner, nil // A Parquet struct has no column of its own.
		}
		if err != nil {
			return err
		}
	}
	if l.from == l.to {
		return fmt.Errorf("%v gives %s for both ends of a link; choose two columns", optname.Columns, t.Column(l.from))
	}
	if t.Dialect == text.Blanks && t.Header == nil && t.Share(0, t.Width, func(field string) bool { return field != "" }) > 0 {
		t.Width = 0 // Free text follows the chosen columns.
	}
	return nil
}

// nameColumns goes by the header. It reports whether that names no ends, so that they are taken by position.
func (l *layout) nameColumns(t *text.Table) (guessed bool, err error) {
	from, to, known := findEnds(t.Header)
	if page, list, ok := findPageEnds(t); ok && !known {
		l.from, l.to = listedBy(t, page, list), list
		return false, checkWholeList(t, l.from, list)
	}
	l.weight = text.Find(t.Header, weightNames...)
	if source, target, ok := findNestedEnds(t.Header); ok && !known {
		from, to, known = source, target, true
	}
	switch rowNumbers := slices.Contains([]string{"", "id", "index", "row"}, text.Key(t.Header[0])); {
	case known:
		l.from, l.to = from, to
		return false, nil
	case len(t.Sample) > 0 && areDefaultNames(t.Header):
		return true, l.placeColumns(t, 0)
	case len(t.Sample) > 0 && rowNumbers && areDefaultNames(t.Header[1:]):
		return true, l.placeColumns(t, 1)
	case rowNumbers && t.Width > 2 || len(t.Header) > 3 || from > 0 || to != none && to != 1 || l.weight == 0 || l.weight == 1:
		return true, errUnknownColumns(t)
	}
	return true, nil
}

// placeColumns takes the source, the target and the weight in that order, from a column on.
func (l *layout) placeColumns(t *text.Table, first int) error {
	for t.Width > 2 && inEveryRow(t, t.Width-1, func(field string) bool { return field == "" }) {
		t.Width-- // Each row ends in a separator.
	}
	areSites := func(column int) bool { return t.Share(0, column, hostname.IsSite) > 0.9 }
	if first == 0 && inEveryRow(t, 0, text.IsNumber) && areSites(1) && areSites(2) {
		first = 1 // Numbers of rows, or years, stand before the sites.
	}
	l.from, l.to = first, first+1
	third := first + 2
	nodes := map[string]bool{}
	for _, row := range t.Sample {
		nodes[row.Field(l.from)], nodes[row.Field(l.to)] = true, true
	}
	switch {
	case t.Width <= third:
	case t.Width > 4:
		return fmt.Errorf("%w%s", errUnknownColumns(t), adjacencyAdvice())
	case first == 0 && countsRows(t.Sample):
		return fmt.Errorf("column 1 of %s counts up like the numbers of the rows; if it is those, use %s, and otherwise %s or %s",
			t.Name, optname.WithColumns("2", "3"), optname.WithColumns("1", "2"), optname.WithColumns("1", "2", "3"))
	case t.Share(0, third, func(field string) bool { return nodes[field] && !text.IsNumber(field) && !isMissing(field) }) > 0.5:
		return fmt.Errorf("%w%s", errUnknownColumns(t), adjacencyAdvice())
	case inEveryRow(t, third, text.IsDictionary[string]), t.Share(0, third, text.IsNumber) > 0 && !inEveryRow(t, third, isTimestamp):
		l.weight = third
	}
	return nil
}

// adjacencyAdvice ends an error about a file that may be an adjacency list.
func adjacencyAdvice() string {
	return "; for an adjacency list, use " + optname.AdjacencyList.String()
}

// isTimestamp reports whether a field could count the seconds, or their fractions, from 1970 to a day after 1985.
func isTimestamp(field string) bool {
	value, ok := text.Float([]byte(field))
	return ok && value >= 5e8 && value < 1e19
}

func errUnknownColumns(t *text.Table) error {
	return fmt.Errorf("%s: it is not clear which columns of %s are the source and the target; name them with %v",
		t.Name, t.FirstRow(), optname.LinkColumns)
}
