package text

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// ByteOrderMark may start a file in UTF-8.
const ByteOrderMark = "\ufeff"

// NewReader returns a Reader of src, decoded as by Decode.
func NewReader(name string, src *bufio.Reader, label string) (*Reader, error) {
	decoded, converted, err := Decode(src, label)
	if err != nil {
		return nil, err
	}
	return &Reader{Name: name, Encoding: converted, src: decoded}, nil
}

// Decode returns src as UTF-8 without a byte-order mark, and with line feeds
// if it has only carriage returns. Its encoding is the one that its first bytes
// show, else the one given by its WHATWG label, else UTF-8, for which converted is empty.
func Decode(src *bufio.Reader, label string) (decoded io.Reader, converted string, err error) {
	head, _ := src.Peek(src.Size()) // An error comes again with the next read.
	enc, converted := unicodeForm(head)
	if enc == nil && label != "" && !showsUTF8(head) {
		enc, err = htmlindex.Get(label)
		if err != nil {
			return nil, "", fmt.Errorf("%q is not a known encoding; use a name such as windows-1251, shift_jis or gbk", label)
		}
		converted = label
	}
	if enc != nil {
		src = bufio.NewReaderSize(enc.NewDecoder().Reader(src), src.Size())
	}
	head, _ = src.Peek(src.Size())
	if bytes.HasPrefix(head, []byte(ByteOrderMark)) {
		_, _ = src.Discard(len(ByteOrderMark)) // It cannot fail after Peek.
	}
	// An editor may have added a last line feed.
	head = bytes.TrimRight(head, "\r\n")
	if bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head, '\r') >= 0 {
		return carriageReturns{src}, converted, nil
	}
	return src, converted, nil
}

// showsUTF8 reports whether head is UTF-8 beyond ASCII, which text in another
// encoding hardly ever is. Its last line may be cut short.
func showsUTF8(head []byte) bool {
	head = head[:max(bytes.LastIndexByte(head, '\n'), min(len(head), len(ByteOrderMark)))]
	return utf8.Valid(head) && utf8.RuneCount(head) < len(head)
}

// unicodeForm knows UTF-32 by its byte-order mark, and UTF-16 by that or by
// the zeros in its first two characters.
func unicodeForm(head []byte) (encoding.Encoding, string) {
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	ascii := func(low, high int) bool {
		return len(head) >= 4 && head[high]|head[high+2] == 0 && head[low] != 0 && head[low+2] != 0
	}
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case has("\xff\xfe"), ascii(0, 1):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), "UTF-16"
	case has("\xfe\xff"), ascii(1, 0):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), "UTF-16"
	}
	return nil, ""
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

// Normalize appends field to dst as UTF-8 in composed form (NFC), so that a
// name is the same node however its accents were stored. Bytes that are not
// UTF-8 are taken for Windows-1252, and reported as recoded.
func Normalize(dst, field []byte) (out []byte, recoded bool) {
	recoded = !utf8.Valid(field)
	if recoded {
		var valid []byte
		for len(field) > 0 {
			c, size := utf8.DecodeRune(field)
			if c == utf8.RuneError && size == 1 {
				// The five bytes that the code page lacks stay distinct, as in browsers.
				c = charmap.Windows1252.DecodeByte(field[0])
				if c == utf8.RuneError {
					c = rune(field[0])
				}
			}
			valid, field = utf8.AppendRune(valid, c), field[size:]
		}
		field = valid
	}
	if norm.NFC.QuickSpan(field) < len(field) {
		field = norm.NFC.Bytes(field)
	}
	return append(dst, field...), recoded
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
