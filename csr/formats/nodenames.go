package formats

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file says what passes for the name of a node in an edge list.

// maxExactID is the number from which floating point cannot tell neighbouring ids apart.
const maxExactID = 1 << 53

func isWholeNumber(field string) bool {
	_, plain := text.Uint(strings.TrimPrefix(field, "-"))
	return plain || floatID.MatchString(field)
}

// hasWholeIDs reports whether the first rows name their nodes by whole numbers alone. Only then
// does 2.0 mean node 2: in a table that also has 1.1, it is a name such as a version.
func hasWholeIDs(t *text.Table, l *layout) bool {
	isID := func(field string) bool { return isWholeNumber(field) || isMissing(field) }
	isIDs := func(field string) bool {
		members, _, _ := listRule{always: true}.split([]byte(field))
		return isID(field) || !slices.ContainsFunc(members, func(member []byte) bool { return !isID(string(member)) })
	}
	return inEveryRow(t, l.list.single, isID) && inEveryRow(t, l.list.column, isIDs)
}

// isPlainName is a quick test for a field that is a name as it stands. No word for a missing value passes it.
func (l *layout) isPlainName(rows *text.Rows, field []byte) bool {
	const longestWord = len("#DIV/0!")
	switch {
	case l.wholeIDs || len(field) <= longestWord:
		return isShortID(field)
	case len(field) > text.MaxName:
		return false
	}
	return field[0] >= 'a' && rows.IsText()
}

// endNames returns the names of the ends of the current row, with a relative target resolved.
func (l *layout) endNames(rows *text.Rows) (from, to []byte, err error) {
	from, err = l.endName(rows, l.from)
	if err != nil {
		return nil, nil, err
	}
	to, err = l.endName(rows, l.to)
	if err == nil && isRelative(to) && isWebURL(from) {
		to = resolve(from, to)
	}
	return from, to, err
}

// endName returns the name of one end of the current row.
func (l *layout) endName(rows *text.Rows, column int) ([]byte, error) {
	name, err := rows.Name(column)
	switch {
	case err != nil && len(rows.Field(column)) == 0:
		return nil, fmt.Errorf("%w, or skip such rows with %v", err, optname.DropMissing)
	case err != nil || !l.wholeIDs || isDigits(name):
		return name, err
	}
	if whole, ok := bytes.CutSuffix(name, []byte(".0")); ok && len(whole) > 0 && len(whole) < len("9007199254740992") && isDigits(whole) {
		return whole, nil
	}
	if !floatID.Match(name) {
		return name, nil
	}
	if value, _ := text.Decimal(string(name)); math.Abs(value) >= maxExactID || bytes.IndexByte(name, 'E') >= 0 { // A spreadsheet keeps six digits.
		return nil, rows.Errorf("the id %s has lost digits as a floating-point number; write the ids as whole numbers or as text", text.Quote(name))
	}
	return []byte(plainID(string(name))), nil
}

// isShortID reports whether a field consists of digits, at most as many as a 64-bit number has.
func isShortID(field []byte) bool {
	const maxDigits = 20
	return len(field) > 0 && len(field) <= maxDigits && isDigits(field)
}

func isDigits(name []byte) bool {
	for _, c := range name {
		if c-'0' > 9 {
			return false
		}
	}
	return true
}

// checkGuessedEnds refuses ends that were taken by their position alone, if one of them
// holds something other than names that the other end does not, or if a later column lists the links.
func (l *layout) checkGuessedEnds(t *text.Table) error {
	isURLList := func(field string) bool { return isBracketed([]byte(field)) && strings.Contains(field, "://") }
	if t.Share(0, l.to+1, isURLList) > 0 && inEveryRow(t, l.from, hostname.IsSite) && t.Share(0, l.to, hostname.IsSite) == 0 {
		return errUnknownColumns(t)
	}
	isNumber := func(field string) bool { return text.IsNumber(field) && !isMissing(field) }
	for _, kind := range []struct {
		what string
		is   func(field string) bool
		// other is what the other end must hold for this one to be out of place.
		other func(field string) bool
	}{
		{"dates", looksLikeDate.MatchString, func(field string) bool { return !looksLikeDate.MatchString(field) }},
		{"numbers, but the other end holds sites", isNumber, hostname.IsSite},
		{"several fields joined by bars, commas or semicolons", func(field string) bool { return strings.ContainsAny(field, "|,;") }, isNumber},
	} {
		for _, ends := range [][2]int{{l.from, l.to}, {l.to, l.from}} {
			isList := ends[0] == l.list.column && (l.list.always || t.Share(0, ends[0], func(field string) bool { return isBracketed([]byte(field)) }) > 0)
			isIDTable := t.Header != nil && strings.HasSuffix(text.Key(t.Header[min(ends[0], len(t.Header)-1)]), "id")
			if !isList && !isIDTable && inEveryRow(t, ends[0], kind.is) && inEveryRow(t, ends[1], kind.other) {
				return fmt.Errorf("%s of %s does not look like the names of nodes: it holds %s, such as %s; name the two ends with %v, or give %v",
					t.Column(ends[0]), t.Name, kind.what, text.Quote(t.Sample[0].Field(ends[0])), optname.EndColumns, optname.Separator)
			}
		}
	}
	return nil
}

// hasBarredSites reports whether the first of two columns is itself columns between
// bars, of which two are sites, as in the UK Web Archive's "year|source|target<tab>count".
func hasBarredSites(t *text.Table) bool {
	if t.Header != nil || t.Width != 2 || !inEveryRow(t, 1, text.IsNumber) {
		return false
	}
	bars := strings.Count(t.Sample[0].Field(0), "|")
	isSites := func(field string) bool {
		fields := strings.Split(field, "|")
		return bars > 0 && len(fields) == bars+1 && hostname.IsSite(fields[bars]) && hostname.IsSite(fields[bars-1])
	}
	return t.Share(0, 0, isSites) > 0.9
}

// splitBars makes columns of the fields between bars in the first column of a table.
func splitBars(t *text.Table) {
	for i, row := range t.Sample {
		t.Sample[i].Fields = append(strings.Split(row.Field(0), "|"), row.Fields[1:]...)
	}
	t.Width, t.Inner = len(t.Sample[0].Fields), '|'
}
