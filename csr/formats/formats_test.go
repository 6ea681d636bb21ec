package formats_test

import (
	"bytes"
	"math/bits"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func TestMatrixMarket(t *testing.T) {
	const banner = "%%MatrixMarket matrix "
	runCases(t, []readCase{
		{name: "general", in: banner + "coordinate real general\n% c\n\n3 3 2\n1 2 .5\n% d\n02 1 2E0\n", want: "1 2 3 | 1>2*0.5 2>1*2"},
		{name: "symmetric", in: banner + "COORDINATE Pattern Symmetric\r\n2 2 2\r\n2 1\r\n2 2", opts: formats.Options{KeepSelfLoops: true}, want: "1 2 | 1>2 2>1 2>2"},
		{name: "both sides", in: banner + "coordinate pattern symmetric\n2 2 2\n2 1\n1 2\n", want: "1 2 | 1>2*2 2>1*2", warning: "twice"},
		{name: "skew", in: banner + "coordinate integer skew-symmetric\n3 3 2\n2 1 4\n3 1 -5\n", opts: formats.Options{DropNegative: true}, want: "1 2 3 | 1>3*5 2>1*4"},
		{name: "skew refused", in: banner + "coordinate integer skew-symmetric\n2 2 1\n2 1 4\n", err: "weight -4"},
		{name: "array by columns", in: banner + "array real general\n2 2\n0\n3\n7\n0\n", want: "1 2 | 1>2*7 2>1*3"},
		{name: "symmetric array", in: banner + "array real symmetric\n3 3\n0\n2\n0\n0\n5\n0\n", want: "1 2 3 | 1>2*2 2>1*2 2>3*5 3>2*5"},
		{name: "skew array", in: banner + "array real skew-symmetric\n3 3\n2\n0\n5\n", opts: formats.Options{DropNegative: true}, want: "1 2 3 | 2>1*2 3>2*5"},
		{name: "unsigned", in: banner + "coordinate unsigned-integer general\n2 2 1\n1 2 3\n", want: "1 2 | 1>2*3"},
		{name: "real Hermitian", in: banner + "coordinate real hermitian\n2 2 1\n2 1 3\n", want: "1 2 | 1>2*3 2>1*3"},
		{name: "long array", in: banner + "array real general\n1 1\n1\n2\n", err: "g:4"},
		{name: "too few", in: banner + "coordinate pattern general\n2 2 2\n1 2\n", err: "promises 2 entries"},
		{name: "too many", in: banner + "coordinate pattern general\n2 2 1\n1 2\n2 1\n", err: "the file has 2"},
		{name: "from 0", in: banner + "coordinate pattern general\n2 2 21\n1 2\n0 1\n" + strings.Repeat("1 2\n", 19), err: `g:4: "0"`},
		{name: "past the size", in: banner + "coordinate pattern general\n2 2 1\n1 3\n", err: `g:3: "3"`},
		{name: "values in a pattern", in: banner + "coordinate pattern general\n2 2 1\n1 2 5\n", err: "g:3"},
		{name: "no size", in: banner + "coordinate pattern general\n", err: "rows, columns, entries"},
		{name: "no banner", files: files{"g.mtx": "2 2 1\n1 2\n"}, paths: "g.mtx", err: "banner"},
		{name: "columns", in: banner + "coordinate pattern general\n0 0 0\n", opts: columns("2,1"), err: "Options.Columns"},
	})
}

func TestPajek(t *testing.T) {
	runCases(t, []readCase{
		{name: "all sections", want: "a b x\"y 3 d | a b>x\"y*2.5 a b>d x\"y>3 3>x\"y 3>d d>a b d>3", in: "% c\n*Network n\n*VERTICES 4\n" +
			"2 \"x\"y\" 0.1 0.2 ic \"Red\"\n1 \"a b\"\n4 d\n*Arcs :1 \"r\"\n1 2 2.5 l \"*\"\n *edges\n2 3 c Blue\n*Arcslist\n3 4\n4 3\n*Edgeslist\n1 4\n"},
		{name: "no labels", in: "*vertices 3\n*arcs\n*arcslist\n1 2 3", want: "1 2 3 | 1>2 1>3"},
		{name: "numbers as labels", in: "*vertices 2\n1 \"9\"\n2 \"5\"\n*arcs\n1 2", want: "5 9 | 9>5"},
		{name: "no arcs", in: "*vertices 1\n", want: "1 |", warning: "no arcs"},
		{name: "matrix", in: "*vertices 2\n*Matrix :1\n0 2.5\n0\n0\n*Matrix :2\n0 1\n1 0\n", want: "1 2 | 1>2*3.5 2>1"},
		{name: "two-mode matrix", in: "*vertices 5 2\n*Matrix\n0 0 2\n1 0 0\n", want: "1 2 3 4 5 | 1>5*2 2>3 3>2 5>1*2"},
		{name: "short matrix", in: "*vertices 2\n*Matrix\n0 1\n", err: "g:2: the matrix has 2 entries"},
		{name: "long matrix", in: "*vertices 1\n*Matrix\n0\n1\n", err: "g:4"},
		{name: "project", want: "1 2 | 1>2", in: "*Partition p\n*Vertices 3\n1\n2\n1\n*Network n\n*Vertices 2\n*Arcs\n1 2\n" +
			"*Vector v\n% c\n*Vertices 2\n0.5\n2\n*Cluster c\n2\n"},
		{name: "two networks", in: "*Network a\n*Vertices 1\n*Network b\n*Vertices 1\n", err: "g:3: a second network"},
		{name: "title", in: "Monks\n\n*Vertices 2\n*Arcs\n1 2\n", want: "1 2 | 1>2"},
		{name: "references", in: "*vertices 2\n1 \"&#233;&#34;&#38;#38;\"\n2 a?b&#55296;&amp;\n*arcs\n1 2", want: `é"&#38; a?b&#55296;&amp; | é"&#38;>a?b&#55296;&amp;`},
		{name: "relations, times and signs", in: "*vertices 3\n*arcs\n7: 1 2 3\n2 3 [1-5,7]\n*arcslist\n-3 -1\n", want: "1 2 3 | 1>2*3 2>3 3>1"},
		{name: "carriage returns and a last line feed", in: "*vertices 2\r*arcs\r1 2\r*arcs\r2 1\n", want: "1 2 | 1>2 2>1"},
		{name: "mixed line ends", in: "% c\n*vertices 2\r1 a\r\n*arcs\r1 2\n", want: "a 2 | a>2"},
		{name: "events", in: "*vertices 1\n*Events\nTI 1\n", err: `g:2: the section "*Events"`},
		{name: "unknown vertex", in: "*vertices 2\n*arcs\n1 2\n*edges\n1 3\n", err: `g:5: "3"`},
		{name: "no heading", in: "*vertices 2\n1 \"a\"\n2 \"b\"\n1 2\n", err: "g:4"},
		{name: "open label", in: "*vertices 2\n1 \"a\n", err: "g:2"},
	})
}

func TestWebspam(t *testing.T) {
	runCases(t, []readCase{
		{name: "2007", in: "4\n1:3 2:1\n\n0:2\n\n", want: "0 1 2 3 | 0>1*3 0>2 2>0*2", detail: "WEBSPAM"},
		{name: "without counts", in: "3\n1 2\n\n0\n", want: "0 1 2 | 0>1 0>2 2>0"},
		{name: "by name", files: files{"g.graph-txt": "2\n1\n0\n"}, paths: "g.graph-txt", want: "0 1 | 0>1 1>0"},
		{name: "2006", in: "0 -> 1:3 5:1\n1 ->\n7 -> \n", want: "0 1 5 7 | 0>1*3 0>5"},
		{name: "lost lines", in: "4\n1:3\n0:2\n", err: "empty lines"},
		{name: "extra lines", in: "1\n0:1\n0:1\n", err: "g:3"},
		{name: "unknown host", in: "1\n1:1\n", err: `g:2: "1"`},
		{name: "no arrow", in: "0 -> 1:1\n1 2:1\n", err: "g:2"},
	})
}

// bitString packs zeros and ones, between which anything else may stand.
func bitString(digits string) string {
	var packed []byte
	n := 0
	for _, c := range digits {
		if c == '0' || c == '1' {
			if n%8 == 0 {
				packed = append(packed, 0)
			}
			packed[n/8] |= bits.Reverse8(byte(c-'0') << (n % 8))
			n++
		}
	}
	return string(packed)
}

const bvProperties = "nodes=5\narcs=7\nwindowsize=2\nminintervallength=2\nzetak=2\n"

const bvBlocks = "nodes=3\narcs=2\nwindowsize=1\nminintervallength=0\ncompressionflags=BLOCKS_DELTA|RESIDUALS_GAMMA\n"

// bvGraph is coded by hand: 0 has an interval 1-2 and the residual 4; 1 copies
// 2 and 4 from it and adds 0; 2 and 3 have no arcs; 4 has the residual 3.
var bvGraph = bitString("00100 1 010 011 1 011001 / 00100 01 011 1 1 1 110 / 1 / 1 / 010 1 1 110")

func TestWebGraph(t *testing.T) {
	const want = "0 1 2 3 4 | 0>1 0>2 0>4 1>0 1>2 1>4 4>3"
	with := func(properties, graph string) files { return files{"g.properties": properties, "g.graph": graph} }
	whole := with(bvProperties, bvGraph)
	runCases(t, []readCase{
		{name: "basename", files: whole, want: want, detail: "WebGraph"},
		{name: "graph", files: whole, paths: "g.graph", want: want},
		{name: "properties", files: whole, paths: "g.properties", want: want},
		{name: "folder", files: whole, paths: ".", want: want},
		{name: "other codes", want: "0 1 2 | 0>2 2>0", files: with(
			"nodes=3\narcs=2\nwindowsize=0\nminintervallength=0\ncompressionflags=OUTDEGREES_UNARY | RESIDUALS_DELTA|OFFSETS_GOLOMB\n",
			bitString("01 011 01 / 1 / 01 011 00"))},
		// Node 0 links to 2, and 1 copies it as one block of length 1.
		{name: "blocks as in Java", want: "0 1 2 | 0>2 1>2", files: with(bvBlocks, bitString("010 1 00101 / 010 01 010 0100 / 1"))},
		{name: "blocks as in Rust", want: "0 1 2 | 0>2 1>2", files: with(bvBlocks+"endianness=big\n", bitString("010 1 00101 / 010 01 0100 0100 / 1"))},
		{name: "zeta with its factor", files: with(bvProperties+"version=1\nzetak=5\ncompressionflags=RESIDUALS_ZETA2\n", bvGraph), want: want},
		{name: "later version", files: with(bvProperties+"version=2\n", bvGraph), err: `version "2"`},
		{name: "unknown code", files: with(bvProperties+"compressionflags=RESIDUALS_NIBBLE\n", bvGraph), err: "RESIDUALS_NIBBLE"},
		{name: "cut short", files: with(bvProperties, bvGraph[:3]), err: "ends too soon"},
		{name: "too few arcs", files: with(bvProperties+"arcs=8\n", bvGraph), err: "1 arc fewer"},
		{name: "too many arcs", files: with(bvProperties+"arcs=6\n", bvGraph), err: "at node 4"},
		{name: "no count", files: with("arcs=1\n", bvGraph), err: "nodes"},
		{name: "no properties", files: files{"g.graph": bvGraph}, paths: "g.graph", err: ".properties"},
		{name: "no graph", files: files{"g.properties": bvProperties}, err: "cannot open g.graph"},
	})
}

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	var file bytes.Buffer
	check(t, parquet.Write(&file, rows, options...))
	return file.String()
}

