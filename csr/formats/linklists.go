package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file finds the columns that hold a page and a list of its links.

// linkList says where the rows of a table may hold a list. Either end may be one, but not both.
type linkList struct {
	listRule
	column, single int   // the end that may be a list, and the other one
	parent         int   // if column is a key of the objects in a JSON array, the column of that array; else none
	parallel       []int // the other columns in use, which may have a value for each member
}

const listWords = `(out|outgoing|outbound|external)?(links|urls|hrefs)|targets|destinations|(out)?neighbou?rs|successors|adjacency|linksto`

var (
	// pageKeys name the source of a row that lists its targets, the surest first.
	pageKeys = "url pageurl sourceurl page source src from uri host domain site node id name"
	// listedKeys name the columns beside a page's URL by which other rows may list it.
	listedKeys = []string{"id", "pageid", "docid", "nodeid", "node", "name", "title"}
	// targetsKey names the list of all of a page's targets, and listKey any list of nodes.
	targetsKey = lazyregexp.New(`^(` + listWords + `)(` + addressWords + `)?$`)
	listKey    = lazyregexp.New(`(` + listWords + `|sources|predecessors)(` + addressWords + `)?$`)

	groupedNumber = lazyregexp.New(`^\d{1,3}([, ]\d{3})+$|^\d+,0$`)
	joinedNumbers = lazyregexp.New(`^\d+((@@|[\s,;|]+)\d+)+$`)
	anyScheme     = lazyregexp.New(`^[A-Za-z][A-Za-z\d+-]*:`)
)

// findPageEnds returns the columns of a page and of the list of its targets. A column "links" of
// numbers is no list. A list of only the external links counts if there is no other.
func findPageEnds(t *text.Table) (from, to int, ok bool) {
	keys := text.Keys(t.Header)
	from, to = findKey(keys, pageKeys), none
	for column, key := range keys {
		isBetter := to == none || isExternal(keys[to]) && !isExternal(key)
		if from != none && isBetter && targetsKey.MatchString(key) && (len(t.Sample) == 0 || !holdsOnlyNumbers(t, column)) {
			to = column
		}
	}
	if to == none {
		return none, none, false
	}
	// The keys of a Parquet struct come in any order, and have no column above them.
	if parent, _, nested := strings.Cut(t.Header[to], "."); nested && addressBelow(t, parent) != none {
		to = addressBelow(t, parent)
	}
	return from, to, true
}

func isExternal(key string) bool { return strings.HasPrefix(key, "external") }

// checkWholeList refuses a list of external links beside one of internal links, as either would be a part of the graph.
func checkWholeList(t *text.Table, page, list int) error {
	keys := text.Keys(t.Header)
	rest, partial := strings.CutPrefix(keys[list], "external")
	if other := slices.Index(keys, "internal"+rest); partial && other != none && !holdsOnlyNumbers(t, other) {
		return fmt.Errorf("%s has links in both %s and %s; join them in a column called links, or choose one, as with %s",
			t.Name, t.Column(other), t.Column(list), withColumns(t, page, list))
	}
	return nil
}

// listedBy returns the column by which a list names the pages. That is the page's own, unless
// it holds URLs while the list holds the ids or titles of another column.
func listedBy(t *text.Table, page, list int) int {
	members, numbers := map[string]bool{}, true
	for _, row := range t.Sample {
		listed, _, _ := listRule{always: true, keepBlanks: true}.split([]byte(row.Field(list)))
		for _, member := range listed {
			if isWebURL(member) || len(member) > 0 && isRelative(member) {
				return page
			}
			members[string(member)], numbers = true, numbers && isWholeNumber(string(member))
		}
	}
	if len(members) == 0 || !inEveryRow(t, page, func(field string) bool { return isWebURL([]byte(field)) }) {
		return page
	}
	keys := text.Keys(t.Header)
	for _, key := range listedKeys {
		column := slices.Index(keys, key)
		if column != none && (numbers && inEveryRow(t, column, isWholeNumber) || t.Share(0, column, func(field string) bool { return members[field] }) > 0) {
			return column
		}
	}
	return page
}

