package formats

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// linkMark is a reason for which a search engine gives a link no weight.
type linkMark int

// A link with several marks is counted under the first.
const (
	lostLink linkMark = iota
	sponsoredLink
	ugcLink
	nofollowLink
	linkMarks
)

var markNouns = [linkMarks]string{"lost link", "sponsored link", "UGC link", "nofollow link"}

// markKeys are the keys of the columns that are true, or hold a date or a reason, for a marked link.
var markKeys = [linkMarks]lazyregexp.Regexp{
	lazyregexp.New(`^(flag|is|link|date|day)?(lost|deleted|perdu|verloren|perdido)(link|flag|status|date|on)?$|^(lienperdu|verlorenerlink|enlaceperdido|linklostdate|(flag)?oldcrawl)$`),
	lazyregexp.New(`^(flag|is|rel)?(sponsored|sponsorisé|gesponsert|patrocinado|sponsorizzato)(link|flag)?$`),
	lazyregexp.New(`^(flag|is|rel)?(ugc|cgu)(link|flag)?$`),
	lazyregexp.New(`^(flag|is|rel|onlyrel|link|source)?nofollow(ed)?(link|flag)?$`),
}

// markWords find the marks in a column of words, such as rel.
var markWords = [linkMarks]lazyregexp.Regexp{
	lazyregexp.New(`\b(lost|deleted|removed)\b`),
	lazyregexp.New(`\bsponsored\b`),
	lazyregexp.New(`\bugc\b`),
	lazyregexp.New(`no[-_ ]?follow`),
}

var (
	// followKey names a column that is false for a nofollow link.
	followKey = lazyregexp.New(`^(is|link)?(do)?follow(ed|able)?$|^(suivre|folgen|seguir|segui|seguire|volgen)$`)
	// wordsKey names a column whose words may mark a link.
	wordsKey = lazyregexp.New(`^(back)?(link|follow)?(type|typ|tipo|state|status|attributes?)$`)
	// textKey names a column of free text.
	textKey = lazyregexp.New(`title|anchor|text|snippet|tit(re|el|ulo|olo)|título|anc(re|rage|la|ora)|anker|^(image)?alt$`)

	// Screaming Frog's and Ahrefs' words for the type of a row, as keys.
	hyperlinkType = lazyregexp.New(`^(hyperlink|a?href|hreflink|hyperlien|lienhypertexte|hiperv[ií]nculo|hiperenlace|hiperlink|hiperligação|` +
		`collegamentoipertestuale|hiperłącze|гиперссылка|ハイパーリンク)$`)
	resourceType = lazyregexp.New(`css|javascript|^js|ima?g|bild|immagine|canoni|kanoni|hreflang|redire|iframe|font|html|http|^amp|swf|misc`)
)

// seoColumns are the columns by which an SEO tool says what kind of link a row is.
type seoColumns struct {
	resource int  // whether a row is a hyperlink, an image or a script; may be none
	foreign  bool // whether its word for a hyperlink is not known here
	mention  int  // Majestic's flag for a URL in plain text; may be none

	flags  [linkMarks][]int
	follow []int
	words  []int
}

// findSEOColumns returns nil if a table has none of them.
func findSEOColumns(t *text.Table, l *layout) *seoColumns {
	keys := l.linkKeys(t)
	c := seoColumns{resource: none, mention: slices.Index(keys, "flagmention")}
	// Columns such as "type" and "deleted" mean something else in other tables.
	ofLinks := hasURLs(t, l) || findKey(keys, "referringpageurl anchor anchortext") != none
	for column, key := range keys {
		for mark, marks := range markKeys {
			if marks.MatchString(key) && (ofLinks || linkMark(mark) == nofollowLink) {
				c.flags[mark] = append(c.flags[mark], column)
			}
		}
		if followKey.MatchString(key) {
			c.follow = append(c.follow, column)
		}
		if key == "rel" || ofLinks && wordsKey.MatchString(key) && marksLinks(t, keys, column) {
			c.words = append(c.words, column)
		}
	}
	c.findResource(t, keys, hasURLs(t, l))
	if c.resource == none && c.mention == none && !c.marksNofollow() {
		return nil
	}
	return &c
}

// hasURLs reports whether the ends of a table's links are URLs.
func hasURLs(t *text.Table, l *layout) bool {
	isURLs := func(column int) bool {
		if len(t.Sample) == 0 {
			return column < len(t.Header) && strings.Contains(text.Key(t.Header[column]), "url")
		}
		return t.Share(0, column, func(field string) bool { return strings.Contains(field, "://") }) > 0
	}
	return isURLs(l.from) && (isURLs(l.to) || l.to < len(t.Header) && strings.Contains(text.Key(t.Header[l.to]), "url"))
}

var linkWord = lazyregexp.New(`(?i)follow|\b(sponsored|ugc|lost|live|active)\b`)

