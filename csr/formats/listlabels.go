package formats

import (
	"math"
	"slices"
	"strconv"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file refuses a table of labels that was given as a list. Every row is
// checked, as such tables are often sorted by label.

// labelColumn is a column of a list that may hold labels, with what each row must have there.
type labelColumn struct {
	at int

	word     float64 // the value that a word such as spam must have
	allWords bool    // whether "unknown" and the like are labels here

	numbers bool // whether numbers, true and false are labels here
	high    bool // whether they must then be true or at least 0.5

	only string // if set, the one text that the column may hold apart from the above
}

// watchLabelColumns finds the columns that may hold labels.
func (v *valueReading) watchLabelColumns() {
	t := v.table
	for column := range t.Width {
		heading := ""
		if column < len(t.Header) {
			heading = t.Header[column]
		}
		if column == v.nodeAt || t.Header != nil && isRankHeading(heading) {
			continue
		}
		var values []string
		for _, row := range t.Sample {
			if field := row.Field(column); !isMissing(field) && !slices.Contains(values, field) {
				values = append(values, field)
			}
		}
		if c, ok := v.labelColumn(column, heading, values); ok {
			v.labelColumns = append(v.labelColumns, c)
		}
	}
}

// labelColumn judges a column by its name and its distinct first values.
func (v *valueReading) labelColumn(at int, heading string, values []string) (c labelColumn, ok bool) {
	const mostCategories = 30
	c = labelColumn{at: at, word: v.role.label(), allWords: isLabelHeading(heading)}
	if i := slices.IndexFunc(values, func(field string) bool { label, ok := labelOf(field); return ok && !math.IsNaN(label) }); i >= 0 {
		c.allWords = true
		if v.role == anyList {
			c.word, _ = labelOf(values[i])
		}
	}
	one, named := meaningOfOne(heading)
	if isLabelHeading(heading) {
		one, named = 1, true
	}
	if len(values) > 0 && (isLabelHeading(heading) || v.holdsGrades(at, heading, values)) {
		c.only = values[0]
	}
	// Fractions under another name, such as PageRank, are measurements.
	fractions := heading == "" || slices.Contains(Labels.valueNames(), text.Key(heading))
	isOther := func(field string) bool {
		number, ok := numberOrTruth(field)
		return !ok || math.Abs(number) > 1 || !fractions && number != math.Round(number)
	}
	c.numbers = named || len(values) > 0 && !slices.ContainsFunc(values, isOther)
	switch {
	case named && v.role != anyList:
		c.high = one == v.role.label()
	case c.numbers && len(values) > 0:
		first, _ := numberOrTruth(values[0])
		c.high = first >= 0.5 || first == 0 && v.role == spamList && v.table.Width == 2
	}
	isText := slices.ContainsFunc(values, func(field string) bool { return !text.IsNumber(field) })
	return c, c.numbers || c.allWords || c.only != "" || isText && len(values) <= mostCategories
}

// gradeHeadings are the keys of columns that judge a site on a scale of their own.
var gradeHeadings = []string{"rating", "factuality", "factualreporting", "fact", "credibility", "reliability", "reputation"}

// holdsGrades reports whether a column sorts the names into classes: by its
// heading, or as the second of two columns with a few small whole numbers.
func (v *valueReading) holdsGrades(at int, heading string, values []string) bool {
	isOther := func(field string) bool { return len(field) > 1 || !isID(field) }
	isClass := v.table.Width == 2 && at == 1 && len(values) > 1 && !slices.ContainsFunc(values, isOther) &&
		(slices.Contains(values, "0") || 2*len(values) <= len(v.table.Sample))
	return isClass || slices.Contains(gradeHeadings, text.Key(heading))
}

// numberOrTruth reads true as 1 and false as 0.
func numberOrTruth(field string) (value float64, ok bool) {
	truth, ok := truthOf(field)
	if !ok {
		return text.Decimal(field)
	}
	if truth {
		value = 1
	}
	return value, true
}

// allows reports whether a field agrees that its row belongs on the list.
func (c labelColumn) allows(field string) bool {
	if isMissing(field) {
		return !c.numbers || c.only == ""
	}
	if number, ok := numberOrTruth(field); ok {
		high := number >= 0.5
		isOtherClass := (number > 1 || !c.numbers) && c.only != "" && field != c.only
		return (!c.numbers || high == c.high) && !isOtherClass
	}
	if label, ok := labelOf(field); ok {
		return label == c.word || math.IsNaN(label) && !c.allWords
	}
	return c.only == "" || field == c.only
}

func (v *valueReading) checkLabelColumns(rows *text.Rows) error {
	for _, c := range v.labelColumns {
		if field := rows.Field(c.at); !c.allows(string(field)) {
			return rows.Errorf("%s has %s in %s, which may be a label that keeps it off this list; give the file to %v, or use %s to list every row",
				text.Quote(rows.Field(v.nodeAt)), text.Quote(field), v.table.Column(c.at), optname.Labels, v.listColumnOption().With(strconv.Itoa(v.nodeAt+1)))
		}
	}
	return nil
}