// holdsOnlyNumbers reports whether a column has numbers, and nothing else but gaps.
func holdsOnlyNumbers(t *text.Table, column int) bool {
	isFigure := func(field string) bool { return text.IsNumber(field) && !isMissing(field) && !isNumberList(field) }
	return t.Share(0, column, isFigure) > 0 && inEveryRow(t, column, func(field string) bool { return isFigure(field) || isMissing(field) })
}

func isNumberList(field string) bool {
	return joinedNumbers.MatchString(field) && !groupedNumber.MatchString(field)
}

// inEveryRow reports whether a column passes a test in every row of the sample. It is false if there are no rows.
func inEveryRow(t *text.Table, column int, test func(field string) bool) bool {
	return t.Share(0, column, test) == 1
}

// addressBelow returns the column that names the node in the objects of another column, or none.
func addressBelow(t *text.Table, parent string) int {
	for _, key := range addressKeys {
		column := slices.IndexFunc(t.Header, func(name string) bool {
			inner, ok := strings.CutPrefix(name, parent+".")
			return ok && text.Key(inner) == key
		})
		if column != none {
			return column
		}
	}
	return none
}

// findList settles which end may be a list, and moves an end that is an object to its address.
func (l *layout) findList(t *text.Table) {
	isNamedList := func(column int) bool {
		return column < len(t.Header) && listKey.MatchString(text.Key(t.Header[column]))
	}
	hasLists := func(column int) bool {
		return t.Share(0, column, func(field string) bool { _, isList, _ := listRule{}.split([]byte(field)); return isList }) > 0
	}
	list, single := &l.to, &l.from
	if !isNamedList(l.to) && !hasLists(l.to) && (isNamedList(l.from) || hasLists(l.from)) {
		list, single = single, list
	}
	l.list = linkList{parent: none}
	l.list.always = isNamedList(*list) || inEveryRow(t, *single, isWholeNumber) && t.Share(0, *list, isNumberList) > 0 || joinsNamesOf(t, *list, *single)
	for _, end := range []*int{list, single} {
		if t.Dialect != text.JSON || *end >= len(t.Header) {
			continue
		}
		if inner := addressBelow(t, t.Header[*end]); inner != none {
			if end == list {
				l.list.parent = *end
			}
			*end = inner
		}
	}
	l.list.column, l.list.single = *list, *single
	l.list.keepBlanks = t.Share(0, *single, func(field string) bool { return strings.Contains(field, " ") }) > 0
}

// joinsNamesOf reports whether a column lists names from another column. Only cells with a joiner
// are counted, and most of them must split into such names.
func joinsNamesOf(t *text.Table, column, other int) bool {
	names := map[string]bool{}
	for _, row := range t.Sample {
		names[row.Field(other)] = true
	}
	majority := 0
	for _, row := range t.Sample {
		cell := row.Field(column)
		switch members := splitJoined([]byte(cell), false); {
		case len(members) < 2:
		case names[cell] || groupedNumber.MatchString(cell) || slices.ContainsFunc(members, func(member []byte) bool { return !names[string(member)] }):
			majority--
		default:
			majority++
		}
	}
	return majority > 0
}

// linkKeys returns the keys of a header. The columns that describe the members of a list, as
// links_nofollow does for links_url, lose the list's name.
func (l *layout) linkKeys(t *text.Table) []string {
	keys := text.Keys(t.Header)
	if l.list.column >= len(t.Header) {
		return keys
	}
	name := t.Header[l.list.column]
	if !l.list.always && !strings.Contains(name, ".") {
		return keys
	}
	if cut := strings.LastIndexAny(name, "._"); cut > 0 && (name[cut] == '.' || slices.Contains(addressKeys, text.Key(name[cut:]))) {
		name = name[:cut]
	}
	for column, other := range t.Header {
		if rest, ok := strings.CutPrefix(other, name); ok && column != l.list.column && strings.IndexAny(rest, "._") == 0 {
			keys[column] = text.Key(rest)
		}
	}
	return keys
}
