package formats

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// seoColumns are the columns by which Screaming Frog, Ahrefs and Semrush say
// what kind of link a row is. Any may be none.
type seoColumns struct {
	resource int // Screaming Frog's Type: a hyperlink, an image, a script
	follow   int // true or false
	nofollow int // true or false
	rel      int // words, of which one may be nofollow
}

// findSEOColumns returns nil if a header has none of them.
func findSEOColumns(header []string) *seoColumns {
	find := func(keys ...string) int { return text.Find(header, keys...) }
	c := seoColumns{resource: none, follow: find("follow", "dofollow"), nofollow: find("nofollow"), rel: find("rel")}
	switch {
	case find("destination") != none && find("anchor", "alttext", "follow", "statuscode") != none:
		c.resource = find("type")
	case find("referringpageurl") != none:
		c.rel = find("type")
	}
	if c.resource == none && !c.marksNofollow() {
		return nil
	}
	return &c
}

func (c *seoColumns) marksNofollow() bool { return max(c.follow, c.nofollow, c.rel) != none }

// admits reports whether the current row is a link to keep.
func (c *seoColumns) admits(rows *text.Rows, skip *skipped, dropNofollow bool) bool {
	if kind := rows.Field(c.resource); c.resource != none && !isOneOf(kind, "hyperlink", "ahref", "href") {
		rows.Count(&skip.notLinks, kind)
		return false
	}
	if isOneOf(rows.Field(c.follow), "false", "no", "0") || isOneOf(rows.Field(c.nofollow), "true", "yes", "1") ||
		bytes.Contains(bytes.ToLower(rows.Field(c.rel)), []byte("nofollow")) {
		rows.Count(&skip.nofollow, nil)
		return !dropNofollow
	}
	return true
}

// isOneOf reports whether a field is one of the words, in any case.
func isOneOf(field []byte, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return bytes.EqualFold(field, []byte(word)) })
}

func errNoNofollow(name string) error {
	return fmt.Errorf("%s has no column that marks nofollow links; leave out --nofollow drop", name)
}
