package formats_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func utf16(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return encoded
}

func TestWaysToSaveOneTable(t *testing.T) {
	const clean = "from,to,weight\nzé.fr,b.org,1.5\nb.org,c.net,2\n"
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	cases := []readCase{
		{name: "clean", in: clean},
		{name: "tabs", in: with(",", "\t")},
		{name: "bars", in: with(",", "|")},
		{name: "blanks", in: with(",", " \t ")},
		{name: "padded", in: with(",", " , ", "\n", " \n")},
		{name: "no-break spaces", in: with(",", "\u00a0,")},
		{name: "decimal commas", in: with(",", ";", "1.5", "1,5")},
		{name: "decimal commas between blanks", in: with(",", " ", "1.5", "1,5")},
		{name: "quoted decimal comma", in: with("1.5", `"1,5"`)},
		{name: "all quoted", in: `"` + strings.TrimSuffix(with(",", `","`, "\n", "\"\n\""), `"`)},
		{name: "CRLF", in: with("\n", "\r\n")},
		{name: "CR", in: with("\n", "\r")},
		{name: "mixed line ends", in: with("1.5\n", "1.5\r")},
		{name: "no last line end", in: strings.TrimSpace(clean)},
		{name: "empty rows", in: with("\n", "\n\n  \n,,\n")},
		{name: "trailing separator", in: with("\n", ",\n")},
		{name: "BOM", in: "\ufeff" + clean},
		{name: "UTF-16", in: utf16(clean, unicode.LittleEndian, unicode.UseBOM)},
		{name: "named UTF-16", in: utf16(clean, unicode.BigEndian, unicode.IgnoreBOM), opts: formats.Options{Encoding: "utf-16be"}},
		{name: "BOM over a named encoding", in: "\ufeff" + clean, opts: formats.Options{Encoding: "gbk"}},
		{name: "stray bytes in a comment", in: "# by Ren\xe9\n" + clean},
		{name: "stray bytes in an unused column", in: with("weight", "weight,anchor", "1.5", "1.5,caf\xc3")},
		{name: "named encoding", in: with("é", "\x8e"), opts: formats.Options{Encoding: "macintosh"}},
		{name: "decomposed accent", in: with("é", "e\u0301")},
		{name: "header in capitals", in: with("from,to,weight", "Source URL,TARGET_URL,Links")},
		{name: "no header", in: with("from,to,weight\n", "")},
		{name: "unknown header", in: with("from,to", "page,cited"), warning: "Options.Header = NoHeader"},
		{name: "commented header", in: "# a crawl\n# " + clean},
		{name: "commented header above trailing separators", in: "#" + with("1.5", "1.5,", ",2", ",2,")},
		{name: "title", in: "Links from A to B\n\n" + clean, warning: `"Links from A to B"`},
		{name: "padded title without header", in: with("from,to,weight", "Report,,"), warning: "title"},
		{name: "export details", in: "Exported,today\nBy,a crawler\n" + clean, warning: "2 title lines"},
		{name: "separator line", in: "sep=;\n" + with(",", ";")},
		{name: "joined files", in: with("1.5\n", "1.5\n\ufefffrom,to,weight\n"), warning: "repeats the header"},
		{name: "comment among rows", in: with("1.5\n", "1.5\n% it's \"odd\n"), warning: "g:3"},
		{name: "other order", in: "weight,to,from\n1.5,b.org,zé.fr\n2,c.net,b.org\n"},
		{name: "row numbers", in: ",src,dst,count\n0,zé.fr,b.org,1.5\n1,b.org,c.net,2\n"},
		{name: "source is not an end", in: "source,from,to,weight\nx,zé.fr,b.org,1.5\ny,b.org,c.net,2\n"},
		{name: "JSON Lines", in: `{"from":"z\u00e9.fr","x":{"a":["}"]},"to":"b.org","weight":1.5}` + "\n" + `{ "weight": 2, "to": "c.net", "from": "b.org" }`},
		{name: "columns by name", in: with("from,to,weight", "A,B,C"), opts: columns("a,b,c")},
		{name: "columns by number", in: "x,b.org,zé.fr,1.5\ny,c.net,b.org,2\n", opts: columns("3,2,4")},
	}
	for i := range cases {
		cases[i].want = "zé.fr b.org c.net | zé.fr>b.org*1.5 b.org>c.net*2"
	}
	runCases(t, cases)
}

