package formats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// labelWords maps the keys of the words for labels to their values.
var labelWords = map[string]float64{
	"spam": 1, "bad": 1, "fake": 1, "fraud": 1, "malicious": 1, "unreliable": 1,
	"nonspam": 0, "notspam": 0, "ham": 0, "good": 0, "normal": 0, "benign": 0, "trusted": 0, "reliable": 0,
	"undecided": math.NaN(), "unknown": math.NaN(),
}

var nodeNames = []string{"node", "name", "domain", "host", "hostname", "url", "id", "nodeid", "hostid", "vertex", "site", "page", "address", "user", "account"}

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

func isLabelWord(field string) bool {
	_, ok := labelOf(field)
	return ok
}

// labelOf allows for case and for "non-spam" or "Spam.", but not for marks that may negate or doubt.
func labelOf(word string) (value float64, ok bool) {
	value, ok = labelWords[word]
	if !ok && !strings.ContainsAny(word, "!?~¬") {
		value, ok = labelWords[text.Key(word)]
	}
	return value, ok
}

func isValue(field string) bool { return text.IsNumber(field) || isLabelWord(field) }

func (v *valueReading) isNode(name string) bool {
	_, _, ok := v.find(name)
	return ok
}

func (v *valueReading) hints() text.Hints {
	known := slices.Concat(nodeNames, v.Kind.valueNames())
	if v.Column != "" && isColumnName(v.Column) {
		known = append(known, text.Key(v.Column))
	}
	hasKnown := func(fields []string) bool {
		// "spam" is also a value, so it makes no row a header.
		return slices.ContainsFunc(text.Keys(fields), func(key string) bool { return key != "spam" && slices.Contains(known, key) })
	}
	isData := func(fields []string) bool {
		switch {
		case !v.isNode(fields[0]) && !text.IsNumber(fields[0]):
			return false
		case v.Kind == List || len(fields) == 1:
			return !hasKnown(fields[1:])
		}
		return slices.ContainsFunc(fields[1:], isValue)
	}
	return text.Hints{IsData: isData, IsHeader: func(fields []string) bool { return !isData(fields) && hasKnown(fields) }}
}

// chooseColumns settles the header and finds the columns.
func (v *valueReading) chooseColumns() (err error) {
	t := v.table
	v.valueAt, v.confidenceAt = none, none
	if t.Header == nil && len(t.Sample) > 1 && v.Kind != List && !v.isNode(t.Sample[0].Field(0)) && !slices.ContainsFunc(t.Sample[0].Fields, isValue) {
		t.TakeHeader()
	}
	// Of several columns that could name the nodes, the one that does is taken.
	best := -1.0
	for _, key := range nodeNames {
		if column := text.Find(t.Header, key); column != none && t.Share(0, column, v.isNode) > best {
			v.nodeAt, best = column, t.Share(0, column, v.isNode)
		}
	}
	switch {
	case v.Kind == List:
		for column := range t.Width {
			if column != v.nodeAt && t.Share(0, column, isLabelWord) > 0.9 {
				v.warn("%s was read as a plain list, without the labels in its %s; to use those, give it to --labels", t.Name, t.Column(column))
			}
		}
		v.doubtNodeColumn()
		return nil
	case len(t.Sample) == 0:
		return nil
	case t.Width < 2:
		return fmt.Errorf("%s has one column, but %v need a node and a value on each line; a plain list is for --spam or --trusted", t.Name, v.Kind)
	case v.Column != "":
		v.valueAt, err = t.Select(v.Column)
	case t.Header != nil:
		err = v.nameValueColumn()
	default:
		v.placeValueColumns()
	}
	if best < 0 && v.valueAt == 0 {
		v.nodeAt = 1
	}
	if v.Kind == Labels && t.Header != nil {
		v.confidenceAt = text.Find(t.Header, "confidence")
	}
	v.doubtNodeColumn()
	return err
}

