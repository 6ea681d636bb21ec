package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// none stands for a column that a table lacks.
const none = -1

// layout says what the columns of an edge list mean.
type layout struct {
	from, to, weight int
	direction        int         // Gephi's Type, which can make a row undirected
	seo              *seoColumns // nil unless it is the export of an SEO tool
	optionalWeight   bool        // whether a row without a weight weighs 1
	barePairs        bool        // whether rows are a source and a target and nothing else
	missing          endRule
	konect
}

var weightNames = []string{"weight", "weights", "links", "count", "linkcount", "numlinks"}

func isColumnName(column string) bool {
	_, number := text.Uint(column)
	return !number
}

func (r *reading) edgeHints() text.Hints {
	hints := text.Hints{Dialect: text.Dialect(r.Separator)}
	if r.Header == NoHeader {
		return hints
	}
	named := slices.DeleteFunc(slices.Clone(r.Columns), func(column string) bool { return !isColumnName(column) })
	hints.IsHeader = func(fields []string) bool {
		if len(named) > 0 {
			return !slices.ContainsFunc(named, func(name string) bool { return text.Find(fields, text.Key(name)) == none })
		}
		_, _, ok := findEnds(fields)
		return ok
	}
	return hints
}

// edgeLayout settles the header and the columns of an edge list's first part, and reports them.
func (r *reading) edgeLayout(t *text.Table) (l layout, err error) {
	network, isKONECT, err := r.konectPreamble(t)
	if err == nil && !isKONECT && len(r.Columns) == 0 {
		err = checkHasTarget(t)
	}
	switch {
	case err != nil:
		return l, err
	case len(t.Sample) == 0 && t.Header == nil:
		return layout{to: 1, weight: none, direction: none}, nil
	case t.Width < 2:
		return l, t.Errorf(t.Lines()+1, "%s is one column, but an edge list has a source and a target on each line; "+
			"name what stands between them with --separator", t.FirstRow())
	case t.Header == nil && !isKONECT:
		r.guessHeader(t)
	}
	if isKONECT && len(r.Columns) == 0 {
		l = konectLayout(t)
		l.missing = r.endRule(t, &l)
	} else {
		l, err = r.chooseColumns(t, &r.report)
		if err != nil {
			return l, err
		}
	}
	l.konect = network
	l.barePairs = l.barePairs && !l.bipartite
	if r.DropNofollow && (l.seo == nil || !l.seo.marksNofollow()) {
		return l, errNoNofollow(t.Name)
	}
	used := fmt.Sprintf("links from %s to %s", t.Column(l.from), t.Column(l.to))
	if l.weight != none && !r.Unweighted && !l.dynamic && (!l.optionalWeight || t.Share(0, l.weight, text.IsNumber) > 0) {
		used += ", weights in " + t.Column(l.weight)
		if t.Header == nil && !isKONECT && len(r.Columns) == 0 {
			used += " (--columns 1,2 ignores them)"
		}
	}
	r.report.detail("%s", used)
	return l, nil
}

// partLayout returns the layout of a part, which is the first one's unless its header differs.
func (r *reading) partLayout(t, first *text.Table, l layout) (layout, error) {
	if t == first || slices.Equal(t.Header, first.Header) {
		return l, nil
	}
	own, err := r.chooseColumns(t, new(Report))
	own.konect = l.konect
	return own, err
}

