package formats_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

func warcRecord(fields, block string) string {
	return fmt.Sprintf("WARC/1.0\r\n%s\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n", fields, len(block), block)
}

// warcPage returns the record of a page, whose id is its URL.
func warcPage(url, body string) string {
	return warcRecord("WARC-Type: response\r\nWARC-Record-ID: <"+url+">\r\nWARC-Target-URI: "+url, "HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n"+body)
}

func watPage(url, href string) string {
	return warcRecord("WARC-Type: metadata\r\nContent-Type: application/json\r\nWARC-Refers-To: <"+url+">\r\nWARC-Target-URI: "+url,
		`{"Envelope":{"Payload-Metadata":{"HTTP-Response-Metadata":{"Response-Message":{"Status":"200"},`+
			`"HTML-Metadata":{"Links":[{"path":"A@/href","url":"`+href+`"}]}}}}}`)
}

func gzipMember(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // A buffer takes everything.
	w.Close()
	return out.String()
}

func TestCrawls(t *testing.T) {
	ab, bc := warcPage("http://a.example/", `<a href=//b.example>`), warcPage("http://b.example/", `<a href=//c.example>`)
	mixed := warcPage("http://www.a.example/", `<a href=/x><a href=//m.a.example><a href=//b.example><a href=//b.example/y><a rel=nofollow href=//c.example>`)
	hosts, both := formats.Options{Fold: formats.FoldHost}, "a.example b.example c.example | a.example>b.example b.example>c.example"
	runCases(t, []readCase{
		{name: "a link meets its page", in: ab + warcPage("<HTTP://B.example:80/#top>", ""), want: "http://a.example/ http://b.example/ | http://a.example/>http://b.example/"},
		{name: "domains", in: mixed, opts: formats.Options{Fold: formats.FoldDomain, DropNofollow: true},
			want: "a.example b.example | a.example>b.example*2", detail: "1 nofollow link left out; 2 self-loops dropped"},
		{name: "domains from kept hosts", in: mixed, opts: formats.Options{Fold: formats.FoldDomain, KeepUnfolded: true, KeepSelfLoops: true},
			want: "a.example b.example c.example | a.example>a.example*2 a.example>b.example*2 a.example>c.example"},
		{name: "folder", paths: "d", opts: hosts, want: both, detail: "2 files; 2 pages", files: files{
			"d/crawl.log": "x", "d/index.cdx": " CDX N b", "d/1/warc/c-00001.warc.gz": gzipMember(ab), "d/2/wat/c-00007.warc.wat": watPage("http://b.example/", "//c.example"),
			"d/1/wet/c-00001.warc.wet": bc}},
		{name: "paths with a gap", files: files{"part-1.warc": ab, "part-3.warc": bc}, paths: "part-1.warc part-3.warc", opts: hosts, want: both},
		{name: "a WARC and its WAT", files: files{"d/a.wat": watPage("http://a.example/", "//b.example"), "d/z.warc": ab + bc}, paths: "d", opts: hosts,
			want: both, warning: "left out 1 WAT file"},
		{name: "a copy", files: files{"d/a.warc": ab, "d/a.warc.gz": gzipMember(ab)}, paths: "d", opts: hosts,
			want: "a.example b.example | a.example>b.example*2", warning: "the same records"},
		{name: "broken page", in: ab + warcPage("http://[", "") + bc, opts: hosts, want: both, warning: "skipped 1 broken page"},
		{name: "cut gzip", in: gzipMember(ab) + gzipMember(bc)[:12], err: fmt.Sprintf("at offset %d of the decompressed data", len(ab))},
		{name: "damaged start", files: files{"d/1.warc": ab, "d/2.warc": "junk"}, paths: "d", err: "2.warc has no WARC record at offset 0"},
		{name: "features of an edge list", in: "a.example b.example\n", opts: formats.Options{Fold: formats.FoldHost, SiteFeatures: true}, err: "needs WARC or WAT"},
	})
}