func TestIDs(t *testing.T) {
	runCases(t, []readCase{
		{name: "by value", in: "30 4\n4 100\n", want: "4 30 100 | 4>100 30>4"},
		{name: "sparse", in: "4294967295 0\n0 7\n", want: "0 7 4294967295 | 0>7 4294967295>0"},
		{name: "64 bits", in: "18446744073709551615 5\n5 4294967296\n", want: "5 4294967296 18446744073709551615 | 5>4294967296 18446744073709551615>5"},
		{name: "past 64 bits", in: "18446744073709551616 5\n", want: "18446744073709551616 5 | 18446744073709551616>5", warning: "read as names"},
		{name: "leading zeros", in: "7 007\n007 1\n", want: "7 007 1 | 7>007 007>1", warning: `"007"`},
		{name: "one column of floats", in: "1,2.0\n2,1.0\n", want: "1 2 | 1>2 2>1"},
		{name: "quoted", in: "from,to\n\"a,\"\"b\"\"\n\",\"#c\"\n", want: "a,\"b\"\n #c | a,\"b\"\n>#c"},
		{name: "stray quotes", in: "from\tto\n5\" nail\t\"Best\" buy\n", want: `5" nail "Best" buy | 5" nail>"Best" buy`},
		{name: "names with blanks", in: "from,to\nNew York,Los Angeles\n", want: "New York Los Angeles | New York>Los Angeles"},
		{name: "commas in URLs", in: "a.com/1,2 b.com\nb.com c.com\nc.com b.com\n", want: "a.com/1,2 b.com c.com | a.com/1,2>b.com b.com>c.com c.com>b.com"},
		{name: "guarded formula", in: "from,to\n'=1+1,'a\n", want: "=1+1 'a | =1+1>'a"},
		{name: "long name", in: "a " + strings.Repeat("b", 64<<10+1), err: "g:1: the name"},
	})
}

