package formats

import (
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file reads the lists that are not tables. A line is a name, a rule, or
// several names, and may end in a comment or a remark.

func (b *valueBlock) parseLine() error {
	v := b.file
	field := b.rows.Field(0)
	// A line of many names may be longer than one name.
	if len(field) <= text.MaxName {
		var err error
		field, err = b.rows.Name(0)
		if err != nil {
			return err
		}
	}
	entries, err := b.splitLine(string(field))
	for _, entry := range entries {
		b.add(entry, v.role.label(), 1)
	}
	return err
}

// splitLine returns the entries on a line.
func (b *valueBlock) splitLine(line string) ([]string, error) {
	v := b.file
	if !v.isExactNode(line) {
		line = rule.Strip(line)
	}
	switch {
	case v.isExactNode(line):
		return []string{line}, nil
	case line == "":
		return nil, nil
	case !strings.ContainsAny(line, " \t,;|\"'=") && strings.Contains(line, "."):
		return []string{line}, nil
	case isNodeHeading(line) && !v.isNode(line):
		return nil, nil
	}
	if entries, ok := rule.Entries(line); ok {
		return entries, nil
	}
	fields := rule.Fields(line)
	if len(fields) > 1 && !isSiteOrRule(fields[0]) && v.namesHaveBlanks() {
		fields = strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(",;|\t", c) })
		for i := range fields {
			fields[i] = strings.Trim(fields[i], `" `)
		}
	}
	if len(fields) < 2 || v.Column == allColumns {
		return fields, nil
	}
	if column, chosen := text.Uint(v.Column); chosen {
		if column < 1 || column > uint64(len(fields)) {
			return nil, b.rows.Errorf("%s has no column %d; correct the line or --list-column", text.Quote(line), column)
		}
		return fields[column-1 : column], nil
	}
	return b.namesAmong(fields, line)
}

// itemNumber is the 12, 12. or 12) before an item of a numbered list.
var itemNumber = lazyregexp.New(`^\d+[.):]?$`)

// namesAmong tells the names on a line from a rank before them and a remark after them.
func (b *valueBlock) namesAmong(fields []string, line string) ([]string, error) {
	v := b.file
	if itemNumber.MatchString(fields[0]) && isSiteOrRule(fields[1]) {
		if v.names.Numeric() {
			return nil, b.errAmbiguous(line, "start with a rank")
		}
		b.rows.Count(&b.remarks, []byte(fields[0]))
		fields = fields[1:]
	}
	count := v.leadingNames(fields)
	names, remark := fields[:count], fields[count:]
	switch {
	case count == 0:
		return []string{line}, nil
	case count == 2 && isID(names[0]) && (names[1] == "0" || names[1] == "1"), v.contradicts(remark):
		return nil, b.errAmbiguous(line, "hold a label")
	case count == 1 && len(remark) > 0 && isPageWithBlanks(line, names[0]) && !v.isExactNode(names[0]):
		return []string{line}, nil
	case len(remark) > 0:
		b.rows.Count(&b.remarks, []byte(strings.Join(remark, " ")))
	}
	if count > 1 {
		b.rows.Count(&b.several, []byte(line))
	}
	return names, nil
}

// leadingNames counts the fields at the start of a line that are names of the same kind as the first.
func (v *valueReading) leadingNames(fields []string) int {
	end := func(isName func(string) bool) int {
		if i := slices.IndexFunc(fields, func(field string) bool { return !isName(field) }); i >= 0 {
			return i
		}
		return len(fields)
	}
	switch {
	case isSiteOrRule(fields[0]):
		return end(func(field string) bool { return isSiteOrRule(field) || v.isExactNode(field) && !isValue(field) })
	case isID(fields[0]):
		return end(isID)
	}
	// Plain words are names if most are nodes, and otherwise a name and a remark, or a title.
	nodes := 0
	for _, field := range fields {
		if v.isNode(field) {
			nodes++
		}
	}
	if 2*nodes > len(fields) {
		return end(func(field string) bool { return !isValue(field) || v.isNode(field) })
	}
	return min(end(v.isNode), 1)
}

// contradicts reports whether a remark may hold a label that keeps its line off the list.
func (v *valueReading) contradicts(remark []string) bool {
	return slices.ContainsFunc(remark, func(word string) bool {
		if label, ok := labelOf(word); ok {
			return label != v.role.label() && v.role != anyList
		}
		if len(remark) > 1 && isTruthWord(word) {
			return false // as in "no longer active"
		}
		number, ok := numberOrTruth(word)
		isSpam := number >= 0.5
		return ok && math.Abs(number) <= 1 && isSpam == (v.role == trustedList)
	})
}

// isPageWithBlanks reports whether a line may be one URL whose path has blanks.
func isPageWithBlanks(line, first string) bool {
	_, address, isURL := strings.Cut(first, "://")
	_, path, _ := strings.Cut(address, "/")
	rest, _ := strings.CutPrefix(line, first)
	return isURL && path != "" && len(rest) > 1 && rest[0] == ' ' && rest[1] != ' ' && !isValue(rest[1:])
}

func (b *valueBlock) errAmbiguous(line, doubt string) error {
	return b.rows.Errorf("%s may %s; give a file of labels to --labels, put # before a remark, or say where the nodes are with --list-column 1, 2 or all",
		text.Quote(line), doubt)
}

// namesHaveBlanks reports whether a blank may be part of a name, and so does not separate two.
func (v *valueReading) namesHaveBlanks() bool {
	v.blanksOnce.Do(func() {
		v.blanks = v.anyName(func(name string) bool { return strings.Contains(name, " ") && !strings.Contains(name, "://") })
	})
	return v.blanks
}

func (v *valueReading) anyName(passes func(name string) bool) bool {
	return !v.names.Numeric() && par.Count(v.Threads, v.names.Len(), func(u uint32) bool { return passes(v.names.Name(u)) }) > 0
}
