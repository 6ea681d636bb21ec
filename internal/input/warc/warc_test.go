package warc

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/andybalholm/brotli"
	"pgregory.net/rapid"
)

const pageURL = "http://a.example/dir/page?q"

func makeRecord(fields, block string) string {
	return fmt.Sprintf("WARC/1.1\r\nWARC-Target-URI: %s\r\n%s\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n", pageURL, fields, len(block), block)
}

func makeResponse(block string) string { return makeRecord("WARC-Type: response", block) }

// makePage returns a response with HTML. Each of the fields ends its line.
func makePage(fields, body string) string {
	return makeResponse("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n" + fields + "\r\n" + body)
}

func makeWAT(response string) string {
	return makeRecord("WARC-Type: metadata\r\nContent-Type: application/json", `{"Envelope":{"Payload-Metadata":{"HTTP-Response-Metadata":`+response+`}}}`)
}

func compress[W io.WriteCloser](newWriter func(io.Writer) W, text string) string {
	var out bytes.Buffer
	w := newWriter(&out)
	_, _ = io.WriteString(w, text) // A buffer takes everything.
	w.Close()
	return out.String()
}

func rawDeflate(w io.Writer) *flate.Writer {
	deflater, _ := flate.NewWriter(w, flate.BestSpeed) // The level is valid.
	return deflater
}

func chunked(text string) string {
	return fmt.Sprintf("3\r\n%s\r\n%x\r\n%s\r\n0\r\n\r\n", text[:3], len(text)-3, text[3:])
}

// show spells the links of an archive, without the page's own host.
func show(tb testing.TB, archive string) (string, Counts, error) {
	var links []string
	counts, err := scanBytes(tb, []byte(archive), Options{Texts: true}, func(page *Page) {
		for link := range page.Links {
			text := strings.TrimPrefix(string(link.Target), "http://a.example") + []string{"", "!nofollow", "!ugc", "!sponsored"}[link.Mark]
			if link.Redirect {
				text = ">" + text
			} else if len(link.Text) > 0 {
				text += "(" + string(link.Text) + ")"
			}
			links = append(links, text)
		}
	})
	return strings.Join(links, " "), counts, err
}

const oneLink = `<a href=/x></a>`