func TestDoubtfulTables(t *testing.T) {
	runCases(t, []readCase{
		{name: "empty", in: "", want: "|", warning: "no arcs"},
		{name: "only a header", in: "from,to\n", want: "|", warning: "no arcs"},
		{name: "only comments", in: "# nothing\n", want: "|", warning: "no arcs"},
		{name: "SNAP", in: "# Undirected graph\n# ToNodeId\tFromNodeId\n1\t2\n", want: "1 2 | 2>1", warning: "Options.Undirected"},
		{name: "words or a header", in: "ann bob\ncy di\n", want: "ann bob cy di | ann>bob cy>di", warning: "Options.Header = HasHeader"},
		{name: "words that recur", in: "ann bob\nbob cy\n", want: "ann bob cy | ann>bob bob>cy"},
		{name: "forced header", in: "ann bob\nbob cy\n", opts: formats.Options{Header: formats.HasHeader}, want: "bob cy | bob>cy"},
		{name: "forced no header", in: "from to\nto fro\n", opts: formats.Options{Header: formats.NoHeader}, want: "from to fro | from>to to>fro"},
		{name: "pandas' numbers", in: "0,1\na,b\n", want: "a b | a>b", warning: "header"},
		{name: "forced separator", in: "a,b:c,d\n", opts: formats.Options{Separator: ':'}, want: "a,b c,d | a,b>c,d"},
		{name: "times", in: "1 2 1289241911\n", want: "1 2 | 1>2", warning: `Options.Columns = []string{"1", "2", "3"}`},
		{name: "types", in: "1 2 cites\n2 1 likes\n", want: "1 2 | 1>2 2>1", warning: "column 3"},
		{name: "ratings", in: "from,to,rating\n1,2,5\n", want: "1 2 | 1>2", warning: `"rating"`},
		{name: "counts above edges", in: "3 2\n0 1\n1 2\n", want: "0 1 2 3 | 0>1 1>2 3>2", warning: "numbers of nodes and links"},
		{name: "numbered rows", in: "0,7,8\n1,8,9\n2,9,7\n3,7,9\n4,8,7\n", err: `Options.Columns = []string{"2", "3"}`},
		{name: "letter case", in: "from,to\nAnn,Bob\nBob,ANN.\n", want: "Ann Bob ANN. | Ann>Bob Bob>ANN.", warning: `"Ann" and "ANN."`},
		{name: "arrow in a comment", in: "# source -> target\na b 0.5\nb c 2\n", want: "a b c | a>b*0.5 b>c*2"},
		{name: "inline comment", in: "1 2 # first\n2 3\n", want: "1 2 3 | 1>2 2>3"},
		{name: "free text", in: "1 2 {}\n2 3 {}\n3 1 {'a': 1}\n", opts: columns("1,2"), want: "1 2 3 | 1>2 2>3 3>1"},
		{name: "Gephi", in: "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", want: "1 2 3 | 1>2 2>1 2>3"},
		{name: "commas with semicolons", in: "1;2;1,234\n", want: "1 2 | 1>2*1.234", warning: "thousands"},
		{name: "points with semicolons", in: "1;2;1.234\n", want: "1 2 | 1>2*1.234", warning: "thousands"},

		{name: "thousands or decimals", in: "1\t2\t1,234\n2\t3\t17\n", err: "g:1: the comma"},
		{name: "thousands", in: "1;2;7\n2;3;1.234,5\n", err: "thousands separators"},
		{name: "text above JSON", in: "// links\n{\"from\":1,\"to\":2}\n", err: "g:1"},
		{name: "NaN in JSON", in: "{\"from\":1,\"to\":2,\"weight\":NaN}\n", err: "g:1"},
		{name: "two marks", in: "1;2;1.234\n2;3;0,5\n", err: "g:2"},
		{name: "bare thousands", in: "from,to,weight\n1,2,5\n2,3,1,234\n", err: "g:3"},
		{name: "short row", in: "1 2\n2 3\n3\n", err: "g:3"},
		{name: "short first row", in: "1 2\n2 3 5\n3 1 5\n", err: "g:1"},
		{name: "long row", in: "1,2\n2,3\n3,4,5\n", err: "g:3"},
		{name: "name with a blank", in: "a.com b.com\nb.com c.com\nNew York c.com\n", err: "g:3"},
		{name: "totals", in: "from,to,weight\n1,2,5\nTotal,,5\n", want: "1 2 | 1>2*5", warning: "skipped 1 row"},
		{name: "R's row names", in: "from to\n1 5 6\n2 6 7\n", err: "g:2"},
		{name: "open quote", in: "from,to\na,b\n\"c,d\ne,f\n", err: "g:3: the quote"},
		{name: "open quote at first", in: "\"c,d\ne,f\n", err: "g:1: the quote"},
		{name: "line after a quoted break", in: "from,to\n\"a\nb\",c\nd\n", err: "g:4"},
		{name: "one column", in: "a\nb\n", err: "Options.Separator"},
		{name: "many columns", in: "1,2,3,4,5\n", err: "Options.Columns"},
		{name: "unknown wide header", in: "id,a,b\n1,5,6\n", err: "Options.Columns"},
		{name: "header lacks an end", in: "target,weight\n1,5\n", err: "Options.Columns"},
		{name: "absent column", in: "from,to\n1,2\n", opts: columns("from,cited"), err: `no column "cited"`},
		{name: "column past the last", in: "1,2\n", opts: columns("1,3"), err: "no column 3"},
		{name: "count above edges", in: "3\n0 1\n1 2\n2 0\n", err: "Options.Format = Webspam"},
		{name: "binary", in: "\x01\x02\x00\x00\x00\x03\x00\x00 \x00\n", err: "neither text"},
		{name: "GraphML", in: "<?xml version=\"1.0\"?>\n<graphml>\n", err: "XML"},
		{name: "JSON", in: "{\n \"nodes\": []\n}\n", err: "JSON"},
		{name: "bad JSON line", in: "{\"from\":1,\"to\":2}\n{\"from\":1\n", err: "g:2"},
	})
}

