package warc

import (
	"bytes"
	"errors"
	"net/http"
)

// The ways in which a page is broken. Each completes a sentence about it.
var (
	errTooLarge = errors.New("is larger than 8 MiB")
	errNotHTTP  = errors.New("has no valid HTTP header")
	errCoding   = errors.New("cannot be decoded")
	errJSON     = errors.New("has broken JSON")
	errURL      = errors.New("has no valid URL")
)

// Link is an anchor or a redirect.
type Link struct {
	// Target is the name of the URL that it leads to.
	Target []byte
	// Text is the start of an anchor's text, if Options.Texts asked for it.
	Text []byte
	Mark Mark
	// Redirect tells a Location or a refresh from an anchor.
	Redirect bool
}

// Page is an HTML page, or a response that only redirects. It and its links are valid until the next is read.
type Page struct {
	// Name is its normalised URL, or only the host if Options.Hosts says so.
	Name []byte
	// HTML is false for a response that only redirects.
	HTML bool

	redirect []byte // from the HTTP header
	doc      document
	resolver resolver
	target   []byte
}

// Links yields the links to http and https URLs. It may be used once.
func (p *Page) Links(yield func(Link) bool) {
	offer := func(ref []byte, link Link) bool {
		var ok bool
		p.target, ok = p.resolver.appendName(p.target[:0], ref)
		link.Target = p.target
		return !ok || yield(link)
	}
	if len(p.redirect) > 0 && !offer(p.redirect, Link{Redirect: true}) {
		return
	}
	if p.doc.base != nil {
		p.resolver.rebase(p.doc.base)
	}
	if len(p.redirect) == 0 && len(p.doc.refresh) > 0 && !offer(p.doc.refresh, Link{Redirect: true}) {
		return
	}
	for i, a := range p.doc.anchors {
		href, text := p.doc.anchor(i)
		if p.doc.nofollow {
			a.mark = max(a.mark, Nofollow)
		}
		if !offer(href, Link{Text: text, Mark: a.mark}) {
			return
		}
	}
}

// outcome is what a sound record turned out to be.
type outcome uint8

const (
	noPage outcome = iota
	htmlPage
	redirection
	revisit
)

// parser reads one record after another into its Page.
type parser struct {
	Page
	withTexts bool
	decoder   bodyDecoder
}

func newParser(opts Options) *parser {
	return &parser{Page: Page{resolver: resolver{hosts: opts.Hosts}}, withTexts: opts.Texts}
}

// parse reads a record. An error says how its page is broken.
func (p *parser) parse(rec *record) (found outcome, err error) {
	p.doc.reset()
	var r response
	if rec.kind == watKind {
		r, found, err = p.parseWAT(rec)
	} else {
		r, found, err = p.parseHTTP(rec)
	}
	switch {
	case err != nil:
		return noPage, err
	case r.redirects():
		p.doc.reset()
		found, p.redirect = redirection, r.location
	case found == htmlPage:
		p.redirect, p.doc.nofollow = refreshTarget(r.refresh), p.doc.nofollow || r.nofollow
	default:
		return found, nil
	}
	if !p.resolver.setBase(rec.url) {
		return noPage, errURL
	}
	p.Name, p.HTML = append(p.Name[:0], p.resolver.name...), found == htmlPage
	return found, nil
}

func (p *parser) parseHTTP(rec *record) (r response, found outcome, err error) {
	r, body, ok := response{status: http.StatusOK, contentType: rec.contentType}, rec.block, true
	if rec.kind != resourceKind {
		r, body, ok = parseResponse(rec.block)
	}
	switch {
	case rec.kind == revisitKind:
		return r, revisit, nil
	case !ok:
		return r, noPage, errNotHTTP
	case !r.mayBePage(), !rec.whole() && len(r.contentType) == 0 && !looksLikeHTML(body):
		return r, noPage, nil
	case !rec.whole():
		return r, noPage, errTooLarge
	}
	body, err = p.decoder.decode(&r, body, rec.truncated)
	if err != nil || len(r.contentType) == 0 && !looksLikeHTML(body) {
		return r, noPage, err
	}
	body, err = toUTF8(body, r.contentType)
	if err != nil {
		return r, noPage, errCoding
	}
	p.doc.readHTML(body, p.withTexts)
	return r, htmlPage, nil
}

func (p *parser) parseWAT(rec *record) (r response, found outcome, err error) {
	switch {
	case !startsWith(rec.url, "http:") && !startsWith(rec.url, "https:"):
		return r, noPage, nil
	case !rec.whole() && bytes.Contains(rec.block, []byte(`"Envelope"`)):
		return r, noPage, errTooLarge
	case !digestsResponse(rec.block):
		return r, noPage, nil
	}
	w := watRecord{cursor: cursor{data: rec.block}, doc: &p.doc, withTexts: p.withTexts}
	w.read()
	r = w.response
	switch {
	case w.failed:
		return r, noPage, errJSON
	case is(w.recordType, "revisit"):
		return r, revisit, nil
	case r.status == 0:
		return r, noPage, errNotHTTP
	case r.mayBePage() && (w.hasHTML || len(r.contentType) > 0):
		return r, htmlPage, nil
	}
	return r, noPage, nil
}
