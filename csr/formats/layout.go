package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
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
	wholeIDs         bool        // whether the nodes are whole numbers, so that 2.0 is 2
	adjacency        bool        // whether every field after the first is a target
	list             linkList
	missing          endRule
	konect
}

var weightNames = []string{"weight", "weights", "links", "count", "linkcount", "numlinks"}

func isColumnName(column string) bool {
	_, number := text.Uint(column)
	return !number
}

func (r *reading) edgeHints(first *stream.File) (text.Hints, error) {
	hints := text.Hints{Dialect: text.Dialect(r.Separator), Nested: true}
	if r.report.Format == AdjacencyList {
		head, err := textHead(first, r.Encoding)
		return text.Hints{Dialect: cmp.Or(hints.Dialect, adjacencyDialect(firstLines(head)))}, err
	}
	if r.Header == NoHeader {
		return hints, nil
	}
	named := slices.DeleteFunc(slices.Clone(r.Columns), func(column string) bool { return !isColumnName(column) })
	hints.IsHeader = func(fields []string) bool {
		if len(named) > 0 {
			return !slices.ContainsFunc(named, func(name string) bool { return text.Find(fields, text.Key(name)) == none })
		}
		return namesEnds(fields) || fields[0] == "" && areDefaultNames(fields[1:])
	}
	return hints, nil
}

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

// plainLayout is that of two columns without a header.
func plainLayout() layout {
	return layout{to: 1, weight: none, direction: none, list: linkList{column: 1, parent: none}}
}

// edgeLayout settles the header and the columns of an edge list's first part, and reports them.
func (r *reading) edgeLayout(t *text.Table) (l layout, err error) {
	if r.report.Format == AdjacencyList {
		if len(t.Sample) > 0 && (r.Header == HasHeader || r.Header == DetectHeader && namesEnds(t.Sample[0].Fields)) {
			t.TakeHeader()
		}
		l, t.Width = plainLayout(), 0
		l.adjacency, l.wholeIDs = true, hasWholeIDs(t, &l)
		return l, nil
	}
	if hasBarredSites(t) {
		splitBars(t)
	}
	if t.Header == nil || t.Width == 2 {
		t.RaggedAdvice = adjacencyAdvice()
	}
	network, isKONECT, err := r.konectPreamble(t)
	if err == nil && !isKONECT && len(r.Columns) == 0 {
		err = checkHasTarget(t)
	}
	switch {
	case err != nil:
		return l, err
	case len(t.Sample) == 0 && t.Header == nil:
		return plainLayout(), nil
	case t.Width < 2:
		return l, t.Errorf(t.Lines()+1, "%s is one column, but an edge list has a source and a target on each line; "+
			"name what stands between them with %v%s", t.FirstRow(), optname.Separator, adjacencyAdvice())
	case t.Header == nil && !isKONECT:
		r.guessHeader(t)
	}
	if isKONECT && len(r.Columns) == 0 {
		l = konectLayout(t)
		l.list, l.missing = plainLayout().list, r.endRule(t, &l)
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
	if l.list.always {
		used += ", one for each member of a list"
	}
	if l.weight != none && !r.Unweighted && !l.dynamic && (!l.optionalWeight || t.Share(0, l.weight, text.IsNumber) > 0) {
		used += ", weights in " + t.Column(l.weight)
		if t.Header == nil && !isKONECT && len(r.Columns) == 0 {
			used += fmt.Sprintf(" (%s ignores them)", optname.WithColumns(strconv.Itoa(l.from+1), strconv.Itoa(l.to+1)))
		}
	}
	r.report.detail("%s", used)
	return l, nil
}

// partLayout returns the layout of a part, which is the first one's unless its header differs.
func (r *reading) partLayout(t, first *text.Table, l layout) (layout, error) {
	if l.adjacency {
		t.Width = 0
	}
	if t == first || slices.Equal(t.Header, first.Header) {
		return l, nil
	}
	own, err := r.chooseColumns(t, new(Report))
	if err == nil && l.list.always && !own.list.always {
		err = errUnknownColumns(t)
	}
	own.konect = l.konect
	return own, err
}

// guessHeader decides whether a first row without known names is a header.
func (r *reading) guessHeader(t *text.Table) {
	first := t.Sample[0]
	recurs := slices.ContainsFunc(t.Sample[1:], func(row text.Row) bool { return sharesEnd(row, first) })
	switch {
	case r.Header == HasHeader:
		t.TakeHeader()
	case r.Header == NoHeader || len(t.Sample) == 1:
	case slices.ContainsFunc(first.Fields, func(field string) bool { return text.IsDictionary(field) || isBracketed([]byte(field)) }):
	case numbersFloatColumns(t), !recurs && looksLikeHeader(t):
		t.TakeHeader()
		r.report.warn("%s:%d: %s was taken for a header; if it is a link, use %v", t.Name, first.Line, t.FirstRow(), optname.NoHeader)
	case recurs:
	case mayNumberColumns(t), !slices.ContainsFunc(first.Fields, func(field string) bool { return isAddress(field) || text.IsNumber(field) }):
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
		if isAddress(name) {
			return false
		}
	}
	return t.Share(1, 0, isAddress) > 0.9 && t.Share(1, 1, isAddress) > 0.9
}

// arePandasNumbers reports whether a row is 0,1 or 0,1,2, as pandas heads columns without names.
func arePandasNumbers(fields []string) bool {
	return slices.Equal(fields, []string{"0", "1", "2"}[:min(max(len(fields), 2), 3)])
}

// numbersFloatColumns reports whether the first row is pandas' numbers above a column whose values all have
// a decimal point, as a link in that row would have had. A few fractions may be chance, but a 3.0 is not.
func numbersFloatColumns(t *text.Table) bool {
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

// mayNumberColumns reports whether the first row of a CSV file is pandas' numbers, unless the next row
// goes on with node 2, as it does where nodes are numbered in the order of their appearance.
func mayNumberColumns(t *text.Table) bool {
	return t.Dialect == ',' && arePandasNumbers(t.Sample[0].Fields) && t.Sample[1].Field(0) != "2"
}

func isAddress(field string) bool { return strings.ContainsAny(field, "./") }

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
	for t.Width > 2 && all(t, t.Width-1, func(field string) bool { return field == "" }) {
		t.Width-- // Each row ends in a separator.
	}
	areSites := func(column int) bool { return t.Share(0, column, hostname.IsSite) > 0.9 }
	if first == 0 && all(t, 0, text.IsNumber) && areSites(1) && areSites(2) {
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
	case all(t, third, text.IsDictionary[string]), t.Share(0, third, text.IsNumber) > 0 && !all(t, third, isTimestamp):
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
