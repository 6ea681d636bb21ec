package formats_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// withURLs spells out the letters A, B and C as URLs.
var withURLs = strings.NewReplacer("A", "http://a.com/", "B", "http://b.com/1,2", "C", "https://c.com/@@view").Replace

func TestWaysToListTargets(t *testing.T) {
	type link struct {
		Anchor string `parquet:"anchor"`
		Href   string `parquet:"href"`
	}
	type page[T any] struct {
		URL   string `parquet:"url"`
		Links []T    `parquet:"links,list"`
	}
	a, b, c := withURLs("A"), withURLs("B"), withURLs("C")
	structs := parquetOf(t, []page[link]{{a, []link{{`it's "\`, b}, {"", c}}}, {b, []link{{"", c}}}, {c, nil}})
	cases := []readCase{
		{name: "Parquet", in: parquetOf(t, []page[string]{{a, []string{b, c}}, {b, []string{c}}, {c, nil}})},
		{name: "Parquet structs", in: structs},
		{name: "Parquet structs by name", in: structs, opts: columns("url,links")},
		{name: "sources", in: withURLs(`{"url":"A","inlinks":[]}` + "\n" + `{"url":"B","inlinks":["A"]}` + "\n" + `{"url":"C","inlinks":["A","B"]}`), opts: columns("inlinks,url")},
	}
	for name, in := range map[string]string{
		"JSON":            `{"links":["B","C"],"url":"A","count":2}` + "\n" + `{"url":"B","links":["C"]}` + "\n" + `{"url":"C"}`,
		"JSON objects":    `{"url":"A","links":[{"text":"]","url":"B"},{"url":"C"}]}` + "\n" + `{"url":"B","links":["C"]}`,
		"nested":          `{"at":1,"edge":{"from":"A","to":["B","C"]}}` + "\n" + `{"at":2,"edge":{"from":"B","to":"C"}}`,
		"objects as ends": `{"source":{"url":"A"},"target":{"url":"B"}}` + "\n" + `{"source":{"url":"A"},"target":{"url":"C"}}` + "\n" + `{"source":{"url":"B"},"target":{"url":"C"}}`,
		"advertools":      "url,nav_links_url,links_url\nA,A,\"B@@C\"\n\"B\",,C\nC,,\n",
		"Python":          "url,outlinks\nA,\"['B', 'C']\"\n\"B\",['C']\nC,[]\n",
		"Python objects":  "url\tlinks\nA\t[{'url': 'B', 'ok': True}, {'url': 'C'}]\nB\t[{'url': 'C'}]\n",
		"NumPy":           "url,links\nA,\"['B'\n 'C']\"\n\"B\",['C']\n",
		"sets":            "url\tlinks\nA\t{'B', 'C'}\nB\t{'C'}\nC\tset()\n",
		"tuples":          "from\tto\nA\t('B', 'C')\nB\t('C',)\n",
		"R":               "url\tlinks\nA\tc(\"B\", \"C\")\nB\tC\nC\tcharacter(0)\n",
		"Spark":           "from\tto\nA\t[B, C]\nB\t[C]\n",
		"no header":       "A ['B', 'C']\nB ['C']\n",
		"commas":          "from\tto\nA\tB,C\nB\tC\n",
		"bars":            "from\tto\nA\tB | C\nB\tC\n",
		"blanks":          "from\tto\nA\tB C\nB\tC\n",
	} {
		cases = append(cases, readCase{name: name, in: withURLs(in)})
	}
	for i := range cases {
		cases[i].want = withURLs("A B C | A>B A>C B>C")
		if cases[i].name == "nested" {
			cases[i].warning = `column "at"`
		}
	}
	runCases(t, cases)
}

func TestListsAndNames(t *testing.T) {
	const fragments = "http://a.com/ http://b.com/#x http://a.com/y | http://a.com/>http://b.com/#x http://a.com/>http://a.com/y"
	drop := formats.Options{DropNofollow: true}
	runCases(t, []readCase{
		{name: "numbers", in: "1\t2,3\n2\t3\n3\t1,2,4\n", want: "1 2 3 4 | 1>2 1>3 2>3 3>1 3>2 3>4"},
		{name: "hosts", in: "from,to\na.com,b.com|c.com\n", want: "a.com b.com c.com | a.com>b.com a.com>c.com"},
		{name: "names with blanks", in: "node,neighbors\nAl Li,Bo Wu|Cy\nCy,Al Li\n", want: "Al Li Bo Wu Cy | Al Li>Bo Wu Al Li>Cy Cy>Al Li"},
		{name: "URLs without a scheme", in: "from\tto\na.com\thttpbin.org/x,c.com/y\n", want: "a.com httpbin.org/x c.com/y | a.com>httpbin.org/x a.com>c.com/y"},
		{name: "words that are sources", in: "a\tb c\nb\ta\nc\ta\n", want: "a b c | a>b a>c b>a c>a"},
		{name: "cities", in: "New York\tLos Angeles\nLos Angeles\tNew York\nRome\tNew York\n",
			want: "New York Los Angeles Rome | New York>Los Angeles Los Angeles>New York Rome>New York"},
		{name: "no lists", in: "from\tto\n[deleted]\t[::1]\n(1, 2)\tLi, Al\n", want: "[deleted] [::1] (1, 2) Li, Al | [deleted]>[::1] (1, 2)>Li, Al"},
		{name: "URLs in a URL", in: "from\tto\nx\thttp://a.com/http://b.com/?u=http://c,http://d\n",
			want: "x http://a.com/http://b.com/?u=http://c,http://d | x>http://a.com/http://b.com/?u=http://c,http://d"},
		{name: "relative", in: `{"url":"http://a.com/é/p","links":["q%20r.html?x=%#y","../","//b.com","c.com","#top","mailto:x@a.com"]}`, detail: "1 link to no page",
			want: "http://a.com/é/p http://a.com/é/q%20r.html?x=% http://a.com/ http://b.com c.com | http://a.com/é/p>http://a.com/é/q%20r.html?x=% " +
				"http://a.com/é/p>http://a.com/ http://a.com/é/p>http://b.com http://a.com/é/p>c.com"},
		{name: "links to apps", in: `{"url":"http://a.com/","links":["viber://chat?x=1","intent:#x","tel:110","b.com:81/x"]}`, detail: "3 links to no page",
			want: "http://a.com/ b.com:81/x | http://a.com/>b.com:81/x"},
		{name: "fragments in a list", in: `{"url":"http://a.com/","links":["http://b.com/#x","/y#z"]}`, want: fragments},
		{name: "fragments in rows", in: "from,to\nhttp://a.com/,http://b.com/#x\nhttp://a.com/,/y#z\n", want: fragments},
		{name: "one relative", in: "http://a.com/x /y\n", want: "http://a.com/x http://a.com/y | http://a.com/x>http://a.com/y"},
		{name: "parallel flags", in: "url,links_url,links_nofollow,nav_links_nofollow\na,b@@c,True@@False,True\n", opts: drop, want: "a c | a>c"},
		{name: "flags in objects", in: `{"url":"a","links":[{"url":"b","rel":["ugc","x"]},{"url":"c"}]}`, opts: drop, want: "a c | a>c"},
		{name: "parallel weights", in: `{"source":"a","targets":["b","c"],"weights":[2,0.5]}`, want: "a b c | a>b*2 a>c*0.5"},
		{name: "by path", in: `{"a":{"b":{"c":1}},"d":[{"e":2,"f":3},{"e":4,"f":5}]}`, opts: columns("a.b.c,d.e,d.f"), want: "1 2 4 | 1>2*3 1>4*5"},
		{name: "all links before external ones", in: `{"url":"a","external_links":["b"],"links":["b","c"]}`, want: "a b c | a>b a>c"},
		{name: "only external links", in: `{"url":"a","internal_links":4,"external_links":["b"]}`, want: "a b | a>b"},
		{name: "two lists", in: `{"url":"a","internal_links":["c"],"external_links":["b"]}`, err: `Options.Columns = []string{"url", "external_links"}`},
		{name: "ids beside URLs", in: `{"id":1,"url":"http://a.com/","links":[2,3]}`, want: "1 2 3 | 1>2 1>3"},
		{name: "titles beside URLs", in: "id,url,title,links\n1,http://w.org/A,A,B b|C\n2,http://w.org/C,C,A\n", want: "A B b C | A>B b A>C C>A"},
		{name: "files beside ids", in: `{"id":1,"url":"http://a.com/","links":["x.html"]}`, want: "http://a.com/ http://a.com/x.html | http://a.com/>http://a.com/x.html"},
		{name: "flags too few", in: "url,links_url,links_nofollow\na,b@@c@@d,True@@False\n", err: "2 values for 3 links"},
		{name: "cut short", in: "url,links\na,\"['b', 'c\"\n", err: "cut short"},
		{name: "elided", in: "url,links\na,['b' ... 'c']\n", err: "cut short"},
		{name: "object", in: `{"from":"a","to":{"x":1}}`, err: "Options.Columns"},
		{name: "counts of links", in: "url,links\na.com,5\nb.com,7\n", err: "not a graph"},
		{name: "titles of pages", in: `{"url":"http://a.com/","title":"Hi","text":"Some words"}`, err: "Options.Columns"},
		{name: "markup of pages", in: `{"url":"http://a.com/","html":"<a href='http://b.com/'>"}`, err: "Options.Columns"},
		{name: "texts of pages", in: "url,text\nhttp://a.com/,hello there\nhttp://b.com/,more\n", err: "Options.Columns"},
		{name: "a list under an unknown name", in: `{"url":"http://a.com/","lang":"en","anchors":["http://b.com/"]}`, err: "Options.Columns"},
		{name: "dates", in: "2026-01-05,ann\n2026-01-06,bob\n", err: "holds dates"},
		{name: "bars and a tab", in: "2004|a.com|b.com\t3\n2005|b.com|a.com\t1\n", want: "a.com b.com | a.com>b.com*3 b.com>a.com", warning: "column 1"},
		{name: "bars between words", in: "x|a|b\t3\nx|b|a\t1\n", err: "joined by bars"},
	})
}

func TestTablesOfDataFrames(t *testing.T) {
	runCases(t, []readCase{
		{name: "networkx", in: "a b {'weight': 3, 'x': 'y, z'}\nb c {'weight': np.float64(0.5), 'x': 1}\nc a {}\n", want: "a b c | a>b*3 b>c*0.5 c>a"},
		{name: "networkx with commas", in: "1,2,{'x': 1, 'weight': 3}\n", want: "1 2 | 1>2*3"},
		{name: "networkx without weights", in: "a b {'cost': 3}\n", want: "a b | a>b", warning: "'cost'"},
		{name: "pandas' index beside two columns", in: ",0,1\n0,5,6\n1,6,7\n", want: "5 6 7 | 5>6 6>7"},
		{name: "pandas' numbers above float weights", in: "0,1,2\n1,6,0.5\n6,7,3.0\n", want: "1 6 7 | 1>6*0.5 6>7*3", warning: "taken for a header"},
		{name: "pandas' numbers above many fractions", in: "0,1,2\n" + strings.Repeat("1,6,0.5\n", 20), want: "1 6 | 1>6*10", warning: "taken for a header"},
		{name: "pandas' numbers above float ids", in: "0,1\n5,6.0\n6,7.0\n", want: "5 6 7 | 5>6 6>7", warning: "taken for a header"},
		{name: "pandas' numbers or a link", in: "0,1\n5,6\n", want: "0 1 5 6 | 0>1 5>6", warning: "taken for a link"},
		{name: "a first link whose end recurs", in: "0,1\n5,0\n", want: "0 1 5 | 0>1 5>0", warning: "taken for a link"},
		{name: "a first link before node 2", in: "0,1\n2,3\n", want: "0 1 2 3 | 0>1 2>3", warning: "taken for a link"},
		{name: "a first link above a fraction", in: "0,1,2\n1,2,0.5\n", want: "0 1 2 | 0>1*2 1>2*0.5", warning: "taken for a link"},
		{name: "a first link that is not CSV", in: "0 1\n5 0\n", want: "0 1 5 | 0>1 5>0"},
		{name: "a first link by choice", in: "0,1\n5,0\n", opts: formats.Options{Header: formats.NoHeader}, want: "0 1 5 | 0>1 5>0"},
		{name: "links that equal pandas' header", in: "0,1\n0,1\n5,0\n0,1\n", opts: formats.Options{Header: formats.HasHeader}, want: "0 1 5 | 0>1*2 5>0"},
		{name: "pandas' header again among words", in: "0,1\na,b\n0,1\nb,c\n", opts: formats.Options{Header: formats.HasHeader}, want: "a b c | a>b b>c", warning: "repeats the header"},
		{
			name: "pandas' header in every part", in: files{"part-0": "0,1\n0,1\n", "part-1": "0,1\n" + strings.Repeat("5,0\n", 50)}.zipped(),
			opts: formats.Options{Header: formats.HasHeader}, want: "0 1 5 | 0>1 5>0*50",
		},
		{name: "pandas' index", in: ",0,1,2\n0,11,12,5\n1,12,13,1\n", want: "11 12 13 | 11>12*5 12>13"},
		{name: "R", in: "\"\",\"V1\",\"V2\"\n\"1\",1e+05,7\n\"2\",7,100000\n", want: "7 100000 | 7>100000 100000>7"},
		{name: "NumPy", in: "1.000000000000000000e+00 1.200000000000000000e+01\n", want: "1 12 | 1>12"},
		{name: "decimal commas", in: "from;to\n1;2,0\n2,00;3,0\n", want: "1 2 3 | 1>2 2>3"},
		{name: "versions", in: "from,to\n1.1,1.10\n2,2.0\n", want: "1.1 1.10 2 2.0 | 1.1>1.10 2>2.0", warning: "read as names"},
		{name: "rounded id", in: "from,to\n1,1.2345678901234568e+18\n", err: "lost digits"},
		{name: "types", in: "from,to,weight,relation\na,b,1,blocks\n", want: "a b | a>b", warning: `"relation"`},
		{name: "times after weights", in: "1 2 3 1289241911\n", want: "1 2 | 1>2*3", warning: "column 4"},
		{name: "Spark", want: "1 2 3 | 1>2 2>3", files: files{
			"g/part-00000-dd242b93-4615-42ca-8f32-846f48f657ba-c000.csv": "", "g/_SUCCESS": "",
			"g/part-00002-dd242b93-4615-42ca-8f32-846f48f657ba-c000.csv": "1,2\n", "g/part-00005-dd242b93-4615-42ca-8f32-846f48f657ba-c000.csv": "2,3\n",
		}},
		{name: "Hadoop writes every part", err: "lacks a part", files: files{"g/part-00000": "1,2\n", "g/part-00002": "2,3\n", "g/_SUCCESS": ""}},
		{name: "Majestic", in: "Target URL,Source URL,FlagOldCrawl\nhttp://a,http://b,+\nhttp://a,http://c,\n", opts: formats.Options{DropNofollow: true}, want: "http://c http://a | http://c>http://a"},
		{name: "Moz", in: "URL,Origin,Target URL,Only rel=nofollow\nb,External,a,Yes\nc,External,a,No\n", opts: formats.Options{DropNofollow: true}, want: "c a | c>a"},
		{name: "private suffix in a private suffix", in: "a.com x.s3.dualstack.us-east-1.amazonaws.com\n", opts: formats.Options{Fold: formats.FoldICANN}, want: "a.com amazonaws.com | a.com>amazonaws.com"},
	})
}

func TestAdjacencyLists(t *testing.T) {
	runCases(t, []readCase{
		{name: "words", in: "a b c\nb c a\nc a\n", want: "a b c | a>b a>c b>a b>c c>a", detail: "adjacency list"},
		{name: "numbers", in: "1 2 3 4\n2 3 4\n3\n", want: "1 2 3 4 | 1>2 1>3 1>4 2>3 2>4"},
		{name: "commas", in: "1,2,3,4\n2,3,4\n3\n", want: "1 2 3 4 | 1>2 1>3 1>4 2>3 2>4"},
		{name: "colons", in: "1: 2, 3, 4\n2: 3, 4\n3:\n", want: "1 2 3 4 | 1>2 1>3 1>4 2>3 2>4"},
		{name: "networkx", in: "#x.py\n# GMT Thu Jan  1\n# \n5\n1 2 3\n", want: "1 2 3 5 | 1>2 1>3"},
		{name: "by name", files: files{"g.adjlist": "1 2 3\n"}, paths: "g.adjlist", want: "1 2 3 | 1>2 1>3"},
		{name: "by flag", in: "1 2 3\n", opts: formats.Options{Format: formats.AdjacencyList}, want: "1 2 3 | 1>2 1>3"},
		{name: "or weights", in: "1 2 3\n2 3\n3 1\n", err: "Options.Format = AdjacencyList"},
		{name: "equal lengths", in: "a b c\nb c a\nc a b\n", err: "Options.Format = AdjacencyList"},
	})
}

// A list in JSON, in a cell and in Parquet must give what a row for each link does.
func TestListsAgreeWithRows(t *testing.T) {
	type page struct {
		URL   string   `parquet:"url" json:"url"`
		Links []string `parquet:"links,list" json:"links"`
	}
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune(`ab'"\,[]{}:é😀 @|`)
	name := func() string {
		return fmt.Sprintf("n%c%cn", letters[random.IntN(len(letters))], letters[random.IntN(len(letters))])
	}
	quoted := func(field string) string { return `"` + strings.ReplaceAll(field, `"`, `""`) + `"` }
	var pages []page
	rows, cells, lines := "from,to\n", "url,links\n", ""
	for range 300 {
		p := page{URL: name()}
		for range 1 + random.IntN(4) {
			p.Links = append(p.Links, name())
			rows += quoted(p.URL) + "," + quoted(p.Links[len(p.Links)-1]) + "\n"
		}
		list, _ := json.Marshal(p.Links)
		line, _ := json.Marshal(p)
		pages, cells, lines = append(pages, p), cells+quoted(p.URL)+","+quoted(string(list))+"\n", lines+string(line)+"\n"
	}
	want, err := readText(t, rows, formats.Options{})
	check(t, err)
	for format, in := range map[string]string{"CSV": cells, "JSON Lines": lines, "Parquet": parquetOf(t, pages)} {
		got, err := readText(t, in, formats.Options{})
		check(t, err)
		if show(got) != show(want) {
			t.Errorf("%s gives another graph than a row for each link", format)
		}
	}
}

// The counts are those of Python's json and urllib.parse, for links between different hosts.
func TestAdvertoolsCrawl(t *testing.T) {
	for drop, want := range map[bool]float64{false: 369, true: 365} {
		opts := formats.Options{Fold: formats.FoldHost, DropNofollow: drop}
		g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "crawler/advertools-crawlytics.jl.gz")}, opts)
		check(t, err)
		links := 0.0
		for i := range g.Arcs() {
			links += g.Out().Weight(i)
		}
		if g.Arcs() != 78 || links != want {
			t.Errorf("%d arcs of %v links, want 78 of %v", g.Arcs(), links, want)
		}
	}
}

func FuzzLinkLists(f *testing.F) {
	fuzzReader(f, formats.Auto, `{"url":"http://a/","links":[{"url":"../b","rel":["ugc"]},null,"c"],"x":{"y":[[1]]}}`,
		"url,links_url,links_nofollow\nhttp://a,/b@@http://c,True@@False\n", "url\tlinks\na\t[u'b\\xe9', {'url': 'c'}]\nb\tc(\"a\")\n",
		"a b {'weight': np.int64(3)}\nb c {}\n", "1 2 3 4\n2: 3, 4\n3\n", ",0,1\n0,1.0,1e+05\n", "1|a.com|b.com\t3\n")
}
