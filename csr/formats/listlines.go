package formats

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file reads the lists that are not tables. A line is a name, a rule, or
// several names, and may end in a comment or a remark.

// lineParser parses a run of a list's lines.
type lineParser struct {
	file    *valueReading
	list    *rule.List
	source  *text.Reader
	line    rule.Line // the current one
	entries []rule.Entry
	notes   text.Notes
	findings
}

// parseLines fills in the entries of a list from its text.
func (v *valueReading) parseLines(ctx context.Context, list *rule.List, source *text.Reader) error {
	lines, err := list.Lines()
	if err != nil {
		return err
	}
	parsers := make([]lineParser, (len(lines)+par.Block-1)/par.Block)
	err = par.Try(ctx, v.Threads, len(parsers), func(_, block int) error {
		p := &parsers[block]
		p.file, p.list, p.source = v, list, source
		for _, p.line = range lines[block*par.Block : min(len(lines), (block+1)*par.Block)] {
			if err := p.parseLine(); err != nil {
				return err
			}
		}
		return nil
	})
	for i := range parsers {
		list.Entries = append(list.Entries, parsers[i].entries...)
		v.table.Notes.Merge(parsers[i].notes)
		v.merge(&parsers[i].findings)
	}
	return err
}

func (p *lineParser) errorf(format string, args ...any) error {
	return p.source.Errorf(int64(p.line.Number), format, args...)
}

func (p *lineParser) count(t *text.Tally, example string) {
	t.Add(p.list.Name, int64(p.line.Number), example)
}

func (p *lineParser) parseLine() error {
	if len(p.line.Text) > text.MaxLine {
		return p.errorf("the line is longer than the limit of %d MiB; check that this is the right file", text.MaxLine>>20)
	}
	if strings.IndexByte("#%", p.line.Text[0]) >= 0 {
		p.count(&p.notes.Comments, p.line.Text)
		return nil
	}
	line := p.file.table.Field(p.line.Text)
	if !p.file.isExactNode(line) {
		line = rule.Strip(line)
	}
	first := len(p.entries)
	if rules, ok := rule.ParseLine(line); ok && len(rules) != 1 {
		for _, r := range rules {
			p.entries = append(p.entries, rule.Entry{Rule: r, Line: p.line.Number, Written: line})
		}
	} else if ok {
		p.entries = append(p.entries, p.file.newEntry(line, p.line.Number))
	} else {
		fields, err := p.splitLine(line)
		if err != nil {
			return err
		}
		for _, field := range fields {
			p.entries = append(p.entries, p.file.newEntry(field, p.line.Number))
		}
	}
	for i := first; i < len(p.entries); i++ {
		e := &p.entries[i]
		if err := p.source.CheckText(int64(e.Line), []byte(e.Written)); err != nil {
			return err
		}
		// A conditional rule that blocks might never apply, so it labels nothing. A conditional
		// exception might always apply, so it counts in full.
		e.Partial = e.Partial || p.line.Conditional && !e.Allow
	}
	return nil
}

// splitLine returns the names and rules on a line that is not a rule as a whole.
func (p *lineParser) splitLine(line string) ([]string, error) {
	v := p.file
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
			return nil, p.errorf("%s has no column %d; correct the line or %v", text.Quote(line), column, v.listColumnOption())
		}
		return fields[column-1 : column], nil
	}
	return p.namesAmong(fields, line)
}

// itemNumber is the 12, 12. or 12) before an item of a numbered list.
var itemNumber = lazyregexp.New(`^\d+[.):]?$`)

// namesAmong tells the names on a line from a rank before them and a remark after them.
func (p *lineParser) namesAmong(fields []string, line string) ([]string, error) {
	v := p.file
	if itemNumber.MatchString(fields[0]) && isSiteOrRule(fields[1]) {
		if v.names.Numeric() {
			return nil, p.errAmbiguous(line, "start with a rank")
		}
		p.count(&p.remarks, fields[0])
		fields = fields[1:]
	}
	count := v.leadingNames(fields)
	names, remark := fields[:count], fields[count:]
	switch {
	case count == 0:
		return []string{line}, nil
	case count == 2 && isID(names[0]) && (names[1] == "0" || names[1] == "1"), v.contradicts(remark):
		return nil, p.errAmbiguous(line, "hold a label")
	case count == 1 && len(remark) > 0 && isPageWithBlanks(line, names[0]) && !v.isExactNode(names[0]):
		return []string{line}, nil
	case len(remark) > 0:
		p.count(&p.remarks, strings.Join(remark, " "))
	}
	if count > 1 {
		p.count(&p.several, line)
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
		return ok && math.Abs(number) <= 1 && isSpam == v.role.protects()
	})
}

// isPageWithBlanks reports whether a line may be one URL whose path has blanks.
func isPageWithBlanks(line, first string) bool {
	_, address, isURL := strings.Cut(first, "://")
	_, path, _ := strings.Cut(address, "/")
	rest, _ := strings.CutPrefix(line, first)
	return isURL && path != "" && len(rest) > 1 && rest[0] == ' ' && rest[1] != ' ' && !isValue(rest[1:])
}

func (p *lineParser) errAmbiguous(line, doubt string) error {
	return p.errorf("%s may %s; give a file of labels to %v, put # before a remark, or say where the nodes are with %s",
		text.Quote(line), doubt, optname.Labels, p.file.listColumnOption().With("1", "2", allColumns))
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
