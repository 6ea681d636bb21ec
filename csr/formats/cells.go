package formats

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file decides whether a cell names one node or lists several, and splits the lists.

// advertoolsJoiner stands between the members of a list in the crawls of advertools.
const advertoolsJoiner = "@@"

// joiners stand between the members of a list without brackets. The first that a cell has counts.
var joiners = []string{advertoolsJoiner, "|", ";", ",", "\n", "\t", " "}

// listSigns marks the bytes of which a list of names has at least one.
var listSigns = [256]uint8{'@': 1, '|': 1, ';': 1, ',': 1, '\n': 1, '\t': 1, ' ': 1, '[': 1, '{': 1, '(': 1}

// mayBeList is a quick test that most single names fail.
func mayBeList(cell []byte) bool {
	if n := len("https:"); len(cell) > n && (string(cell[:n]) == "https:" || string(cell[:n]) == "http:/") {
		return bytes.IndexByte(cell[n:], ':') >= 0
	}
	var signs uint8
	for ; len(cell) >= 4; cell = cell[4:] {
		signs |= listSigns[cell[0]] | listSigns[cell[1]] | listSigns[cell[2]] | listSigns[cell[3]]
	}
	for _, c := range cell {
		signs |= listSigns[c]
	}
	return signs != 0
}

// siteTuple matches Python's tuple of URLs or hosts. Other tuples are names, as those of a grid's nodes are.
const siteTuple = `\((u?['"](https?://[^'"]+|[\w-]+(\.[\w-]+)*\.[a-z]+)['"],? ?)+\)$`

var (
	// listStart matches the start of a list that no name has, unlike those of "[deleted]", "[::1]" and "{GUID}".
	listStart = lazyregexp.New(`^(\[\s*(\]$|u?['"]|[\[{]\s*['"\[\]\d]|(np\.\w+\()|(-?\d[\d.]*|null|None|nan)(\s*,|\s*\]$|\s+\d))|\{\s*['"]|c\("|[\[{]https?://|\[[^\]]+, [^\]]+\]$|\[[\w-]+(\.[\w-]+)*\.[a-z]+\]$|` + siteTuple + `)`)
	// emptyLists are how Python and R print a list without members, if not in brackets.
	emptyLists = []string{"set()", "character(0)", "integer(0)", "numeric(0)", "list()"}

	// nextURL matches a joiner and the start of the URL after it. In a column of lists, nextLink does, which knows relative links too.
	nextURL  = lazyregexp.New(`(@@|[\s,;|]+)(?i:(?:https?|ftp)://|mailto:|javascript:|tel:)`)
	nextLink = lazyregexp.New(`(@@|[\s,;|]+)(?i:(?:https?|ftp)://|mailto:|javascript:|tel:|\.{0,2}/|#)`)
)

// addressWords are the keys under which an object holds the node that it stands for, the surest first.
const addressWords = "url|href|uri|link|targeturl|target|to|host|domain|id|name"

var addressKeys = strings.Split(addressWords, "|")

var errBrokenList = errors.New("is a list that is cut short or whose quotes do not match; write it whole, as JSON")

func errNotAName() error {
	return fmt.Errorf("is an object or a list, and not the name of a node; choose the ends with %v, where a.b is the key b inside a", optname.EndColumns)
}

// listRule says how readily the cells of a column are taken for lists.
type listRule struct {
	always     bool // whether the column is known to hold lists, so that any joiner counts
	keepBlanks bool // whether names hold blanks, which then join nothing
}

// split returns the members of a cell that is a list. It reports false for a single name.
func (rule listRule) split(cell []byte) (members [][]byte, isList bool, err error) {
	switch {
	case text.IsDictionary(cell) && len(cell) > len("{}"):
		return nil, false, errNotAName()
	case rule.always && (isMissing(cell) || slices.Contains(emptyLists, string(cell))), string(cell) == "{}":
		return nil, true, nil
	case isBracketed(cell) || rule.always && strings.IndexByte("[{(", cell[0]) >= 0:
		members, err = splitBrackets(cell)
		return members, true, err
	case rule.always && bytes.IndexByte(cell, '|') >= 0 && !bytes.ContainsAny(cell, "?@"):
		members = splitJoined(cell, rule.keepBlanks) // Outside a query, a bar is no part of a URL.
	case bytes.Contains(cell, []byte("://")) || rule.always && bytes.IndexByte(cell, '/') >= 0 && !startsWithHost(cell):
		members = rule.splitLinks(cell)
	default:
		members = splitJoined(cell, rule.keepBlanks)
		if !rule.always && slices.ContainsFunc(members, func(member []byte) bool { return !startsWithHost(member) }) {
			return nil, false, nil
		}
	}
	if !rule.always && len(members) < 2 {
		return nil, false, nil
	}
	return members, true, nil
}