var pageCases = []struct{ name, archive, want string }{
	{"anchors", makePage("", `<A HREF=" b#c "> Two <b>words</b> </A> no <area href=../m>no<a name=n>no</a><img src=i><link href=l>`), "/dir/b(Two words) /m"},
	{"not markup", makePage("", `<!-- <a href=c> --><script>"<a href=s>"</script><textarea><a href=t></textarea><noscript><a href=/n></a></noscript>`), "/n"},
	{"empty elements", makePage("", `<script src="s"/><a href=/1></a><svg><title/><style/></svg><a href=/2></a>`), "/1 /2"},
	{"schemes", makePage("", `<a href="mailto:x"><a href="JavaScript:y"><a href="ftp://f/"><a href="http://"><a href="HTTPS://u:p@B.example:443"><a href=//c.example>`), "https://b.example/ http://c.example/"},
	{"spellings", makePage("", `<a href="/%7eé %c3%a9|%2f?a=1&amp;b&copy=2"><a href="http://bücher.example">`), "/~%C3%A9%20%C3%A9%7C%2F?a=1&b&copy=2 http://xn--bcher-kva.example/"},
	{"late base", makePage("", `<a href=x></a><base target=t><base href="//b.example/c/"><base href=/no>`), "http://b.example/c/x"},
	{"rel", makePage("", `<a href=/1 rel="me NoFollow"><a href=/2 rel=ugc,nofollow><a href=/3 rel="sponsored ugc"><a href=/4 rel=nofollowing>`), "/1!nofollow /2!ugc /3!sponsored /4"},
	{"robots meta", makePage("", oneLink+`<meta name=ROBOTS content="noindex, nofollow">`), "/x!nofollow"},
	{"robots header", makePage("x-robots-tag: none\r\n", oneLink), "/x!nofollow"},
	{"other directives", makePage("X-Robots-Tag: max-image-preview: none\r\nX-Robots-Tag: onebot: noindex, nofollow\r\n", oneLink), "/x"},
	{"location", makeResponse("HTTP/1.1 301\nLocation: ../new\n\n" + oneLink), ">/new"},
	{"refresh header", makePage("Refresh: 0;URL=/r\r\n", oneLink), ">/r /x"},
	{"refresh meta", makePage("", `<meta http-equiv=refresh content=30><meta http-equiv=Refresh content="1; url = '/r' ">`), ">/r"},
	{"error page", makeResponse("HTTP/1.1 404 No\r\nContent-Type: text/html\r\n\r\n" + oneLink), ""},
	{"plain text", makeResponse("HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n" + oneLink), ""},
	{"no type", makeResponse("HTTP/1.1 100 Continue\r\n\r\nHTTP/2 200\r\nno field\r\n\r\n" + oneLink), "/x"},
	{"resource", makeRecord("WARC-Type: resource\r\nContent-Type: text/html", oneLink), "/x"},
	{"revisit", makeRecord("WARC-Type: revisit", "HTTP/1.1 302 Found\r\nLocation: /r\r\n\r\n") + makeRecord("WARC-Type: revisit", ""), ">/r"},
	{"large image", makeResponse("HTTP/1.1 200 OK\r\nContent-Type: image/png\r\n\r\n"+strings.Repeat("x", maxPage)) + makePage("", oneLink), "/x"},
	{"large page", makePage("", strings.Repeat(" ", 3*maxHeader)+oneLink), "/x"},
	{"chunked gzip", makePage("Transfer-Encoding: chunked\r\nContent-Encoding: GZIP\r\n", chunked(compress(gzip.NewWriter, oneLink))), "/x"},
	{"zlib", makePage("Content-Encoding: deflate\r\n", compress(zlib.NewWriter, oneLink)), "/x"},
	{"deflate", makePage("Content-Encoding: deflate\r\n", compress(rawDeflate, oneLink)), "/x"},
	{"br", makePage("Content-Encoding: br\r\n", compress(brotli.NewWriter, oneLink)), "/x"},
	{"decoded already", makePage("Transfer-Encoding: chunked\r\nContent-Encoding: gzip\r\nContent-Length: 1\r\n", oneLink), "/x"},
	{"inflated already", makePage("Content-Encoding: deflate\r\n", "\n<!DOCTYPE html><html><body>"+oneLink), "/x"},
	{"truncated", makeRecord("WARC-Type: response\r\nWARC-Truncated: length", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nff\r\n"+oneLink), "/x"},
	{"charset in the header", makePage("Content-Type: text/html; charset=koi8-r\r\n", "<a href=/\xc4>\xc4\xc1"), "/%D0%B4(да)"},
	{"charset in meta", makePage("", "<meta charset=shift_jis><a href=/x>\x93\xfa"), "/x(日)"},
	{"late UTF-8", makePage("", strings.Repeat(" ", 2000)+"<a href=/x>é"), "/x(é)"},
	{"WAT", makeWAT(`{"HTML-Metadata":{"Links":[{"url":"x?a&amp;b&copy=1","text":"caf\u00e9 \"1\"","path":"A@\/href","rel":"ugc"},{"path":"IMG@/src","url":"i"},
		{"path":"AREA@/href","url":"\/m"}],"Head":{"Base":"/b/","Metas":[{"name":"robots","content":"none"},{"http-equiv":"refresh","content":"0;url=r"}]}},
		"Length":[1,{"a":"\\"}],"Response-Message":{"Status":"200"}}`), `>/b/r /b/x?a&b&copy=1!ugc(café "1") /m!nofollow`},
	{"WAT redirect", makeWAT(`{"Response-Message":{"Status":"302"},"Headers":{"location":["/1","/2"]}}`), ">/1"},
}

func TestLinks(t *testing.T) {
	for _, c := range pageCases {
		if got, counts, err := show(t, c.archive); got != c.want || err != nil || counts.Broken > 0 {
			t.Errorf("%s: got %q (%v, %+v), want %q", c.name, got, err, counts, c.want)
		}
	}
}

func TestBrokenPagesAreSkipped(t *testing.T) {
	huge, packed, sound := strings.Repeat(" ", maxPage+1), compress(gzip.NewWriter, oneLink), makePage("", oneLink)
	for _, c := range []struct {
		archive string
		want    error
	}{
		{makePage("", huge), errTooLarge},
		{makePage("Content-Encoding: gzip\r\n", compress(gzip.NewWriter, huge)), errTooLarge},
		{makePage("Content-Encoding: gzip\r\n", packed[:len(packed)-9]), errCoding},
		{makePage("Content-Encoding: compress\r\n", packed), errCoding},
		{makeResponse("hello"), errNotHTTP},
		{makeWAT(`{"Headers":{"a":"b`), errJSON},
		{strings.Replace(sound, "a.example", "a example", 1), errURL},
	} {
		got, counts, err := show(t, sound+c.archive+sound)
		want := Counts{Pages: 2, Broken: 1, FirstBroken: fmt.Sprintf("the one in crawl at offset %d, which %v", len(sound), c.want)}
		if got != "/x /x" || err != nil || counts != want {
			t.Errorf("got %q (%v) and %+v, want %+v", got, err, counts, want)
		}
	}
}

func TestDamageNamesFileAndOffset(t *testing.T) {
	sound := makePage("", oneLink)
	damaged := []string{"junk\r\n", strings.Replace(sound, "</a>", "</aaa>", 1), strings.Replace(sound, "Content-Length: ", "Content-Length: -", 1),
		"WARC/1.0\r\n" + strings.Repeat("a: b\r\n", maxHeader)}
	for length := 1; length <= len(sound)-len("\r\n\r\n"); length++ {
		damaged = append(damaged, sound[:length])
	}
	for _, rest := range damaged {
		if _, _, err := show(t, sound+rest); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("crawl: the record at offset %d ", len(sound))) {
			t.Errorf("%.200q: the error is %v", rest, err)
		}
	}
}

// checkResolver compares the joining of plain references with the library's way.
func checkResolver(t interface{ Errorf(string, ...any) }, base, ref string) {
	for _, hosts := range []bool{false, true} {
		r := resolver{hosts: hosts}
		if !r.setBase([]byte(base)) {
			continue
		}
		got, plain := r.appendPlain(nil, []byte(ref))
		if want, _ := r.appendParsed(nil, r.parse([]byte(ref))); plain && len(ref) <= maxURL && !bytes.Equal(got, want) {
			t.Errorf("%q at %q is %q, want %q", ref, base, got, want)
		}
	}
}

func TestPlainURLsResolveAsByTheLibrary(t *testing.T) {
	piece := rapid.SampledFrom([]string{"http://", "https://", "/", "/", "a", "b.example", "B", ".", "..", "?", "#", ":", "80", "@", "%", "%2e", "%7E", "%2F",
		" ", "\t", `\`, "é", "xn--", "-", "'", "|", "[", "^", "0x1"})
	text := rapid.Map(rapid.SliceOfN(piece, 0, 6), func(pieces []string) string { return strings.Join(pieces, "") })
	rapid.Check(t, func(t *rapid.T) {
		base := "https://a.example" + text.Draw(t, "base")
		for range 50 {
			checkResolver(t, base, text.Draw(t, "reference"))
		}
	})
}

func FuzzURL(f *testing.F) {
	for _, ref := range []string{"x/y?z#f", "//b.example/%7e", "https://c.example?q", "/é", "?"} {
		f.Add(pageURL, ref)
	}
	f.Fuzz(func(t *testing.T, base, ref string) { checkResolver(t, base, ref) })
}

// FuzzArchive also puts its input where a response and where JSON belongs, as few changes leave a record's length right.
func FuzzArchive(f *testing.F) {
	for _, c := range pageCases {
		if _, block, _ := strings.Cut(c.archive, "\r\n\r\n"); len(c.archive) < 1000 {
			f.Add(c.archive)
			f.Add(block)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		Origin([]byte(text))
		if _, _, err := show(t, text); err != nil && !strings.HasPrefix(err.Error(), "crawl") {
			t.Errorf("the error names no file: %v", err)
		}
		if _, _, err := show(t, makeResponse(text)+makePage("", text)+makeWAT(text)); err != nil {
			t.Errorf("a page broke its archive: %v", err)
		}
	})
}

func FuzzJSON(f *testing.F) {
	f.Add(`{"a":"b\/\\/\u00e9", "c" : [1,{"d":"]\""}], "e":null,"f":{}}`)
	f.Fuzz(func(t *testing.T, text string) {
		c, got := cursor{data: []byte(text)}, map[string]string{}
		for key := range c.members {
			got[string(key)] = string(c.text())
		}
		var want map[string]any
		if json.Unmarshal([]byte(text), &want) != nil || want == nil || !utf8.ValidString(text) {
			return
		}
		for key, value := range want {
			if text, _ := value.(string); c.failed || len(got) != len(want) || got[key] != text {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
	})
}
