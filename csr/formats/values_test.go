package formats_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

var hosts = csr.TextNames([]string{"a.com", "www.b.org", "New York", "site"})

func TestReadValues(t *testing.T) {
	const clean = "[1 0 NaN NaN] []"
	kind := func(k formats.Kind) formats.ValueOptions { return formats.ValueOptions{Kind: k} }
	for _, c := range []struct {
		name, in           string
		opts               formats.ValueOptions
		want, warning, err string
	}{
		{name: "numbers", in: "a.com,1\nwww.b.org,0\n", want: clean},
		{name: "words", in: "Domain;Label\r\na.com;SPAM.\r\n\r\nwww.b.org;non-spam\r\n", want: clean},
		{name: "blanks", in: "a.com  fake\nwww.b.org\ttrusted\n", want: clean},
		{name: "UTF-16", in: utf16("a.com\tbad\nwww.b.org\tham", unicode.LittleEndian, unicode.UseBOM), want: clean},
		{name: "unknown header", in: "who,verdict\na.com,bad\nwww.b.org,good\n", want: clean},
		{name: "other order", in: "label,id,host\n1,7,a.com\n0,8,www.b.org\n", want: clean},
		{name: "label first", in: "spam,a.com\ngood,www.b.org\n", want: clean},
		{name: "title", in: "Our labels\nnode,label\na.com,1\nwww.b.org,0\n", want: clean, warning: "title"},
		{name: "repeated", in: "a.com,1\nwww.b.org,0\na.com,spam\n", want: clean},
		{name: "undecided", in: "a.com,1\nwww.b.org,0\nsite,undecided\nNew York,\n", want: clean, warning: "2 rows"},
		{name: "unmatched", in: "x.com,1\na.com,1\nwww.b.org,0\n", want: clean, warning: `1 name in v matched no node, such as "x.com"`},
		{name: "case and www", in: "WWW.A.com,1\nb.org,0\n", want: clean, warning: "2 names"},
		{name: "exact name wins", in: "www.a.com,0\na.com,1\nwww.b.org,0\n", want: clean, warning: "www."},
		{name: "folded", in: "https://a.com/x,1\nhttp://www.b.org,0\n", opts: formats.ValueOptions{Fold: formats.FoldHost}, want: clean},
		{name: "hosts as URLs", in: "http://a.com spam\nhttps://b.org/ normal\nhttp://a.com/page normal\n", want: clean, warning: "http://"},
		{name: "WEBSPAM 2006", in: "a.com j1:S,j2:S 1.00000 spam\nwww.b.org j1:N,j2:B 0.25000 normal\n", want: clean},
		{name: "WEBSPAM 2007", in: "4 spam 1.000000 j1:S,j2:S\n5 nonspam 0.250000 j1:N,j2:B\n", opts: formats.ValueOptions{Vertices: "hostnames"}, want: clean},
		{name: "node called like a column", in: "a.com,1\nsite,spam\n", want: "[1 NaN NaN 1] []"},
		{name: "decimal comma", in: "a.com 0,5\nsite 0,25\n", want: "[0.5 NaN NaN 0.25] []"},
		{name: "confidence", in: "a.com,1,0.5\nsite,0,\n", want: "[1 NaN NaN 0] [0.5 1 1 1]"},
		{name: "named confidence", in: "node,confidence,label\na.com,2,1\n", want: "[1 NaN NaN NaN] [2 1 1 1]"},
		{name: "probabilities", in: "node,score,label\na.com,0.75,good\n", opts: kind(formats.Probabilities), want: "[0.75 NaN NaN NaN] []"},
		{name: "scores", in: "node,x,y\na.com,7,-3\n", opts: formats.ValueOptions{Kind: formats.Scores, Column: "y"}, want: "[-3 NaN NaN NaN] []"},
		{name: "list", in: "# ours\nNew York\n", opts: kind(formats.List), want: "[NaN NaN 1 NaN] []"},
		{name: "list with header", in: "domain\nsite\na.com\n", opts: kind(formats.List), want: "[1 NaN NaN 1] []"},
		{name: "disavow", in: "domain:a.com\n", opts: kind(formats.List), want: "[1 NaN NaN NaN] []"},
		{name: "labels as a list", in: "a.com,spam\nsite,good\n", opts: kind(formats.List), err: "LabelFiles.Tables"},

		{name: "conflict", in: "a.com,1\nsite,1\na.com,0\n", err: `v:3: node "a.com"`},
		{name: "none matches", in: "x.com,1\ny.com,0\n", err: `it has "x.com", "y.com"`},
		{name: "empty", in: "", err: "gives no node"},
		{name: "only a header", in: "node,label\n", err: "gives no node"},
		{name: "out of range", in: "a.com,1\nsite,-1\n", err: `v:2: "-1"`},
		{name: "infinity", in: "a.com,Inf\n", err: `v:1: "Inf"`},
		{name: "unknown word", in: "a.com,maybe\nsite,1\n", err: `v:1: "maybe"`},
		{name: "negated word", in: "a.com,!spam\nsite,1\n", err: `v:1: "!spam"`},
		{name: "no value", in: "a.com,1\nwww.b.org,1\nsite\n", err: "v:3"},
		{name: "bare decimal comma", in: "node,label\na.com,0,5\n", err: "v:2"},
		{name: "negative confidence", in: "a.com,1,-1\n", err: "confidence"},
		{name: "one means good", in: "domain,is_reliable\na.com,1\n", err: "seems to mean good"},
		{name: "several columns", in: "node,x,y\na.com,1,0\n", err: "not clear"},
		{name: "a lone list has its own option", in: "a.com,spam\nsite,good\n", opts: kind(formats.List), err: `formats.ValueOptions.Column = "1"`},
		{name: "list as labels", in: "a.com\nsite\n", err: "LabelFiles.Spam"},
	} {
		t.Run(c.name, func(t *testing.T) {
			files{"v": c.in, "hostnames": "4 a.com\n5 www.b.org\n"}.enter(t)
			v, err := formats.ReadValues(t.Context(), "v", hosts, c.opts)
			if c.err != "" {
				wantError(t, err, c.err)
				return
			}
			check(t, err)
			if got := fmt.Sprint(v.Value, v.Confidence); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantWarning(t, v.Warnings, c.warning)
		})
	}
}