// isBracketed reports whether a cell starts as only a list or a dictionary does.
func isBracketed(cell []byte) bool { return opensBracket(cell) && listStart.Match(cell) }

func opensBracket(cell []byte) bool {
	return len(cell) > 1 && (cell[0] == '[' || cell[0] == '{' || cell[0] == '(' || cell[1] == '(')
}

// startsWithHost reports whether a name is a host on the web, or a URL without its scheme.
func startsWithHost(name []byte) bool {
	if end := bytes.IndexAny(name, "/:,;|@ "); end >= 0 {
		name = name[:end]
	}
	host, ok := hostname.ASCII(string(name))
	return ok && (hostname.IsOnWeb(host) || strings.Contains(host, ".") && hostname.IsPublicSuffix(host))
}

// splitBrackets returns the nodes of a list in brackets.
func splitBrackets(cell []byte) ([][]byte, error) {
	if last := len(cell) - 1; isWebURL(cell[1:]) && (cell[last] == ']' || cell[last] == '}') {
		return listRule{always: true}.splitLinks(cell[1:last]), nil // Spark and PostgreSQL quote no URL.
	}
	members, ok := text.Items(bytes.TrimPrefix(cell, []byte("c")))
	if !ok {
		return nil, errBrokenList
	}
	for i, item := range members {
		if text.IsDictionary(item) {
			item = dictionaryValue(item, addressKeys...)
		}
		switch {
		case string(item) == "...": // NumPy prints only the ends of a long array.
			return nil, errBrokenList
		case item == nil || item[0] == '[' || item[0] == '{' || item[0] == '(':
			return nil, errNotAName()
		}
		members[i] = bytes.TrimSpace(text.ItemText(item))
	}
	return members, nil
}

// dictionaryValue returns the item under the first of some keys that a dictionary has, or nil.
func dictionaryValue(dictionary []byte, keys ...string) []byte {
	items, _ := text.Items(dictionary)
	for _, key := range keys {
		for i := 0; i+1 < len(items); i += 2 {
			if bytes.EqualFold(text.ItemText(items[i]), []byte(key)) {
				return items[i+1]
			}
		}
	}
	return nil
}

// splitLinks cuts a cell only where a link starts, as URLs may hold any joiner.
func (rule listRule) splitLinks(cell []byte) (members [][]byte) {
	next := nextURL
	if rule.always {
		next = nextLink
	} else if first, _, _ := bytes.Cut(cell, []byte{' '}); !bytes.ContainsAny(first, "/:") && !startsWithHost(first) {
		return append(members, cell) // It is a sentence with a URL in it.
	}
	byAdvertools, start := false, 0
	cuts := next.FindAllSubmatchIndex(cell, -1)
	for _, cut := range cuts {
		byAdvertools = byAdvertools || cell[cut[2]] == '@'
	}
	for _, cut := range cuts {
		member, joiner := cell[start:cut[2]], cell[cut[2]:cut[3]]
		_, query, _ := bytes.Cut(member, []byte{'?'})
		inQuery := len(joiner) == 1 && joiner[0] > ' ' && bytes.Contains(query, []byte("://"))
		if joiner[0] == '@' || !byAdvertools && !inQuery {
			members, start = append(members, member), cut[3]
		}
	}
	return append(members, cell[start:])
}

// splitJoined cuts a cell at the first kind of joiner that it has.
func splitJoined(cell []byte, keepBlanks bool) (members [][]byte) {
	for _, joiner := range joiners {
		if !bytes.Contains(cell, []byte(joiner)) || joiner == " " && keepBlanks {
			continue
		}
		for member := range bytes.SplitSeq(cell, []byte(joiner)) {
			member = bytes.TrimSpace(member)
			if len(member) > 0 || joiner == advertoolsJoiner {
				members = append(members, member)
			}
		}
		return members
	}
	return append(members, cell)
}

// splitParallel returns the values of a cell beside a list, such as its weights or its nofollow
// flags. Words such as "nofollow noopener" are one value.
func splitParallel(cell []byte, words bool) (values [][]byte, isList bool) {
	if items, ok := text.Items(bytes.TrimPrefix(cell, []byte("c"))); ok {
		for i, item := range items {
			items[i] = text.ItemText(item)
		}
		return items, true
	}
	if words && !bytes.Contains(cell, []byte(advertoolsJoiner)) || looksLikeDate.Match(cell) {
		return nil, false
	}
	values = splitJoined(cell, false)
	return values, len(values) > 1
}
