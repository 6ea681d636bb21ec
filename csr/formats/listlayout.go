package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file decides whether a list is a table or free lines, and which column of a table holds the names.

// listRole says what a list's nodes are.
type listRole uint8

const (
	anyList listRole = iota
	spamList
	trustedList
	neverList
)

// protects reports whether the list's entries must stay off a blocklist.
func (r listRole) protects() bool { return r == trustedList || r == neverList }

func (r listRole) label() float64 {
	if r.protects() {
		return 0
	}
	return 1
}

// allColumns is the Column of a list in which every field is a name.
const allColumns = "all"

// isListTable reports whether the first rows of a list are those of a table. If
// they are not, each line is read by itself.
func (v *valueReading) isListTable(t *text.Table) bool {
	if t.Dialect == text.Whole || t.Width < 2 || v.Column == allColumns || len(v.lists) > 0 && startsWithRules(v.lists[0].Text) {
		return false
	}
	isWhole := func(fields []string) bool {
		line := strings.Join(fields, string(rune(t.Dialect)))
		stripped := rule.Strip(strings.TrimPrefix(line, "#")) // A field that starts with # was in quotes, and is no comment.
		onlyComment := stripped != strings.TrimPrefix(line, "#") && len(rule.Fields(stripped)) < 2
		return onlyComment || strings.HasPrefix(line, `["`) || v.isExactNode(line)
	}
	wholeLines := 0
	for _, row := range t.Sample {
		if isWhole(row.Fields) {
			wholeLines++
		}
	}
	switch {
	case 2*wholeLines > len(t.Sample) || t.Header != nil && isWhole(t.Header):
		return false
	case t.Header != nil || v.Column != "":
		return true
	case slices.ContainsFunc(t.Titles, v.isListName) || slices.ContainsFunc(t.Sample, func(row text.Row) bool { return len(row.Fields) != t.Width }):
		return false
	}
	return v.hasOtherColumns(t)
}

// startsWithRules reports whether at least half of a text's first entries are rules.
func startsWithRules(content string) bool {
	const looked = 200
	entries, rules := 0, 0
	for line := range strings.Lines(strings.TrimPrefix(content, text.ByteOrderMark)) {
		if stripped := rule.Strip(strings.TrimSpace(line)); stripped != "" {
			entries++
			if _, isRule := rule.ParseLine(stripped); isRule {
				rules++
			}
		}
		if entries == looked {
			break
		}
	}
	return rules > 0 && 2*rules >= entries
}

// hasOtherColumns reports whether rows of one width hold more than names.
func (v *valueReading) hasOtherColumns(t *text.Table) bool {
	first := t.Sample[0].Fields
	if len(t.Sample) == 1 && !slices.ContainsFunc(first, func(field string) bool { return !isID(field) }) {
		return false
	}
	allNames := true
	for column := range t.Width {
		// The first row may be a header.
		from := min(1, len(t.Sample)-1)
		if t.Share(from, column, func(field string) bool { return isValue(field) || isTruthWord(field) }) > 0.5 {
			return true
		}
		allNames = allNames && t.Share(0, column, func(field string) bool { return field == "" || v.isListName(field) }) > 0.5
	}
	return !allNames && t.Dialect != text.Blanks
}

func isID(field string) bool {
	_, ok := text.Uint(field)
	return ok
}

// isListName reports whether a field is a node, or has the look of a site that the graph may lack.
func (v *valueReading) isListName(field string) bool { return isSiteOrRule(field) || v.isNode(field) }

func isSiteOrRule(field string) bool {
	r := rule.Parse(field)
	return !r.IsLiteral() && !r.Partial || hostname.IsSite(r.Text)
}

// chooseListColumn settles the header of a list and finds its names.
func (v *valueReading) chooseListColumn() (err error) {
	t := v.table
	v.freeLines = t.Dialect == text.Whole
	if v.freeLines || len(t.Sample) == 0 {
		return nil
	}
	isData := func(field string) bool { return v.isListName(field) || text.IsNumber(field) }
	if t.Header == nil && len(t.Sample) > 1 && !slices.ContainsFunc(t.Sample[0].Fields, isData) && slices.ContainsFunc(t.Sample[1].Fields, isData) {
		t.TakeHeader()
	}
	if domain, severity := text.Find(t.Header, "domain"), text.Find(t.Header, "severity"); domain != none && severity != none && isMastodon(t.Table, severity) {
		v.nodeAt, v.severityAt = domain, severity
		return nil
	}
	if v.Column != "" && t.Width > 1 {
		v.nodeAt, err = t.Select(v.Column)
		if t.Header == nil {
			t.Width = 0
		}
		return err
	}
	if err := v.findNodeColumn(); err != nil {
		return err
	}
	if err := v.checkBareIDs(); err != nil {
		return err
	}
	v.watchLabelColumns()
	v.warnOfUnusedColumns()
	return nil
}

// isMastodon reports whether a column holds the severities of Mastodon's domain blocks.
func isMastodon(t *text.Table, column int) bool {
	return t.Share(0, column, func(field string) bool {
		return slices.Contains([]string{"suspend", "silence", "limit", "noop"}, text.Key(field))
	}) > 0
}

// checkBareIDs refuses a list without a header whose first column of numbers may be something other than its nodes.
func (v *valueReading) checkBareIDs() error {
	t := v.table
	if t.Header != nil || v.nodeAt != 0 || t.Share(0, 0, isID) < 1 {
		return nil
	}
	hasSites := slices.ContainsFunc(t.Sample[0].Fields, func(field string) bool { return hostname.IsSite(field) && !hostname.IsIP(field) })
	switch {
	case hasSites && ascends(t.Sample):
		return fmt.Errorf("%s: column 1 of %s may be a rank, but the graph's nodes are numbers; name them with %v, "+
			"or use %s if it holds their ids", t.Name, t.FirstRow(), optname.Vertices, v.listColumnOption().With("1"))
	case t.Share(0, 1, text.IsNumber) > 0.5:
		return fmt.Errorf("%s: the rows, such as %s, may be nodes with labels, ranks with nodes, or only nodes; give the file to %v, "+
			"or say where the nodes are with %s", t.Name, t.FirstRow(), optname.Labels, v.listColumnOption().With("1", "2", allColumns))
	}
	return nil
}

// ascends reports whether the numbers in column 1 never fall, as ranks do not.
func ascends(rows []text.Row) bool {
	var last uint64
	for _, row := range rows {
		number, _ := text.Uint(row.Field(0))
		if number < last {
			return false
		}
		last = number
	}
	return true
}

func (v *valueReading) warnOfUnusedColumns() {
	t := v.table
	var unused []int
	for column := range t.Width {
		if column != v.nodeAt && t.Share(0, column, func(field string) bool { return field != "" }) > 0 {
			unused = append(unused, column)
		}
	}
	if len(unused) == 0 {
		return
	}
	others := t.Column(unused[0])
	if len(unused) > 1 {
		others += " and " + human.Plural(len(unused)-1, "other")
	}
	v.warn("%s was read as a list of the names in its %s, without its %s; %v chooses the column, and %v reads labels",
		t.Name, t.Column(v.nodeAt), others, v.listColumnOption(), optname.Labels)
}

// listColumnOption returns the option that chooses this list's column. ReadValues and ReadLabels each have their own.
func (v *valueReading) listColumnOption() optname.Name {
	if v.role == anyList {
		return optname.LoneListColumn
	}
	return optname.ListColumn
}
