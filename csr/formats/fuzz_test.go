package formats_test

import (
	"archive/zip"
	"encoding/csv"
	"math"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// The fuzzers run several times faster if only the readers count their coverage,
// and not all that they import:
//
//	go test -c -o fuzzers -gcflags=./csr/formats/...=-d=libfuzzer -gcflags=./internal/input/...=-d=libfuzzer ./csr/formats
//	./fuzzers -test.run=^$ -test.fuzz=^FuzzLists$ -test.fuzztime=1000000x -test.fuzzminimizetime=100x -test.fuzzcachedir=corpus

// fuzzReader checks that no input makes a reader panic or give an error of
// several lines, and that whatever is accepted has distinct names.
func fuzzReader(f *testing.F, format formats.Format, seeds ...string) {
	limitMemory(f)
	for i, seed := range seeds {
		f.Add(seed, uint8(i*37))
	}
	f.Fuzz(func(t *testing.T, in string, flags uint8) {
		if format != formats.Auto && slowCount.MatchString(in) {
			return
		}
		g, err := readText(t, in, formats.Options{
			Format: format, Threads: 1, Undirected: flags&1 != 0, Unweighted: flags&2 != 0, DropNegative: flags&4 != 0,
			Fold: formats.Fold(flags >> 3 % 8 % 3),
		})
		if err != nil {
			wantOneLine(t, err)
			return
		}
		for u := range uint32(min(g.Nodes(), 1000)) {
			if v, ok := g.Names().Lookup(g.Names().Name(u)); !ok || v != u {
				t.Fatalf("nodes %d and %d are both called %q", u, v, g.Names().Name(u))
			}
		}
	})
}

// slowCount matches a number of nodes that takes a while to build, or to weigh against the free memory.
var slowCount = regexp.MustCompile(`\b0*[1-9]\d{3,9}\b`)

// limitMemory makes a header that claims more nodes than that fail. It also collects
// garbage less often, which would otherwise take much of a fuzzer's time.
func limitMemory(f *testing.F) {
	limit, percent := debug.SetMemoryLimit(400<<20), debug.SetGCPercent(800)
	f.Cleanup(func() {
		debug.SetMemoryLimit(limit)
		debug.SetGCPercent(percent)
	})
}

func wantOneLine(t *testing.T, err error) {
	if strings.Contains(err.Error(), "\n") {
		t.Fatalf("the error has several lines: %q", err)
	}
}

func FuzzEdgeList(f *testing.F) {
	fuzzReader(f, formats.Auto, "1 2\n2 3\n", "Title\nfrom;to;weight\r\n\"a\"\"\n\";b;1,5\r\n", "\xff\xfea\x00\t\x00b\x00", "sep=|\n#src|dst\na|\xe9",
		"% bip dynamic\n1 2 -1 5\n", "% sym positive\n1 2 1 5\n", `{"from":"a\n","to":[1,{}],"weight":null}`,
		"Type,Source,Destination,Follow\nHREF,http://a.b.co.uk:1/,//[::1],false\n",
		"source_url;title;target_url;lost\nhttp://a;\"x;y;http://b;\nhttp://c;z\";NA;1\n")
}

func FuzzMatrixMarket(f *testing.F) {
	const banner = "%%MatrixMarket matrix "
	fuzzReader(f, formats.MatrixMarket, banner+"coordinate pattern symmetric\n3 3 9\n"+strings.Repeat("2 1\n", 9),
		banner+"coordinate real general\n%\n2 2 1\n1 2 1e3\n", banner+"array integer skew-symmetric\n3 3\n1\n-2\n0\n")
}

func FuzzPajek(f *testing.F) {
	fuzzReader(f, formats.Pajek, "*Network\n*Vertices 3\n1 \"a b\" 1\n2 c\n3 c\n*Arcs\n1 2 3 c Red\n*Edgeslist\n1 2 3\n",
		"*Vector\n*Vertices 1\n1\n*Vertices 3 1\n1 &#34;\n*Matrix\n0 1\n*Arcs\n1: -1 2 [1]\n*Partition\n")
}

func FuzzWebspam(f *testing.F) {
	fuzzReader(f, formats.Webspam, "3\n1:2 2\n\n0:1\n", "0 -> 1:2 a\n1 ->\n")
}

func FuzzParquet(f *testing.F) {
	fuzzReader(f, formats.Auto, parquetOf(f, parquetLinks))
}

func FuzzContainers(f *testing.F) {
	fuzzReader(f, formats.Auto, containers["gzip"], containers["zstd"], containers["xz"], containers["bzip2"], containers["zip"], files{"g": path3}.tarred())
}

func FuzzArchives(f *testing.F) {
	parts := files{"_d/part-0": "1 2", "_d/part-1": "2 3", "_d/README": "x"}
	fuzzReader(f, formats.Auto, zipOf(func(*zip.FileHeader) {}), containers["zip of Windows"], parts.zipped(), parts.tarred(), containers["Graphalytics"],
		files{"a\nb": path3, "c": path3}.zipped())
}

// FuzzWebGraph keeps the two files in memory, in an archive that is not compressed.
func FuzzWebGraph(f *testing.F) {
	limitMemory(f)
	f.Add(bvProperties, bvGraph)
	f.Add(bvProperties+"endianness=little\ncompressionflags=BLOCKS_DELTA|RESIDUALS_GAMMA", bvGraph)
	f.Fuzz(func(t *testing.T, properties, graph string) {
		if slowCount.MatchString(properties) {
			return
		}
		g, err := readText(t, files{"g.properties": properties, "g.graph": graph}.tarred(), formats.Options{Threads: 1})
		if err != nil {
			wantOneLine(t, err)
		} else if g.Weighted() {
			t.Fatal("an arc was decoded twice")
		}
	})
}

func FuzzVertices(f *testing.F) {
	for _, seed := range []string{"0\tcom.a\n1\tuk.co.b\n", "Id,Label\n0,a\n1,a\n", "a\nb\n", "7\n", "a 0\nb 1\n"} {
		f.Add(seed)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, vertices string) {
		g, err := readText(t, "0 1\n", formats.Options{Vertices: writeFile(t, dir, "v", vertices), Threads: 1})
		if err != nil {
			wantOneLine(t, err)
		} else if g.Arcs() != 1 {
			t.Fatalf("naming the nodes changed the arcs: %s", show(g))
		}
	})
}

