package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// reversedNames are the keys of the columns whose hosts are written as uk.co.example.
var reversedNames = []string{"hostrev", "domainrev"}

// valueNames returns the keys of the columns that hold values of this kind, the likeliest first.
func (k Kind) valueNames() []string {
	switch k {
	case Labels:
		return []string{"label", "class", "value", "spam", "isspam", "probability", "score", "low"}
	case Probabilities:
		return []string{"probability", "score", "value", "label", "low"}
	case Scores:
		return []string{"score", "value", "probability", "weight", "low"}
	}
	return nil
}

func (v *valueReading) hints() text.Hints {
	known := slices.Concat(nodeNames, siteNames, v.Kind.valueNames())
	if v.Column != "" && v.Column != allColumns && isColumnName(v.Column) {
		known = append(known, text.Key(v.Column))
	}
	hasKnown := func(fields []string) bool {
		if _, _, ofLinks := findEnds(fields); ofLinks {
			return true
		}
		// "spam" is also a value, so it makes no row a header.
		return slices.ContainsFunc(text.Keys(fields), func(key string) bool { return key != "spam" && slices.Contains(known, key) })
	}
	isData := func(fields []string) bool {
		switch {
		case v.Kind == List && hostname.IsSite(fields[0]) && !hasKnown(fields[:1]) && !strings.ContainsAny(fields[0], " \t,;|"):
			return true
		case !v.isNode(fields[0]) && !text.IsNumber(fields[0]):
			return false
		case v.Kind == List || len(fields) == 1:
			return !hasKnown(fields[1:])
		}
		return slices.ContainsFunc(fields[1:], func(field string) bool { return isValue(field) || isTruthWord(field) })
	}
	hints := text.Hints{IsData: isData, IsHeader: func(fields []string) bool { return !isData(fields) && hasKnown(fields) }}
	if v.Kind == List {
		hints.IsTable = v.isListTable
	}
	return hints
}

// chooseColumns settles the header and finds the columns.
func (v *valueReading) chooseColumns() (err error) {
	t := v.table
	v.valueAt, v.confidenceAt, v.severityAt = none, none, none
	if v.Kind == List {
		return v.chooseListColumn()
	}
	if t.Header == nil && v.startsWithHeader() {
		t.TakeHeader()
	}
	switch {
	case len(t.Sample) == 0:
		return v.findNodeColumn()
	case t.Width < 2:
		return fmt.Errorf("%s has one column, but %v need a node and a value on each line; a plain list is for %v or %v", t.Name, v.Kind, optname.Spam, optname.Trusted)
	case v.Column != "":
		v.valueAt, err = t.Select(v.Column)
	default:
		v.valueAt = text.Find(t.Header, v.Kind.valueNames()...)
	}
	if v.Kind == Labels {
		v.confidenceAt = text.Find(t.Header, "confidence")
	}
	switch err := cmp.Or(err, v.findNodeColumn()); {
	case err != nil || v.Column != "":
		return err
	case t.Header != nil:
		return v.nameValueColumn()
	}
	v.placeValueColumns()
	return nil
}

// isScanTable reports whether a header is that of the table which a scan writes.
func isScanTable(header []string) bool {
	return !slices.ContainsFunc([]string{"node", "score", "label", "reason"}, func(key string) bool { return text.Find(header, key) == none })
}

// startsWithHeader reports whether a first row of unknown words names the columns. It
// may have a word such as "fake" or "safe" above numbers, or above true and false.
func (v *valueReading) startsWithHeader() bool {
	t := v.table
	if len(t.Sample) < 2 || v.isNode(t.Sample[0].Field(0)) {
		return false
	}
	for column, field := range t.Sample[0].Fields {
		aboveNumbers := t.Share(1, column, func(field string) bool { return text.IsNumber(field) || isTruthWord(field) || isMissing(field) }) == 1
		if text.IsNumber(field) || isTruthWord(field) || isLabelWord(field) && (!aboveNumbers || isSiteOrRule(t.Sample[0].Field(0))) {
			return false
		}
	}
	return true
}

func (v *valueReading) valueHeading() string {
	if v.valueAt < 0 || v.valueAt >= len(v.table.Header) {
		return ""
	}
	return v.table.Header[v.valueAt]
}