func TestWeightsAndFlags(t *testing.T) {
	const signed = "1 2 3\n2 3 -1\n3 4 NaN\n4 5 0\n1 2 1\n1 1 9\n"
	runCases(t, []readCase{
		{name: "refused", in: signed, err: "g:2: the weight -1 is negative or not finite; use formats.Options.DropNegative"},
		{name: "a field that reads like a flag", in: "from,to,weight\na,b,--unweighted\n", err: `"--unweighted" is not a number`},
		{name: "too large", in: "1 2 1e999\n", err: "Options.Unweighted"},
		{name: "not a number", in: "1 2 3\n2 3 3kg\n", err: `g:2: the weight "3kg"`},
		{name: "missing", in: "1,2,3\n2,3,\n", err: "g:2: the weight is missing"},
		{name: "dropped", in: signed, opts: formats.Options{DropNegative: true}, want: "1 2 3 4 5 | 1>2*4", detail: "2 links of negative"},
		{name: "unweighted", in: signed, opts: formats.Options{Unweighted: true}, want: "1 2 3 4 5 | 1>2 2>3 3>4", detail: "1 link of weight 0"},
		{name: "both", in: signed, opts: formats.Options{Unweighted: true, DropNegative: true}, want: "1 2 3 4 5 | 1>2", detail: "1 self-loop"},
		{name: "reversed", in: "1 2\n1 2\n", opts: formats.Options{Reverse: true}, want: "1 2 | 2>1*2"},
		{name: "undirected loop", in: "1 2\n2 2\n", opts: formats.Options{Undirected: true, KeepSelfLoops: true}, want: "1 2 | 1>2 2>1 2>2"},
	})
}

func TestKONECT(t *testing.T) {
	runCases(t, []readCase{
		{name: "repeats", in: "% asym positive\n% 2 1 1\n1 2 1 1133377860\n1 2 1 1133377861\n", want: "1 2 | 1>2*2", detail: "KONECT"},
		{name: "sym", in: "% sym posweighted\n1 2 .5\n", opts: formats.Options{Undirected: true}, want: "1 2 | 1>2*0.5 2>1*0.5"},
		{name: "bip", in: "% bip unweighted\n1 1\n2 1\n", want: "left:1 right:1 left:2 | left:1>right:1 left:2>right:1"},
		{name: "dynamic", in: "% asym dynamic\n1 2 +1 1\n1 2 +1 2\n1 2 -1 3\n2 3 +1 9\n2 3 -1 4\n3 1 -1 5\n3 1 1 5\n", want: "1 2 3 | 2>3 3>1"},
		{name: "dynamic sym", in: "% sym dynamic\n1 2 1\n2 1 -1\n2 3 1\n", want: "1 2 3 | 2>3 3>2"},
		{name: "cut short", in: "% asym unweighted\n% 3 2 2\n1 2\n", want: "1 2 | 1>2", warning: "promises 3 links"},
		{name: "some rows aggregated", in: "% asym positive\n1\t2\n2\t3\n3\t1\n" + strings.Repeat("1\t2\n", 300) + "2 3  4\n", want: "1 2 3 | 1>2*301 2>3*5 3>1"},
		{name: "some rows timed", in: "% asym positive\n1 2 2 1133377860\n2 1\n", want: "1 2 | 1>2*2 2>1", detail: "weights in column 3"},
		{name: "empty weight", in: "% asym positive\n1\t2\t1\t1133377860\n2\t3\t\t1133377861\n", err: "g:3"},
		{name: "lost line feed", in: "% asym positive\n1 2 1 100\n2 3 1 100 3 4 1 200\n", err: "g:3"},
		{name: "one id", in: "% asym unweighted\n1 2\n2 1\n3\n", err: "g:4"},
		{name: "bad event", in: "% asym dynamic\n1 2 5\n", err: "g:2"},
		{name: "as a plain list", in: "% sym unweighted\n1 2\n", opts: formats.Options{Format: formats.EdgeList}, want: "1 2 | 1>2"},
		{name: "forced", in: "1 2\n", opts: formats.Options{Format: formats.KONECT}, err: "starts with"},
	})
}