func FuzzValues(f *testing.F) {
	for i, seed := range []string{"node,label,confidence\na.com,spam,2\n", "site;0,5\n", `{"node":"site","score":-1}`, "New York\nb.org\n"} {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, in string, kind uint8) {
		opts := formats.ValueOptions{Kind: formats.Kind(kind % 4), Stdin: strings.NewReader(in), Threads: 1}
		v, err := formats.ReadValues(t.Context(), "-", hosts, opts)
		if err != nil {
			wantOneLine(t, err)
			return
		}
		for _, value := range v.Value {
			if !math.IsNaN(value) {
				v.Matched--
			}
			if opts.Kind != formats.Scores && (value < 0 || value > 1) {
				t.Fatalf("%v was accepted", value)
			}
		}
		if v.Matched != 0 {
			t.Fatal("Matched is not the number of values")
		}
	})
}

// FuzzLists checks that a list gives only its own label, and that a spam list keeps its entries.
func FuzzLists(f *testing.F) {
	limitMemory(f)
	for i, seed := range []string{
		"domain:a.com # x\nhttps://x.a.com/p,1\n", "! c\n||a.com^$all\n@@||x.a.com^\nb.org##a\n", "0.0.0.0 b.org köln.de\n", "*://*.a.com/*\n/x/\n@*://b.org/*\n",
		"1,b.org\n2,a.com\n", "#pos\t#host_rev\n1\torg.b\n", "url,fake\na.com,1\n", "a.com, b.org; 2 3\nlocal=/ba.com/\n", "1 2 3\n",
		"$ORIGIN rpz.\n@ SOA a. b. (\n1 )\n*.a.com.rpz. CNAME .\nx.a.com CNAME rpz-passthru.\n", "!#if x\n||a.com^\n!#endif\n||b.org^$badfilter\n", "#domain,#severity\na.com,suspend\n",
		"payload:\n - '+.a.com'\nDOMAIN,b.org,DIRECT\n", "local-zone: \"a.com\" redirect\nlocal-data: \"a.com A 192.0.2.1\"\n", "---\n---\nhost $= \".a.com\"\n",
	} {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, in string, flags uint8) {
		names, list, label := sites, formats.LabelFiles{Spam: []string{"-"}}, 1.0
		if flags&4 != 0 {
			list, label = formats.LabelFiles{Trusted: []string{"-"}}, 0
		}
		if flags&8 != 0 {
			names = csr.SequentialNames(0, 5)
		}
		labels, err := formats.ReadLabels(t.Context(), list, names, formats.ValueOptions{Fold: formats.Fold(flags % 4), Stdin: strings.NewReader(in), Threads: 1})
		if err != nil {
			wantOneLine(t, err)
			return
		}
		if slices.ContainsFunc(labels.Value, func(value float64) bool { return value != label && !math.IsNaN(value) }) {
			t.Fatalf("a list for the label %v gave %v", label, labels.Value)
		}
		if label == 1 && labels.Matched > 0 && len(labels.Entries.Spam[0].Entries) == 0 {
			t.Fatal("nodes were labelled, but no entry was kept")
		}
	})
}

// FuzzAgainstCSV compares the fast path for numbers and the splitting of quoted
// fields with encoding/csv, on the rows whose meaning both agree on.
func FuzzAgainstCSV(f *testing.F) {
	f.Add(strings.Repeat("12345678,4294967295\r\n0,010\n4294967296,123456789\n", 3))
	f.Add("\"a,\"\"b\n\",c\n")
	agreed := regexp.MustCompile(`\A(([0-9a-e]+|"([0-9a-e,\n #]|"")+")[,]([0-9a-e]+|"([0-9a-e,\n #]|"")+")\r?\n)+\z`)
	f.Fuzz(func(t *testing.T, in string) {
		if !agreed.MatchString(in) {
			return
		}
		rows, err := csv.NewReader(strings.NewReader(in)).ReadAll()
		check(t, err)
		g, err := readText(t, "from,to\n"+in, formats.Options{Threads: 1})
		check(t, err)
		if !same(g, byMap(t, rows)) {
			t.Fatalf("got %s from %q", show(g), rows)
		}
	})
}
