package warc

import (
	"bytes"
	"net/http"
	"strconv"
	"strings"
)

// response holds what is used of the header of an HTTP response.
type response struct {
	status                          int
	contentType, location, refresh  []byte
	contentCodings, transferCodings []byte // lists with commas
	nofollow                        bool
}

// parseResponse splits an HTTP response. The record bounds the body, so its
// Content-Length is not used; crawlers that decode a body leave a wrong one.
func parseResponse(block []byte) (r response, body []byte, ok bool) {
	for body = block; r.status < http.StatusOK; { // Interim responses may come first.
		header, rest, found := cutHeader(body)
		_, status, _ := bytes.Cut(header, []byte(" "))
		status = bytes.TrimLeft(status, " ")
		r = response{status: parseStatus(status[:min(len(status), len("200"))])}
		if !startsWith(header, "HTTP/") || r.status == 0 || len(header) > maxHeader || !found && len(header) == maxHeader {
			return r, nil, false
		}
		for name, value := range fields(header) {
			r.set(name, value)
		}
		body = rest
	}
	return r, body, true
}

// parseStatus returns a status code, or 0.
func parseStatus(digits []byte) int {
	status, err := strconv.Atoi(string(digits))
	if err != nil || status < http.StatusContinue {
		return 0
	}
	return status
}

// set takes one field of the header.
func (r *response) set(name, value []byte) {
	switch {
	case is(name, "Content-Type"):
		r.contentType = value
	case is(name, "Location") && r.location == nil:
		r.location = value
	case is(name, "Refresh") && r.refresh == nil:
		r.refresh = value
	case is(name, "Content-Encoding"):
		r.contentCodings = append(append(r.contentCodings, ','), value...)
	case is(name, "Transfer-Encoding"):
		r.transferCodings = append(append(r.transferCodings, ','), value...)
	case is(name, "X-Robots-Tag"):
		r.nofollow = r.nofollow || forbidsFollowing(value)
	}
}

func (r *response) succeeded() bool { return r.status/100 == 2 }

func (r *response) redirects() bool {
	return r.status/100 == 3 && r.status != http.StatusNotModified && len(r.location) > 0
}

// mayBePage reports whether the body is HTML, or has no type and so must be looked at.
func (r *response) mayBePage() bool {
	return r.succeeded() && (len(r.contentType) == 0 || isHTML(r.contentType))
}

// startsPage reports whether the start of a response may be that of a page.
func startsPage(head []byte) bool {
	r, _, ok := parseResponse(head)
	return ok && r.mayBePage()
}

// looksLikeHTML judges a body without a type as browsers do.
func looksLikeHTML(body []byte) bool {
	return strings.HasPrefix(http.DetectContentType(body), "text/html")
}