func (v *valueReading) nameValueColumn() error {
	t := v.table
	if v.valueAt != none {
		if text.Key(t.Header[v.valueAt]) == "low" {
			v.warn("the values of %s were taken from its %s", t.Name, t.Column(v.valueAt))
		}
		return nil
	}
	columns := v.columnsWith(isValue)
	if len(columns) == 0 {
		columns = v.columnsWith(isTruthWord)
	}
	if len(columns) == 1 {
		v.valueAt = columns[0]
	}
	if v.valueAt == none {
		return fmt.Errorf("%s: it is not clear which column of %s holds the %v; call it %q", t.Name, t.FirstRow(), v.Kind, v.Kind.valueNames()[0])
	}
	one, named := meaningOfOne(t.Header[v.valueAt])
	if named && one == 0 && v.Kind != Scores && t.Share(0, v.valueAt, text.IsNumber)+t.Share(0, v.valueAt, isTruthWord) > 0 {
		return fmt.Errorf(`%s: in %s a 1 or a true seems to mean good, but here 1 is bad; write words such as spam and good, or call the column "label"`,
			t.Name, t.Column(v.valueAt))
	}
	return nil
}

// columnsWith returns the columns, other than the index and those of the nodes and the confidence, in which some field passes a test.
func (v *valueReading) columnsWith(passes func(field string) bool) (columns []int) {
	for column, name := range v.table.Header {
		if column != v.nodeAt && (column > 0 || !isIndexHeading(name)) && text.Key(name) != "confidence" && v.table.Share(0, column, passes) > 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// placeValueColumns knows "node value [confidence]", and the wider rows of
// WEBSPAM-UK, whose label is the one column of words.
func (v *valueReading) placeValueColumns() {
	t := v.table
	v.valueAt = v.nodeAt + 1
	switch {
	case v.valueAt == t.Width:
		v.valueAt = v.nodeAt - 1
	case v.nodeAt > 0: // after a rank
	case t.Width > 3 && v.Kind != Scores:
		for column := t.Width - 1; column > 0; column-- {
			if t.Share(0, column, isLabelWord) > 0.9 {
				v.valueAt = column
			}
		}
	case t.Width == 3 && v.Kind == Labels && t.Share(0, 2, text.IsNumber) > 0 && t.Share(0, 2, isTimestamp) == 0:
		v.confidenceAt = 2
	case t.Width > 2 && t.Share(0, 2, text.IsNumber) > 0:
		v.warn("the values of %s were taken from column 2, and column 3 was not used", t.Name)
	}
}

// parseValue returns NaN for a row without a value.
func (b *valueBlock) parseValue() (value, confidence float64, err error) {
	v, rows := b.file, b.rows
	field := rows.Field(v.valueAt)
	value, ok := rows.Number(field)
	switch {
	case v.valueAt >= len(rows.Fields) && len(rows.Fields) == 1 && !v.ofMarks:
		return 0, 0, rows.Errorf("%s has no value beside it (read as %v); add one or remove the row", text.Quote(rows.Fields[0]), v.table.Dialect)
	case isMissing(field):
		return math.NaN(), 1, nil
	case v.Kind == Scores && (!ok || math.IsNaN(value)):
		return 0, 0, rows.Errorf("the score %s, or leave it empty", text.NotANumber(field))
	case v.Kind == Scores:
	case ok:
		ok = value >= 0 && value <= 1
	default:
		value, ok = b.parseWord(field)
	}
	if !ok {
		return 0, 0, rows.Errorf("%s in %s is neither a number from 0 (good) to 1 (bad) nor a word such as spam, good or unknown; correct it",
			text.Quote(field), v.table.Column(v.valueAt))
	}
	field = rows.Field(v.confidenceAt)
	if isMissing(field) {
		return value, 1, nil
	}
	confidence, ok = rows.Number(field)
	if !ok || !(confidence >= 0 && confidence <= math.MaxFloat64) {
		return 0, 0, rows.Errorf("the confidence %s is not a finite number from 0 up; correct it or leave it empty", text.Quote(field))
	}
	return value, confidence, nil
}

// parseWord reads a word such as spam or true.
func (b *valueBlock) parseWord(field []byte) (value float64, ok bool) {
	value, ok = labelOf(string(field))
	if ok {
		if value == 1 {
			b.rows.Count(&b.spamWords, field)
		}
		return value, true
	}
	b.rows.Count(&b.booleans, field)
	return numberOrTruth(string(field))
}
