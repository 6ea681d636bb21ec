package warc

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httputil"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/net/html/charset"
)

// maxCodings is the most transfer and content codings that a body may have.
const maxCodings = 4

// bodyDecoder removes the codings of HTTP. It keeps its memory from page to page.
type bodyDecoder struct {
	buffers [2]bytes.Buffer // each coding is decoded from one into the other
	gzip    gzip.Reader
}

// decode returns a body without its codings. If the crawler truncated it, that is as much as can be had.
func (d *bodyDecoder) decode(r *response, body []byte, truncated bool) ([]byte, error) {
	list := strings.ToLower(string(r.contentCodings) + string(r.transferCodings))
	codings := strings.FieldsFunc(list, func(c rune) bool { return c == ',' || c == ' ' })
	if len(codings) > maxCodings {
		return nil, errCoding
	}
	turn := 0
	for _, coding := range slices.Backward(codings) {
		out := &d.buffers[turn%2]
		out.Reset()
		err := d.remove(coding, body, out)
		switch {
		case out.Len() > maxPage:
			return nil, errTooLarge
		case err == nil, truncated && out.Len() > 0 && errors.Is(err, io.ErrUnexpectedEOF):
			body = out.Bytes()
			turn++
		case coding != "chunked" && looksLikeHTML(body): // Plain HTML may pass for deflate data for a while.
		case out.Len() > 0, coding != "chunked" && !strings.HasPrefix(http.DetectContentType(body), "text/"):
			return nil, errCoding
		}
		// Otherwise the body never had this coding: many crawlers decode it, and keep the header.
	}
	return body, nil
}

// remove decodes one coding, up to a byte past the limit.
func (d *bodyDecoder) remove(coding string, body []byte, out *bytes.Buffer) (err error) {
	var in io.Reader = bytes.NewReader(body)
	switch coding {
	case "identity":
	case "chunked":
		in = httputil.NewChunkedReader(in)
	case "gzip", "x-gzip":
		err = d.gzip.Reset(in)
		d.gzip.Multistream(false) // Browsers ignore what follows.
		in = &d.gzip
	case "deflate":
		// Servers send this with zlib's wrapper or without it.
		in, err = zlib.NewReader(in)
		if err != nil {
			in, err = flate.NewReader(bytes.NewReader(body)), nil
		}
	case "br":
		in = brotli.NewReader(in)
	case "zstd":
		decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxPage))
		if err != nil {
			return err
		}
		defer decoder.Close()
		in = decoder
	default:
		return errCoding
	}
	if err == nil {
		_, err = out.ReadFrom(io.LimitReader(in, maxPage+1))
	}
	return err
}

// toUTF8 decodes a page by its byte-order mark, its Content-Type or its meta element.
func toUTF8(page, contentType []byte) ([]byte, error) {
	encoding, name, certain := charset.DetermineEncoding(page, string(contentType))
	// The library looks at the first kilobyte, and says windows-1252 if that is ASCII and declares nothing.
	if name == "utf-8" || name == "windows-1252" && !certain && utf8.Valid(page) {
		return page, nil
	}
	return encoding.NewDecoder().Bytes(page)
}