func TestSiteFeatures(t *testing.T) {
	const texts = 2000
	var many strings.Builder
	for i := range 2 * texts {
		fmt.Fprintf(&many, "<a href=//d.example>%d</a>", i%texts)
	}
	crawl := warcPage("http://a.example/1", `<a href=2>in</a><a href=//b.example>Buy  now</a><a href=//b.example rel=ugc>buy now</a><a href=//b.example><img></a>`) +
		warcPage("http://a.example/2", `<a href=//b.example>other</a><meta http-equiv=refresh content="0;url=//b.example">`) + warcPage("http://c.example/", many.String())
	_, report, err := formats.Read(t.Context(), []string{"-"}, formats.Options{Stdin: strings.NewReader(crawl), Fold: formats.FoldHost, SiteFeatures: true, DropNofollow: true})
	check(t, err)
	if got, want := fmt.Sprintf("%.3v", report.Sites[:2]), "[{002 2.5 0.2 0.8 NaN} {000 NaN NaN NaN 0.667}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := report.Sites[3].AnchorVariety; math.Abs(got/0.5-1) > 3*0.13 {
		t.Errorf("the variety is %v, which is over three standard errors from 0.5", got)
	}
}

// TestCrawlsDoNotDependOnTheWork reads the same pages in other files, threads and memory.
func TestCrawlsDoNotDependOnTheWork(t *testing.T) {
	const hosts, pages, parts = 300, 3000, 7
	random, weights := rand.New(rand.NewPCG(1, 2)), map[[2]string]float64{}
	crawl := files{}
	var whole strings.Builder
	for page := range pages {
		from, body := fmt.Sprintf("h%d.example", random.IntN(hosts)), ""
		for range 20 {
			to := fmt.Sprintf("h%d.example", random.IntN(hosts))
			body += fmt.Sprintf(`<a href="http://%s/">%d</a>`, to, random.IntN(500))
			weights[[2]string{from, to}]++
		}
		record := warcPage(fmt.Sprintf("http://%s/%d", from, page), body)
		whole.WriteString(record)
		crawl[fmt.Sprintf("d/%d.warc", page%parts)] += record
	}
	crawl["whole"] = whole.String()
	crawl.enter(t)
	opts := formats.Options{Fold: formats.FoldHost, SiteFeatures: true, KeepSelfLoops: true, Threads: 1}
	g, first, err := formats.Read(t.Context(), []string{"whole"}, opts)
	check(t, err)
	got, out := map[[2]string]float64{}, g.Out()
	for u := range uint32(g.Nodes()) {
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			got[[2]string{g.Names().Name(u), g.Names().Name(out.Neighbors[i])}] = out.Weight(i)
		}
	}
	if !reflect.DeepEqual(got, weights) {
		t.Errorf("the %d arcs differ from the %d that were written", len(got), len(weights))
	}
	var want bytes.Buffer
	check(t, g.Write(t.Context(), &want, csr.WriteOptions{}))
	opts.Threads = 5
	for path, memory := range map[string]int64{"whole": 0, "d": 8 << 20} {
		b := &csr.Builder{Memory: memory, TempDir: t.TempDir()}
		report, err := formats.Collect(t.Context(), []string{path}, opts, b)
		check(t, err)
		var file bytes.Buffer
		_, _, err = b.Write(t.Context(), &file, csr.WriteOptions{})
		check(t, err)
		if !bytes.Equal(file.Bytes(), want.Bytes()) || fmt.Sprint(report.Sites) != fmt.Sprint(first.Sites) {
			t.Errorf("%s gives another graph or other features", path)
		}
	}
}

// TestRealCrawls has the counts of an extractor in Python, made of http.client, html.parser and urllib.
// They are of links between hosts, with self-loops.
func TestRealCrawls(t *testing.T) {
	for _, c := range []struct {
		file        string
		arcs, links int64
	}{
		{"cc-wat-18.warc", 33, 424},
		{"cc-whirlwind.warc.gz", 45, 207},
		{"cc-whirlwind.warc.wat.gz", 0, 0},
		{"chunked-iana.warc", 3, 36},
		{"dolma-sample-0000.warc.gz", 351, 1265},
		{"heritrix-aut-example.warc.gz", 170, 37791},
		{"wget-IAH-urls.warc.gz", 6, 199},
	} {
		g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "crawler/"+c.file)}, formats.Options{Fold: formats.FoldHost, KeepSelfLoops: true})
		check(t, err)
		var links int64
		for i := range g.Arcs() {
			links += int64(g.Out().Weight(i))
		}
		if g.Arcs() != c.arcs || links != c.links {
			t.Errorf("%s has %d arcs of %d links, want %d of %d", c.file, g.Arcs(), links, c.arcs, c.links)
		}
	}
}