func TestVertices(t *testing.T) {
	v := formats.Options{Vertices: "v"}
	with := func(vertices string) files { return files{"g": "0 2\n2 1\n", "v": vertices} }
	runCases(t, []readCase{
		{name: "Graphalytics", files: with("9\n0\n1\n2\n"), opts: v, want: "0 1 2 9 | 0>2 2>1", detail: "1 node without arcs"},
		{name: "ids and names", files: with("2 c\n0 a\n1 b\n5 e\n"), opts: v, want: "a b c e | a>c c>b"},
		{name: "names and ids", files: with("a\t0\nb b\t1\nc\t2\n"), opts: v, want: "a b b c | a>c c>b b"},
		{name: "names in order", files: with("a\nb\nc\n"), opts: v, want: "a b c | a>c c>b"},
		{name: "header", files: with("Label,Id\na,0\nb,1\nc,2\n"), opts: v, want: "a b c | a>c c>b"},
		{name: "equal names", files: with("0 a\n1 a\n2 c\n"), opts: v, want: "a a (1) c | a>c c>a (1)", warning: "id added"},
		{name: "more names", files: files{"g": "a.com b.com\n", "v": "c.com\nb.com\n"}, opts: v, want: "a.com b.com c.com | a.com>b.com"},
		{name: "names with blanks", files: files{"g": "from,to\nAl Li,Bo Wu\n", "v": "Al Li\nCy Ng\n"}, opts: v, want: "Al Li Bo Wu Cy Ng | Al Li>Bo Wu"},
		{name: "for a matrix", files: files{"g": "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "v": "x\ny\n"}, opts: v, want: "x y | y>x"},
		{name: "too few", files: with("a\nb\n"), opts: v, err: "2 names without ids"},
		{name: "stray id", files: with("0 a\n1 b\n2.0 c\n"), opts: v, err: `the id "2.0"`},
		{name: "missing", files: with("0 a\n1 b\n"), opts: v, err: `no name for node "2"`},
		{name: "conflict", files: with("0 a\n1 b\n2 c\n1 d\n"), opts: v, err: `both "b" and "d"`},
		{name: "Common Crawl", paths: "cc", detail: "Common Crawl", want: "a.com www.a.com blog.b.co.uk z.org | a.com>blog.b.co.uk www.a.com>a.com", files: files{
			"cc/vertices/part-00000.txt": "0\tcom.a\n1\tcom.a.www\n", "cc/vertices/part-00001.txt": "2\tuk.co.b.blog\n3\torg.z\n",
			"cc/edges/part-00000.txt": "1\t0\n", "cc/edges/part-00001.txt": "0\t2\n", "cc/edges/_SUCCESS": "",
		}},
		{name: "Common Crawl's domains", paths: "d-edges.txt d-vertices.txt", want: "a.com b.org | b.org>a.com",
			files: files{"d-vertices.txt": "0\tcom.a\t12\n1\torg.b\t1\n", "d-edges.txt": "1\t0\n"}},
	})
}

func TestFold(t *testing.T) {
	const links = "from to\nhttp://www.a.co.uk/x https://B.com:8080/y\nblog.a.co.uk b.com.\nhttp://b.com/1 http://b.com/2\n"
	runCases(t, []readCase{
		{name: "host", in: links, opts: formats.Options{Fold: formats.FoldHost}, want: "www.a.co.uk b.com blog.a.co.uk | www.a.co.uk>b.com blog.a.co.uk>b.com"},
		{name: "domain", in: links, opts: formats.Options{Fold: formats.FoldDomain}, want: "a.co.uk b.com | a.co.uk>b.com*2", detail: "1 self-loop"},
		{name: "relative", in: "/a /b\n", opts: formats.Options{Fold: formats.FoldHost}, want: "/a /b | /a>/b", warning: "no host"},
		{name: "numbers", in: "1 2\n", opts: formats.Options{Fold: formats.FoldHost}, err: "Options.Vertices"},
	})
	for name, want := range map[string]string{
		"https://user:pw@x.y.Example.com:443/a?b=http://c.org": "example.com",
		"example.com/go?to=http://c.org":                       "example.com",
		"//cdn.example.com":                                    "example.com",
		"www.example.com:80":                                   "example.com",
		"a.b.blogspot.com":                                     "b.blogspot.com",
		"http://www.Bücher.de/":                                "xn--bcher-kva.de",
		"a_b.Bücher.de":                                        "xn--bcher-kva.de",
		"a.b.c.ck":                                             "b.c.ck",
		"a.www.ck":                                             "www.ck",
		"a.b.unlisted":                                         "b.unlisted",
		"http://192.0.2.7:80/":                                 "192.0.2.7",
		"http://[2001:DB8::a]:80/":                             "2001:db8::a",
		"co.uk":                                                "co.uk",
		"mailto:ann@example.com":                               "mailto:ann@example.com",
		"ann@mail.example.com":                                 "example.com",
	} {
		if got := formats.FoldDomain.Apply(name); got != want || formats.FoldDomain.Apply(got) != want {
			t.Errorf("%s folds to %s, want %s, which must stay as it is", name, got, want)
		}
	}
}