// doubtNodeColumn warns if an unused column names nodes as well as the chosen one,
// which may then be a row counter. A data frame's counter has no name, and gives way.
func (v *valueReading) doubtNodeColumn() {
	t := v.table
	if v.nodeAt >= len(t.Header) || text.Key(t.Header[v.nodeAt]) == "node" {
		return
	}
	least := max(t.Share(0, v.nodeAt, v.isNode)*0.9, 0.5)
	for other := range t.Header {
		if other == v.nodeAt || other == v.valueAt || other == v.confidenceAt || t.Share(0, other, v.isNode) < least {
			continue
		}
		if slices.Contains([]string{"", "unnamed0", "index", "row"}, text.Key(t.Header[v.nodeAt])) {
			v.nodeAt, other = other, v.nodeAt
		}
		v.warn(`the nodes of %s were taken from its %s, though its %s also names nodes; call the right one "node"`,
			t.Name, t.Column(v.nodeAt), t.Column(other))
		return
	}
}

func (v *valueReading) nameValueColumn() error {
	t := v.table
	v.valueAt = text.Find(t.Header, v.Kind.valueNames()...)
	if v.valueAt != none {
		if text.Key(t.Header[v.valueAt]) == "low" {
			v.warn("the values of %s were taken from its %s", t.Name, t.Column(v.valueAt))
		}
		return nil
	}
	for column, name := range t.Header {
		if column == v.nodeAt || text.Key(name) == "confidence" || t.Share(0, column, isValue) == 0 {
			continue
		}
		if v.valueAt != none {
			v.valueAt = none
			break
		}
		v.valueAt = column
	}
	if v.valueAt == none {
		return fmt.Errorf("%s: it is not clear which column of %s holds the %v; call it %q", t.Name, t.FirstRow(), v.Kind, v.Kind.valueNames()[0])
	}
	value, ok := labelWords[strings.TrimPrefix(text.Key(t.Header[v.valueAt]), "is")]
	if ok && value == 0 && v.Kind != Scores && t.Share(0, v.valueAt, text.IsNumber) > 0 {
		return fmt.Errorf(`%s: in %s a 1 seems to mean good, but here 1 is bad; write words such as spam and good, or call the column "label"`,
			t.Name, t.Column(v.valueAt))
	}
	return nil
}

// placeValueColumns knows "node value [confidence]", and the wider rows of
// WEBSPAM-UK, whose label is the one column of words.
func (v *valueReading) placeValueColumns() {
	t := v.table
	v.valueAt = 1
	switch {
	case t.Width == 2 && t.Share(0, 0, isLabelWord) == 1 && t.Share(0, 1, isValue) < 1:
		v.nodeAt, v.valueAt = 1, 0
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
func (v *valueReading) parseValue(rows *text.Rows) (value, confidence float64, err error) {
	if v.Kind == List {
		return 1, 1, nil
	}
	field := rows.Field(v.valueAt)
	value, ok := rows.Number(field)
	switch {
	case v.valueAt >= len(rows.Fields) && len(rows.Fields) == 1:
		return 0, 0, rows.Errorf("%s has no value beside it (read as %v); add one or remove the row", text.Quote(rows.Fields[0]), v.table.Dialect)
	case len(field) == 0:
		return math.NaN(), 1, nil
	case v.Kind == Scores && (!ok || math.IsNaN(value)):
		return 0, 0, rows.Errorf("the score %s, or leave it empty", text.NotANumber(field))
	case v.Kind == Scores:
	case ok:
		ok = value >= 0 && value <= 1
	default:
		value, ok = labelOf(string(field))
	}
	if !ok {
		return 0, 0, rows.Errorf("%s in %s is neither a number from 0 (good) to 1 (bad) nor a word such as spam, good or unknown; correct it",
			text.Quote(field), v.table.Column(v.valueAt))
	}
	field = rows.Field(v.confidenceAt)
	if len(field) == 0 {
		return value, 1, nil
	}
	confidence, ok = rows.Number(field)
	if !ok || !(confidence >= 0 && confidence <= math.MaxFloat64) {
		return 0, 0, rows.Errorf("the confidence %s is not a finite number from 0 up; correct it or leave it empty", text.Quote(field))
	}
	return value, confidence, nil
}
