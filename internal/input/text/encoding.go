package text

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/linkwinnow/linkwinnow/internal/optname"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// ByteOrderMark may start a file in UTF-8.
const ByteOrderMark = "\ufeff"

// encodingAdvice ends every message about stray bytes.
func encodingAdvice() string {
	return fmt.Sprintf("name the file's encoding with %v, such as windows-1252, or save it as UTF-8", optname.Encoding)
}

// strayBytesHint follows another message about a row, as its stray bytes may be the cause.
func strayBytesHint() string {
	return fmt.Sprintf(" (the row has bytes that are not text, so it may need %v)", optname.Encoding)
}

// NewReader returns a Reader of src as UTF-8 without a byte-order mark, and with line feeds
// if it has only carriage returns. The encoding is that of the mark, else the one with the
// given WHATWG label, else UTF-8. Stray bytes, which are not text in that encoding, are no error
// here, as they do no harm in a comment or an unused column. CheckText finds them.
func NewReader(name string, src *bufio.Reader, label string) (*Reader, error) {
	unmarked := encoding.Nop
	if label != "" {
		named, err := htmlindex.Get(label)
		if err != nil {
			return nil, fmt.Errorf("%q is not a known encoding; use a name such as windows-1251, shift_jis or gbk", label)
		}
		unmarked = named
	}
	start, _ := src.Peek(len(ByteOrderMark)) // An error comes again with the next read.
	// The marks of UTF-16 start with 0xFE or 0xFF, which UTF-8 never holds.
	r := &Reader{Name: name, converted: label != "" || len(start) > 0 && start[0] >= 0xFE}
	if r.converted {
		src = bufio.NewReaderSize(transform.NewReader(src, xunicode.BOMOverride(unmarked.NewDecoder())), src.Size())
	} else if string(start) == ByteOrderMark {
		// UTF-8 goes past the decoder, which would only copy it.
		_, _ = src.Discard(len(ByteOrderMark)) // It cannot fail after Peek.
	}
	r.src = src
	head, _ := src.Peek(src.Size())
	// An editor may have added a last line feed.
	head = bytes.TrimRight(head, "\r\n")
	if bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head, '\r') >= 0 {
		r.src = carriageReturns{src}
	}
	return r, nil
}

// Content returns the text of a new Reader as a stream, in place of lines and blocks.
func (r *Reader) Content() io.Reader { return r.src }

// hasStrayBytes reports whether a part of the file was not text in the file's encoding. A
// decoder turns all such bytes into U+FFFD, which would make different names the same.
func (r *Reader) hasStrayBytes(part []byte) bool {
	return !utf8.Valid(part) || r.converted && bytes.Contains(part, []byte("\ufffd"))
}

// CheckText returns an error if a part of the given line had stray bytes. Readers call
// it on all text that they keep.
func (r *Reader) CheckText(line int64, part []byte) error {
	switch {
	case !r.hasStrayBytes(part):
		return nil
	case r.converted:
		return r.Errorf(line, "%s has bytes that are not text in the encoding that was used; %s", Quote(part), encodingAdvice())
	}
	return r.Errorf(line, "%s is not UTF-8; %s", Quote(part), encodingAdvice())
}

// carriageReturns converts the line ends of the classic Mac OS.
type carriageReturns struct{ r io.Reader }

func (c carriageReturns) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	for i, b := range p[:n] {
		if b == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// Normalize appends field to dst in composed form (NFC), so that a name is the
// same node however its accents were stored. Stray bytes stay as they are.
func Normalize(dst, field []byte) []byte {
	if norm.NFC.QuickSpan(field) < len(field) {
		field = norm.NFC.Bytes(field)
	}
	return append(dst, field...)
}

// invisible reports whether c is padding that copying and exporting leave around a value.
func invisible(c rune) bool { return unicode.IsSpace(c) || c == 0 || c == '\ufeff' || c == '\u200b' }

// Quote returns a field for a message: quoted, escaped and cut short.
func Quote[T string | []byte](field T) string {
	const most = 60
	if s := string(field); utf8.RuneCountInString(s) > most {
		return fmt.Sprintf("%.*q...", most, s)
	}
	return fmt.Sprintf("%q", field)
}
