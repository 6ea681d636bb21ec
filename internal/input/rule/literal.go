package rule

import (
	"slices"
	"strings"
	"unicode"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// This file keeps the names of a graph from being read back as rules.

// StaysAName reports whether a name can be a line of a list. Whatever the graph then is, the
// line must never be read as a rule, as another site, or as a sign of another kind of list.
func StaysAName(name string) bool {
	if host, ok := hostname.ASCII(name); ok && host == name {
		return name != "---"
	}
	isBreak := func(c rune) bool { return unicode.IsControl(c) || unicode.In(c, unicode.Zl, unicode.Zp) }
	if name == "" || name != trim(name) || strings.ContainsFunc(name, isBreak) {
		return false
	}
	if (!strings.Contains(name, "://") || strings.ContainsAny(name, ` $"`)) && ForeignKind(name) != "" {
		return false
	}
	// A name such as a hashtag is read as a comment, which does no harm.
	if name[0] == '#' || name[0] == '%' {
		return true
	}
	if Strip(name) != name || !Parse(name).IsName() {
		return false
	}
	fields := Fields(name)
	return slices.Equal(fields, []string{name}) ||
		!slices.ContainsFunc(fields, func(field string) bool { return hostname.IsSite(field) || !Parse(field).IsName() })
}

// LabelField returns a name as a field of a table of labels, in quotes where it needs them.
// In CSV, a spreadsheet is kept from running it as a formula.
func LabelField(name string, isCSV bool) string {
	field := escape(name)
	if isCSV && human.LooksLikeFormula([]byte(field)) {
		field = string(human.Guard) + field
	}
	if strings.ContainsFunc(field, func(c rune) bool {
		return !unicode.IsGraphic(c) || unicode.IsSpace(c) || strings.ContainsRune(`",;|#%`, c)
	}) {
		field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
	}
	return field
}

// escape puts an apostrophe before a name that would be read as a rule.
func escape(name string) string {
	if Parse(strings.TrimLeft(name, string(human.Guard))).IsName() {
		return name
	}
	return string(human.Guard) + name
}

// Unescape takes off the apostrophe that keeps a name from being read as a rule, and reports whether there was one.
func Unescape(field string) (name string, escaped bool) {
	name, escaped = strings.CutPrefix(field, string(human.Guard))
	if !escaped || escape(name) != field {
		return field, false
	}
	return name, true
}
