package warc

import (
	"bytes"
	"strings"

	"golang.org/x/net/html"
)

// watRecord reads the JSON in which a WAT file digests one record.
type watRecord struct {
	cursor
	doc       *document
	withTexts bool

	recordType []byte
	response   response
	hasHTML    bool // whether the writer took the body for HTML
}

// digestsResponse is a quick test for a block that may describe a response. Two thirds of a WAT file's records do not.
func digestsResponse(block []byte) bool {
	return bytes.Contains(block, []byte(`HTTP-Response-Metadata"`))
}

// member calls read at one member of an object, and skips the others.
func (w *watRecord) member(name string, read func()) {
	for key := range w.members {
		if string(key) == name {
			read()
		} else {
			w.skip()
		}
	}
}

func (w *watRecord) read() {
	w.member("Envelope", func() {
		for key := range w.members {
			switch string(key) {
			case "WARC-Header-Metadata":
				w.member("WARC-Type", func() { w.recordType = w.text() })
			case "Payload-Metadata":
				w.member("HTTP-Response-Metadata", w.readResponse)
			default:
				w.skip()
			}
		}
	})
}

func (w *watRecord) readResponse() {
	for key := range w.members {
		switch string(key) {
		case "Response-Message":
			w.member("Status", func() { w.response.status = parseStatus(w.text()) })
		case "Headers":
			w.readHeaders()
		case "HTML-Metadata":
			w.hasHTML = true
			w.readHTML()
		default:
			w.skip()
		}
	}
}

func (w *watRecord) readHeaders() {
	for name := range w.members {
		if w.peek() != '[' {
			w.response.set(name, w.text())
			continue
		}
		for range w.items { // The field was repeated.
			w.response.set(name, w.text())
		}
	}
}

func (w *watRecord) readHTML() {
	for key := range w.members {
		switch string(key) {
		case "Head":
			w.readHead()
		case "Links":
			for range w.items {
				w.readLink()
			}
		default:
			w.skip()
		}
	}
}

func (w *watRecord) readHead() {
	for key := range w.members {
		switch string(key) {
		case "Base":
			w.doc.base = decodeReferences(w.text())
		case "Metas":
			for range w.items {
				w.readMeta()
			}
		default:
			w.skip()
		}
	}
}

func (w *watRecord) readMeta() {
	var name, httpEquiv, content []byte
	for key := range w.members {
		switch string(key) {
		case "name":
			name = w.text()
		case "http-equiv":
			httpEquiv = w.text()
		case "content":
			content = w.text()
		default:
			w.skip()
		}
	}
	w.doc.addMeta(name, httpEquiv, decodeReferences(content))
}

func (w *watRecord) readLink() {
	var path, url, rel, text []byte
	for key := range w.members {
		switch {
		case string(key) == "path":
			path = w.text()
		case string(key) == "url":
			url = w.text()
		case string(key) == "rel":
			rel = w.text()
		case string(key) == "text" && w.withTexts:
			text = w.text()
		default:
			w.skip()
		}
	}
	if url != nil && (string(path) == "A@/href" || string(path) == "AREA@/href") {
		w.doc.addAnchor(decodeReferences(url), markOf(rel))
		w.doc.addText(decodeReferences(text))
	}
}

// decodeReferences decodes character references such as &amp;, which older WAT files
// keep. It takes only those with a semicolon, so that the query ?a&copy=1 stays.
func decodeReferences(text []byte) []byte {
	if bytes.IndexByte(text, '&') < 0 {
		return text
	}
	decoded := make([]byte, 0, len(text))
	for {
		start := bytes.IndexByte(text, '&')
		if start < 0 {
			return append(decoded, text...)
		}
		end := start + 1
		for end < len(text) && (text[end] == '#' || isAlphanumeric(text[end])) {
			end++
		}
		if end < len(text) && text[end] == ';' {
			// The semicolon remains if only the start of the name is known.
			if character := html.UnescapeString(string(text[start : end+1])); character == ";" || !strings.HasSuffix(character, ";") {
				decoded, text = append(append(decoded, text[:start]...), character...), text[end+1:]
				continue
			}
		}
		decoded, text = append(decoded, text[:end]...), text[end:]
	}
}