type parquetLink struct {
	Tags   []string `parquet:"tags,list"`
	Target uint64   `parquet:"target"`
	Source int32    `parquet:"source"`
	Weight int64    `parquet:"weight,decimal(2:10)"`
}

var parquetLinks = []parquetLink{{[]string{"a", "b"}, 1 << 63, 7, 250}, {nil, 7, 5, 100}, {[]string{"c"}, 5, 7, 1}}

func TestParquet(t *testing.T) {
	type named struct {
		From *string `parquet:"from,optional"`
		To   string  `parquet:"to,dict"`
	}
	type typed struct {
		From int64    `parquet:"from,decimal(2:10)"`
		To   [16]byte `parquet:"to,uuid"`
		Blob []byte   `parquet:"blob"`
	}
	type binary struct{ From, To []byte }
	type lists struct{ From, To []int64 }
	const uuid = "01000000-0000-0000-0000-0000000000ff"
	const want = "5 7 9223372036854775808 | 5>7 7>5*0.01 7>9223372036854775808*2.5"
	whole := parquetOf(t, parquetLinks, parquet.MaxRowsPerRowGroup(2))
	runCases(t, []readCase{
		{name: "numbers", in: whole, want: want, detail: "Parquet"},
		{name: "compressed", in: gzipped(whole), want: want},
		{name: "names", in: parquetOf(t, []named{{new("#a\t\"b"), "c\n"}}), want: "#a\t\"b c\n | #a\t\"b>c"},
		{name: "types", in: parquetOf(t, []typed{{7000, [16]byte{0: 1, 15: 255}, make([]byte, 99)}}), want: "70 " + uuid + " | 70>" + uuid},
		{name: "bytes", in: parquetOf(t, []binary{{[]byte("é"), []byte("\xe9")}}), want: "é 0xe9 | é>0xe9"},
		{name: "lists", in: parquetOf(t, []lists{{[]int64{1}, []int64{2}}}), err: "not the name of a node"},
		{name: "encrypted", in: "PARE" + whole[4:len(whole)-4] + "PARE", err: "encrypted"},
		{name: "null", in: parquetOf(t, []named{{nil, "c"}, {new("a"), "c"}}), want: "a c | a>c", warning: "skipped 1 row"},
		{name: "no rows", in: parquetOf(t, []named{}), want: "|", warning: "no arcs"},
		{name: "cut short", in: whole[:len(whole)-9], err: "cut short"},
	})
}