// guessHeader decides whether a first row without known names is a header.
func (r *reading) guessHeader(t *text.Table) {
	first := t.Sample[0]
	switch {
	case r.Header == HasHeader:
		t.TakeHeader()
	case r.Header == NoHeader || len(t.Sample) == 1:
	case slices.ContainsFunc(t.Sample[1:], func(row text.Row) bool { return sharesEnd(row, first) }):
	case looksLikeHeader(t):
		t.TakeHeader()
		r.report.warn("%s:%d: %s was taken for a header; if it is a link, use --no-header", t.Name, first.Line, t.FirstRow())
	case !slices.ContainsFunc(first.Fields, func(field string) bool { return isAddress(field) || text.IsNumber(field) }):
		r.report.warn("%s:%d: %s was taken for a link; if it is a header, use --header", t.Name, first.Line, t.FirstRow())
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
	if slices.Equal(first, []string{"0", "1", "2"}[:min(max(len(first), 2), 3)]) {
		return t.Share(1, 0, text.IsNumber) == 0
	}
	if slices.ContainsFunc(first, text.IsNumber) {
		return false
	}
	for column, name := range first {
		if t.Share(1, column, text.IsNumber) > 0.9 {
			return true
		}
		if isAddress(name) {
			return false
		}
	}
	return t.Share(1, 0, isAddress) > 0.9 && t.Share(1, 1, isAddress) > 0.9
}

func isAddress(field string) bool { return strings.ContainsAny(field, "./") }

// chooseColumns finds the columns by the user's choice, by the header, or by position.
func (r *reading) chooseColumns(t *text.Table, report *Report) (layout, error) {
	l := layout{to: 1, weight: none, direction: none}
	var err error
	switch {
	case len(r.Columns) > 0:
		err = l.selectColumns(t, r.Columns)
	case t.Header != nil:
		err = l.nameColumns(t)
	default:
		err = l.placeColumns(t, report)
	}
	if err != nil {
		return l, err
	}
	l.seo, l.missing = findSEOColumns(t, &l), r.endRule(t, &l)
	if l.seo != nil && l.seo.foreign {
		report.warn("%s of %s has no word for a hyperlink that is known here, so only rows of known types such as images and CSS were left out",
			t.Column(l.seo.resource), t.Name)
	}
	if l.seo == nil && l.weight == none && t.Header != nil && len(r.Columns) == 0 {
		l.warnOfUnusedNumbers(t, report)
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
		if err != nil {
			return err
		}
	}
	if l.from == l.to {
		return fmt.Errorf("--columns gives %s for both ends of a link; choose two columns", t.Column(l.from))
	}
	if t.Dialect == text.Blanks && t.Header == nil && t.Share(0, t.Width, func(field string) bool { return field != "" }) > 0 {
		t.Width = 0 // Free text follows the chosen columns.
	}
	return nil
}

func (l *layout) nameColumns(t *text.Table) error {
	l.weight = text.Find(t.Header, weightNames...)
	from, to, known := findEnds(t.Header)
	if known {
		l.from, l.to = from, to
	} else if rowNumbers := slices.Contains([]string{"", "id", "index", "row"}, text.Key(t.Header[0])); rowNumbers && t.Width > 2 ||
		len(t.Header) > 3 || from > 0 || to != none && to != 1 || l.weight == 0 || l.weight == 1 {
		return errUnknownColumns(t)
	}
	return nil
}

func (l *layout) warnOfUnusedNumbers(t *text.Table, report *Report) {
	for column, name := range t.Header {
		if column != l.from && column != l.to && name != "" && t.Share(0, column, text.IsNumber) > 0.9 {
			report.warn("%s of %s was not used; if it holds weights, use --columns %d,%d,%d", t.Column(column), t.Name, l.from+1, l.to+1, column+1)
			break
		}
	}
}

func (l *layout) placeColumns(t *text.Table, report *Report) error {
	for t.Width > 2 && t.Share(0, t.Width-1, func(field string) bool { return field == "" }) == 1 {
		t.Width-- // Each row ends in a separator.
	}
	third := text.Quote(t.Sample[0].Field(2))
	switch {
	case t.Width == 2:
	case t.Width > 4:
		return errUnknownColumns(t)
	case t.Share(0, 2, text.IsNumber) == 0:
		report.warn("column 3 of %s holds text such as %s and was not used; if it is part of a link, use --columns or --separator", t.Name, third)
	case t.Share(0, 2, isTimestamp) == 1:
		report.warn("column 3 of %s looks like times, such as %s, and was not used; if it holds weights, use --columns 1,2,3", t.Name, third)
	default:
		l.weight = 2
	}
	return nil
}

// isTimestamp reports whether a field could count the seconds, or their fractions, from 1970 to a day after 1985.
func isTimestamp(field string) bool {
	value, ok := text.Float([]byte(field))
	return ok && value >= 5e8 && value < 1e19
}

func errUnknownColumns(t *text.Table) error {
	return fmt.Errorf("%s: it is not clear which columns of %s are the source and the target; name them with --columns FROM,TO[,WEIGHT]",
		t.Name, t.FirstRow())
}