// awkward are names that some layout has to quote, escape or guard.
var awkward = []string{
	"#tag", "%", "=1+1", "'=1", "-5", "a\tb", "a,b;c", `say "hi"`, `"`, "two\nlines", "cr\r\nlf", " padded ", "007", "7",
	"é", `back\slash`, "{", "node", "from", "null", "\u00a0nbsp\u00a0", "\x00",
}

var tableFiles = []string{"t.tsv", "t.csv", "t.jsonl", "t.parquet", "t.tsv.gz", "t.csv.zst", "t.jsonl.gz", "t.parquet.zst"}

func TestAnIDFindsItsOwnNodeWhenNamesRepeat(t *testing.T) {
	dir := t.TempDir()
	opts := formats.ValueOptions{Vertices: writeFile(t, dir, "names", "3 a.com\n17 a.com\n")}
	values, err := formats.ReadValues(t.Context(), writeFile(t, dir, "v", "17,good\n"), csr.TextNames([]string{"a.com", "a.com (17)"}), opts)
	check(t, err)
	if got := fmt.Sprint(values.Value); got != "[NaN 0]" {
		t.Errorf("got %s, want [NaN 0]", got)
	}
}

func TestWrittenScoresReadBack(t *testing.T) {
	files{}.enter(t)
	names, scores := csr.TextNames(awkward), make([]float64, len(awkward))
	for u := range scores {
		scores[u] = math.Pow(-7.1, float64(5*u-50))
	}
	scores[3] = math.NaN()
	written := table.Table{Len: len(scores), Columns: []table.Column{
		table.Names("node", names), table.Text("reason", func(dst []byte, u int) []byte { return append(dst, awkward[u]...) }), table.Floats("score", scores),
	}}
	for _, path := range tableFiles {
		check(t, table.WriteFile(t.Context(), path, written, table.Options{}))
		v, err := formats.ReadValues(t.Context(), path, names, formats.ValueOptions{Kind: formats.Scores})
		if err != nil || fmt.Sprint(v.Value) != fmt.Sprint(scores) {
			t.Errorf("%s gives %v, %v; want %v", path, v.Value, err, scores)
		}
	}
}

func TestWrittenListsReadBack(t *testing.T) {
	files{}.enter(t)
	for _, list := range [][]string{awkward, {"New York", "Los Angeles", "San Jose"}, {"5", "3", "9"}} {
		names := csr.TextNames(list)
		matrix := fmt.Sprintf("%%%%MatrixMarket matrix coordinate pattern general\n%d %[1]d 0\n", len(list))
		for _, path := range tableFiles {
			check(t, table.WriteFile(t.Context(), path, table.Table{Len: len(list), Columns: []table.Column{table.Names("name", names)}}, table.Options{}))
			v, err := formats.ReadValues(t.Context(), path, names, formats.ValueOptions{Kind: formats.List})
			if err != nil || int(v.Matched) != len(list) || v.Warnings != nil {
				t.Errorf("%s as a list matches %d of %q; %v %v", path, v.Matched, list, v.Warnings, err)
			}
			g, err := readText(t, matrix, formats.Options{Vertices: path})
			check(t, err)
			for _, name := range list {
				if _, ok := g.Names().Lookup(name); !ok || g.Nodes() != len(list) {
					t.Errorf("%s as vertices gives %s", path, show(g))
				}
			}
		}
	}
}

func TestWrittenNamesReadBack(t *testing.T) {
	files{}.enter(t)
	next := func(dst []byte, u int) []byte { return append(dst, awkward[u+1]...) }
	written := table.Table{Len: len(awkward) - 1, Columns: []table.Column{table.Names("from", csr.TextNames(awkward)), table.Text("to", next)}}
	for _, path := range tableFiles {
		check(t, table.WriteFile(t.Context(), path, written, table.Options{}))
		g, report, err := formats.Read(t.Context(), []string{path}, formats.Options{})
		check(t, err)
		var names []string
		for u := range uint32(g.Nodes()) {
			names = append(names, g.Names().Name(u))
		}
		if !slices.Equal(names, awkward) || int(g.Arcs()) != written.Len || report.Warnings != nil {
			t.Errorf("%s gives %q and %d arcs; %v", path, names, g.Arcs(), report.Warnings)
		}
	}
}
