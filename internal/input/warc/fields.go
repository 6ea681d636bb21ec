package warc

import (
	"bytes"
	"iter"
)

// fields yields the names and values in the header of a record or of a response.
// Like a browser, it passes over a line that is no field.
func fields(header []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(name, value []byte) bool) {
		for line := range bytes.Lines(header) {
			if colon := bytes.IndexByte(line, ':'); colon > 0 && !yield(line[:colon], bytes.TrimSpace(line[colon+1:])) {
				return
			}
		}
	}
}

// cutHeader splits a message at its first empty line.
func cutHeader(message []byte) (header, body []byte, found bool) {
	end := 0
	for line := range bytes.Lines(message) {
		if isEmptyLine(line) {
			return message[:end], message[end+len(line):], true
		}
		end += len(line)
	}
	return message, nil, false
}

func isEmptyLine(line []byte) bool { return string(line) == "\r\n" || string(line) == "\n" }

// is reports whether text is an ASCII word in any case.
func is(text []byte, word string) bool {
	return len(text) == len(word) && bytes.EqualFold(text, []byte(word))
}

// startsWith reports whether text starts with an ASCII word in any case.
func startsWith(text []byte, word string) bool {
	return len(text) >= len(word) && is(text[:len(word)], word)
}

// isHTML reports whether a Content-Type is that of a page.
func isHTML(contentType []byte) bool {
	return startsWith(contentType, "text/html") || startsWith(contentType, "application/xhtml+xml")
}
