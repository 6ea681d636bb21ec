package formats

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file reads the rows that hold a page and a list of its links.

// linkList says where the rows of a table may hold a list. Either end may be one, but not both.
type linkList struct {
	listRule
	column, single int   // the end that may be a list, and the other one
	parent         int   // the JSON array of whose objects column holds one key; may be none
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
		if from != none && isBetter && targetsKey.MatchString(key) && (len(t.Sample) == 0 || !holdsFigures(t, column)) {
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
	if other := slices.Index(keys, "internal"+rest); partial && other != none && !holdsFigures(t, other) {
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
	if len(members) == 0 || !all(t, page, func(field string) bool { return isWebURL([]byte(field)) }) {
		return page
	}
	keys := text.Keys(t.Header)
	for _, key := range listedKeys {
		column := slices.Index(keys, key)
		if column != none && (numbers && all(t, column, isWholeNumber) || t.Share(0, column, func(field string) bool { return members[field] }) > 0) {
			return column
		}
	}
	return page
}

// holdsFigures reports whether a column has numbers, and nothing else but gaps.
func holdsFigures(t *text.Table, column int) bool {
	isFigure := func(field string) bool { return text.IsNumber(field) && !isMissing(field) && !isNumberList(field) }
	return t.Share(0, column, isFigure) > 0 && all(t, column, func(field string) bool { return isFigure(field) || isMissing(field) })
}

func isNumberList(field string) bool {
	return joinedNumbers.MatchString(field) && !groupedNumber.MatchString(field)
}

// all reports whether a column passes a test in every row of a sample that has rows.
func all(t *text.Table, column int, test func(field string) bool) bool {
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
	l.list.always = isNamedList(*list) || all(t, *single, isWholeNumber) && t.Share(0, *list, isNumberList) > 0 || joinsSources(t, *list, *single)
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

// joinsSources reports whether most of a column's cells that hold a joiner are the other end's names, joined.
func joinsSources(t *text.Table, column, other int) bool {
	names := map[string]bool{}
	for _, row := range t.Sample {
		names[row.Field(other)] = true
	}
	lead := 0
	for _, row := range t.Sample {
		cell := row.Field(column)
		switch members := splitJoined([]byte(cell), false); {
		case len(members) < 2:
		case names[cell] || groupedNumber.MatchString(cell) || slices.ContainsFunc(members, func(member []byte) bool { return !names[string(member)] }):
			lead--
		default:
			lead++
		}
	}
	return lead > 0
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

// parseList adds a link for each member of the current row's list, or its one link if it has no list after all.
func (r *reading) parseList(batch *ids.Encoder, rows *text.Rows, l *layout, skip *skipped) error {
	list := &l.list
	cell := rows.Field(list.column)
	if single := rows.Field(list.single); isBracketed(single) {
		return rows.Errorf("%s %w", text.Quote(single), errNotAName())
	}
	if list.parent != none && (len(cell) == 0 || bytes.Contains(cell, []byte("null"))) && !text.IsDictionary(rows.Field(list.parent)) {
		cell = rows.Field(list.parent) // Some members are not objects like those of the first rows.
	}
	members, isList, err := list.split(cell)
	switch {
	case err != nil:
		return rows.Errorf("%s %w", text.Quote(cell), err)
	case len(members) > 0:
		return r.parseMembers(batch, rows, l, members, skip)
	case isList:
		return addLoneNode(batch, rows, l, skip)
	case list.parent != none:
		rows.Fields[list.column] = cell
	}
	return r.parseLink(batch, rows, l, skip)
}

// addLoneNode makes a node of a page without links.
func addLoneNode(batch *ids.Encoder, rows *text.Rows, l *layout, skip *skipped) error {
	if l.missing.lacksEnd(rows, l.list.single, skip) {
		return nil
	}
	name, err := l.endName(rows, l.list.single)
	if err == nil {
		batch.AddNamed(name, name, 0)
	}
	return err
}

// parseMembers reads the current row once for each member, with the member in the list's place.
func (r *reading) parseMembers(batch *ids.Encoder, rows *text.Rows, l *layout, members [][]byte, skip *skipped) error {
	columns, values := []int{l.list.column}, [][][]byte{members}
	for _, column := range l.list.parallel {
		cell := rows.Field(column)
		own, isList := splitParallel(cell, l.seo != nil && slices.Contains(l.seo.words, column))
		switch {
		case !isList:
			continue
		case len(own) == 0:
			own = make([][]byte, len(members))
		case len(own) != len(members):
			return rows.Errorf("%s has %s for %s; give one for each, or one for all",
				text.Quote(cell), human.Plural(len(own), "value"), human.Plural(len(members), "link"))
		}
		columns, values = append(columns, column), append(values, own)
	}
	onWeb := l.list.column == l.to && isWebURL(rows.Field(l.from))
	for i, member := range members {
		for k, column := range columns {
			rows.Fields[column] = values[k][i]
		}
		switch {
		case !onWeb || isWebURL(member) || isMissing(member):
		case anyScheme.Match(member):
			rows.Count(&skip.notPages, member)
			if err := addLoneNode(batch, rows, l, skip); err != nil {
				return err
			}
			continue
		case !startsWithHost(member):
			rows.Fields[l.to] = resolve(rows.Field(l.from), member)
		}
		if err := r.parseLink(batch, rows, l, skip); err != nil {
			return err
		}
	}
	return nil
}

func isWebURL(name []byte) bool {
	scheme, _, ok := bytes.Cut(name[:min(len(name), len("https://"))], []byte("://"))
	return ok && isOneOf(scheme, "http", "https")
}

// isRelative reports whether a name starts as only a relative link does.
func isRelative(name []byte) bool {
	return name[0] == '/' || name[0] == '?' || name[0] == '#' || name[0] == '.' && (bytes.HasPrefix(name, []byte("./")) || bytes.HasPrefix(name, []byte("../")))
}

// resolve returns the page that a link on another page leads to. It leaves an absolute link as it is.
func resolve(page, link []byte) []byte {
	// Escaping each percent sign keeps net/url from refusing a stray one, or respelling the names.
	base, err := url.Parse(strings.ReplaceAll(string(page), "%", "%25"))
	if err != nil {
		return link
	}
	path, _, _ := strings.Cut(string(link), "#")
	reference, err := url.Parse(strings.ReplaceAll(path, "%", "%25"))
	if err != nil || reference.IsAbs() {
		return link
	}
	target := base.ResolveReference(reference)
	resolved := target.Scheme + "://" + target.Host + target.Path
	if target.RawQuery != "" {
		resolved += "?" + strings.ReplaceAll(target.RawQuery, "%25", "%")
	}
	return []byte(resolved)
}
