package warc

import "bytes"

// Mark is a page's request that a link be given no weight.
type Mark uint8

// A link with several marks has the last of these.
const (
	// Unmarked is an ordinary link.
	Unmarked Mark = iota
	// Nofollow comes from the link's rel, or from a directive to all robots.
	Nofollow
	// UGC marks what a visitor wrote.
	UGC
	// Sponsored marks what was paid for.
	Sponsored
)

// blanks are the white space of HTML.
const blanks = " \t\n\f\r"

func isListSeparator(c rune) bool { return c <= ' ' || c == ',' }

// markOf reads the attribute rel.
func markOf(rel []byte) (mark Mark) {
	for word := range bytes.FieldsFuncSeq(rel, isListSeparator) {
		switch {
		case is(word, "nofollow"):
			mark = max(mark, Nofollow)
		case is(word, "ugc"):
			mark = max(mark, UGC)
		case is(word, "sponsored"):
			mark = Sponsored
		}
	}
	return mark
}

// forbidsFollowing reads a list of directives to robots. Those after the name of
// one robot, as in "somebot: nofollow", do not count.
func forbidsFollowing(directives []byte) bool {
	for directive := range bytes.SplitSeq(directives, []byte(",")) {
		directive = bytes.TrimSpace(directive)
		switch {
		case startsWith(directive, "max-"), startsWith(directive, "unavailable_after"):
			continue // These have a value, which may be "none".
		case bytes.IndexByte(directive, ':') >= 0:
			return false
		}
		for word := range bytes.FieldsSeq(directive) {
			if is(word, "nofollow") || is(word, "none") {
				return true
			}
		}
	}
	return false
}

// refreshTarget returns the URL in a value such as "5; url='/next'", or nothing.
func refreshTarget(value []byte) []byte {
	value = bytes.TrimLeft(value, blanks)
	rest := bytes.TrimLeft(value, "0123456789.")
	if len(rest) == len(value) || len(rest) == 0 || !bytes.ContainsAny(rest[:1], ";,"+blanks) {
		return nil
	}
	rest = bytes.TrimLeft(rest, ";,"+blanks)
	if startsWith(rest, "url") {
		if after, found := bytes.CutPrefix(bytes.TrimLeft(rest[len("url"):], blanks), []byte("=")); found {
			rest = bytes.TrimLeft(after, blanks)
		}
	}
	if len(rest) > 0 && (rest[0] == '"' || rest[0] == '\'') {
		rest, _, _ = bytes.Cut(rest[1:], rest[:1])
	}
	return rest
}