func TestCSRZ(t *testing.T) {
	g, err := readText(t, "a.x.com b.org 2\nb.x.com b.org 3\nb.org b.org 1\n", formats.Options{KeepSelfLoops: true})
	check(t, err)
	var file strings.Builder
	check(t, g.Write(t.Context(), &file, csr.WriteOptions{}))
	in, nodes := file.String(), "a.x.com b.org b.x.com | "
	runCases(t, []readCase{
		{name: "as stored", in: in, opts: formats.Options{KeepSelfLoops: true}, want: show(g)},
		{name: "compressed", in: gzipped(in), opts: formats.Options{KeepSelfLoops: true, Reverse: true}, want: show(g.Reverse())},
		{name: "self-loops", in: in, want: nodes + "a.x.com>b.org*2 b.x.com>b.org*3", detail: "1 self-loop"},
		{name: "unweighted", in: in, opts: formats.Options{Unweighted: true, Reverse: true}, want: nodes + "b.org>a.x.com b.org>b.x.com"},
		{name: "folded", in: in, opts: formats.Options{Fold: formats.FoldDomain, Undirected: true}, want: "x.com b.org | x.com>b.org*5 b.org>x.com*5"},
		{name: "cut short", in: in[:len(in)-1], err: "g: "},
	})
}
