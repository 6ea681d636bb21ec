package warc

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nlnwa/gowarc/v3"
	whatwg "github.com/nlnwa/whatwg-url/url"
	"github.com/tidwall/gjson"
	"golang.org/x/net/html"

	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
)

// This file finds the anchors of an archive with libraries alone.

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// libraryAnchors returns "from to" for each anchor, by hosts.
func libraryAnchors(tb testing.TB, archive []byte) (anchors []string) {
	records, err := gowarc.NewWarcFileReaderFromStream(bytes.NewReader(archive), 0, gowarc.WithNoValidation(), gowarc.WithSpecViolationPolicy(gowarc.ErrWarn))
	check(tb, err)
	for {
		rec, err := records.Next()
		if errors.Is(err, io.EOF) {
			return anchors
		}
		check(tb, err)
		block, err := rec.WarcRecord.Block().RawBytes()
		check(tb, err)
		header := rec.WarcRecord.WarcHeader()
		if page, err := whatwg.Parse(header.Get("WARC-Target-URI")); err == nil && strings.HasPrefix(page.Scheme(), "http") {
			var hrefs []string
			if header.Get("Content-Type") == "application/json" {
				hrefs = libraryWAT(tb, block)
			} else if header.Get("WARC-Type") == "response" {
				hrefs = libraryHTML(tb, block)
			}
			for _, href := range hrefs {
				if url, err := page.Parse(href); err == nil && strings.HasPrefix(url.Scheme(), "http") {
					anchors = append(anchors, page.Hostname()+" "+strings.TrimRight(url.Hostname(), "."))
				}
			}
		}
		check(tb, rec.Close())
	}
}

func libraryWAT(tb testing.TB, block io.Reader) (hrefs []string) {
	text, err := io.ReadAll(block)
	check(tb, err)
	for _, link := range gjson.GetBytes(text, "Envelope.Payload-Metadata.HTTP-Response-Metadata.HTML-Metadata.Links").Array() {
		if link.Get("path").Str == "A@/href" {
			hrefs = append(hrefs, html.UnescapeString(link.Get("url").Str))
		}
	}
	return hrefs
}

func libraryHTML(tb testing.TB, block io.Reader) (hrefs []string) {
	r, err := http.ReadResponse(bufio.NewReader(block), nil)
	check(tb, err)
	defer r.Body.Close()
	if r.StatusCode != http.StatusOK || !strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
		return nil
	}
	for tokens := html.NewTokenizer(r.Body); ; {
		kind := tokens.Next()
		if kind == html.ErrorToken {
			return hrefs
		}
		name, more := tokens.TagName()
		if kind == html.StartTagToken && string(name) == "noscript" {
			tokens.NextIsNotRawText()
		}
		for more && (string(name) == "a" || string(name) == "area") {
			var key, value []byte
			key, value, more = tokens.TagAttr()
			if string(key) == "href" {
				hrefs = append(hrefs, string(value))
			}
		}
	}
}

func ourAnchors(tb testing.TB, archive []byte) (anchors []string) {
	_, err := scanBytes(tb, archive, Options{Hosts: true, Threads: 1}, func(page *Page) {
		for link := range page.Links {
			if !link.Redirect {
				anchors = append(anchors, string(page.Name)+" "+string(link.Target))
			}
		}
	})
	check(tb, err)
	return anchors
}

// scanBytes is Scan on one thread, for an archive in memory.
func scanBytes(tb testing.TB, archive []byte, opts Options, visit func(*Page)) (Counts, error) {
	set := stream.NewSet(tb.Context(), nil, "")
	defer set.Close()
	opts.Threads = 1
	return Scan([]*stream.File{set.Reader("crawl", bytes.NewReader(archive))}, opts, func(_ int, page *Page) error {
		visit(page)
		return nil
	})
}

var realArchives = []string{"cc-wat-18.warc", "cc-whirlwind.warc.gz", "dolma-sample-0000.warc.gz", "heritrix-aut-example.warc.gz"}

func decompressed(tb testing.TB, name string) []byte {
	set := stream.NewSet(tb.Context(), nil, "")
	defer set.Close()
	file, err := set.One(realdata.Path(tb, "crawler/"+name))
	check(tb, err)
	archive, err := file.ReadAll()
	check(tb, err)
	// The library for records drops a URL in angle brackets.
	return regexp.MustCompile(`(WARC-Target-URI: )<(.*)>`).ReplaceAll(archive, []byte("$1$2"))
}

func TestAgreesWithLibraries(t *testing.T) {
	for _, name := range realArchives {
		archive := decompressed(t, name)
		if got, want := ourAnchors(t, archive), libraryAnchors(t, archive); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s has %d anchors, which differ from the libraries' %d", name, len(got), len(want))
		}
	}
}

// BenchmarkPages times finding the anchors of decompressed archives, here and with libraries alone.
func BenchmarkPages(b *testing.B) {
	for _, name := range realArchives {
		archive := decompressed(b, name)
		for i, find := range []func(testing.TB, []byte) []string{ourAnchors, libraryAnchors} {
			b.Run(name+"/"+[]string{"ours", "libraries"}[i], func(b *testing.B) {
				b.SetBytes(int64(len(archive)))
				for b.Loop() {
					find(b, archive)
				}
			})
		}
	}
}
