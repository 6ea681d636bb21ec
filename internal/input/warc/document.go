package warc

import (
	"bytes"

	"golang.org/x/net/html"
)

// document is what the markup of a page says about its links.
type document struct {
	anchors  []anchor
	data     []byte // the href and then the text of each anchor
	base     []byte // the first base URL, or nil
	refresh  []byte // the first target of a refresh, or nothing
	nofollow bool
}

// anchor is an element a or area. Its text ends where the next one's href starts.
type anchor struct {
	href, text int32 // offsets in document.data
	mark       Mark
}

func (d *document) reset() { *d = document{anchors: d.anchors[:0], data: d.data[:0]} }

func (d *document) addAnchor(href []byte, mark Mark) {
	d.anchors, d.data = withRoom(d.anchors, 1), withRoom(d.data, len(href)+maxText)
	d.anchors = append(d.anchors, anchor{int32(len(d.data)), int32(len(d.data) + len(href)), mark})
	d.data = append(d.data, href...)
}

// withRoom makes space for n more items. On a huge page, doubling leaves much less garbage than append does.
func withRoom[T anchor | byte](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

// addText adds to the text of the last anchor. It makes one space of each run of blanks.
func (d *document) addText(text []byte) {
	start := int(d.anchors[len(d.anchors)-1].text)
	for _, c := range text {
		switch {
		case len(d.data)-start == maxText:
			return
		case c > ' ':
			d.data = append(d.data, c)
		case len(d.data) > start && d.data[len(d.data)-1] != ' ':
			d.data = append(d.data, ' ')
		}
	}
}

// anchor returns the href and the text of anchor i.
func (d *document) anchor(i int) (href, text []byte) {
	a, end := d.anchors[i], len(d.data)
	if i+1 < len(d.anchors) {
		end = int(d.anchors[i+1].href)
	}
	return d.data[a.href:a.text], bytes.TrimSuffix(d.data[a.text:end], []byte(" "))
}

// addMeta takes the attributes of an element meta.
func (d *document) addMeta(name, httpEquiv, content []byte) {
	switch {
	case is(name, "robots"):
		d.nofollow = d.nofollow || forbidsFollowing(content)
	case is(httpEquiv, "refresh") && len(d.refresh) == 0:
		d.refresh = bytes.Clone(refreshTarget(content))
	}
}

// readHTML takes the links of a page in UTF-8.
func (d *document) readHTML(page []byte, withTexts bool) {
	tokens := html.NewTokenizer(bytes.NewReader(page))
	for inAnchor := false; ; {
		switch token := tokens.Next(); token {
		case html.ErrorToken: // This is the end, as no markup is an error.
			return
		case html.TextToken:
			if inAnchor {
				d.addText(tokens.Text())
			}
		case html.EndTagToken:
			if inAnchor {
				name, _ := tokens.TagName()
				inAnchor = string(name) != "a"
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			if token == html.SelfClosingTagToken {
				tokens.NextIsNotRawText() // SVG's <title/> and XHTML's <script/> would swallow the rest of the page.
			}
			switch name, _ := tokens.TagName(); string(name) {
			case "a", "area":
				a := readAttributes(tokens)
				if a.hasHref {
					d.addAnchor(a.href, markOf(a.rel))
				}
				inAnchor = withTexts && a.hasHref && string(name) == "a"
			case "base":
				if a := readAttributes(tokens); a.hasHref && d.base == nil {
					d.base = append([]byte{}, a.href...)
				}
			case "meta":
				a := readAttributes(tokens)
				d.addMeta(a.name, a.httpEquiv, a.content)
			case "noscript":
				tokens.NextIsNotRawText() // A crawler runs no scripts, and so sees this markup.
			}
		}
	}
}

// attributes are those of a tag that bear on links.
type attributes struct {
	href, rel, name, httpEquiv, content []byte
	hasHref                             bool
}

func readAttributes(tokens *html.Tokenizer) (a attributes) {
	for more := true; more; {
		var key, value []byte
		key, value, more = tokens.TagAttr()
		switch string(key) {
		case "href":
			if !a.hasHref {
				a.href, a.hasHref = value, true
			}
		case "rel":
			a.rel = value
		case "name":
			a.name = value
		case "http-equiv":
			a.httpEquiv = value
		case "content":
			a.content = value
		}
	}
	return a
}
