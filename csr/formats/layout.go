package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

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