// marksLinks reports whether a column such as "type" or "status" is about a link's marks.
func marksLinks(t *text.Table, keys []string, column int) bool {
	return slices.Contains(keys, "referringpageurl") || strings.Contains(keys[column], "link") && keys[column] != "linktype" ||
		t.Share(0, column, linkWord.MatchString) > 0
}

func (c *seoColumns) findResource(t *text.Table, keys []string, urls bool) {
	column := findKey(keys, "type typ tipo тип タイプ")
	has := func(passes func(key string) bool) bool {
		return t.Share(0, column, func(field string) bool { return passes(text.Key(field)) }) > 0
	}
	if column == none {
		column = slices.Index(keys, "linktype")
		if has(func(key string) bool { return key == "hreflink" }) {
			c.resource = column
		}
		return
	}
	ofFrog := findKey(keys, "destination ziel destino destinazione") != none &&
		findKey(keys, "anchor alttext follow statuscode ancrage suivre anker folgen ancla seguir ancora segui") != none
	switch {
	case slices.Contains(keys, "referringpageurl"):
	case has(hyperlinkType.MatchString):
		if ofFrog || urls {
			c.resource = column
		}
	case ofFrog || urls && has(func(key string) bool { return key == "css" || key == "javascript" }):
		c.resource = column
		c.foreign = has(func(key string) bool { return !resourceType.MatchString(key) })
	}
}

func (c *seoColumns) marksNofollow() bool {
	return len(c.follow)+len(c.words) > 0 || slices.ContainsFunc(c.flags[:], func(columns []int) bool { return len(columns) > 0 })
}

// columns returns all that admits reads.
func (c *seoColumns) columns() []int {
	return slices.Concat(slices.Concat(c.flags[:]...), c.follow, c.words, []int{c.resource, c.mention})
}

// admits reports whether the current row is a link to keep.
func (c *seoColumns) admits(rows *text.Rows, skip *skipped, dropMarked bool) bool {
	if kind := rows.Field(c.resource); c.resource != none && !c.isHyperlink(kind) || isSet(rows.Field(c.mention)) {
		rows.Count(&skip.notLinks, kind)
		return false
	}
	for mark := range linkMarks {
		if c.hasMark(rows, mark) {
			skip.marked[mark]++
			return !dropMarked
		}
	}
	return true
}

func (c *seoColumns) isHyperlink(kind []byte) bool {
	if string(kind) == "Hyperlink" {
		return true
	}
	key := text.Key(string(kind))
	return hyperlinkType.MatchString(key) || c.foreign && !resourceType.MatchString(key)
}

func (c *seoColumns) hasMark(rows *text.Rows, mark linkMark) bool {
	inWords := func(column int) bool {
		field := rows.Field(column)
		return len(field) > 0 && markWords[mark].Match(bytes.ToLower(field))
	}
	notFollowed := func(column int) bool { return isFalse(rows.Field(column)) || inWords(column) }
	return slices.ContainsFunc(c.flags[mark], func(column int) bool { return isSet(rows.Field(column)) }) ||
		slices.ContainsFunc(c.words, inWords) || mark == nofollowLink && slices.ContainsFunc(c.follow, notFollowed)
}

func isFalse(field []byte) bool {
	truth, ok := truthOf(string(field))
	return ok && !truth || isOneOf(field, "0", "0.0")
}

// isSet reports whether a flag is true, or holds a date or a reason.
func isSet(field []byte) bool {
	return !isMissing(field) && !isFalse(field) && !isOneOf(field, "-", "follow", "dofollow", "live", "active") && !bytes.HasPrefix(field, []byte("0000-"))
}

// isOneOf reports whether a field is one of the words, in any case.
func isOneOf(field []byte, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return bytes.EqualFold(field, []byte(word)) })
}

// allowUnquoted lets a table of URLs with titles or anchors have stray quotes and separators in those.
func allowUnquoted(t *text.Table, l *layout) {
	if t.Header == nil || t.Typed || l.list.always || t.Dialect == text.Blanks || t.Dialect == text.JSON || !hasURLs(t, l) {
		return
	}
	u := text.Unquoted{URLs: [2]int{min(l.from, l.to), max(l.from, l.to)}}
	for column, key := range text.Keys(t.Header) {
		if column != l.from && column != l.to && textKey.MatchString(key) {
			u.Text = append(u.Text, column)
		}
	}
	isPadded := func(row text.Row) bool { return len(row.Fields) > t.Width && row.Fields[len(row.Fields)-1] == "" }
	if len(t.Sample) > 0 && !slices.ContainsFunc(t.Sample, func(row text.Row) bool { return !isPadded(row) }) {
		u.Padding = len(slices.MinFunc(t.Sample, func(a, b text.Row) int { return len(a.Fields) - len(b.Fields) }).Fields) - t.Width
	}
	if u.Text != nil {
		t.Unquoted = &u
	}
}

func errNoNofollow(name string) error {
	return fmt.Errorf("%s has no column that marks nofollow links; leave out %v", name, optname.DropNofollow)
}
