package formats_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func readFeatures(t *testing.T, table string) (formats.Features, error) {
	names := csr.TextNames([]string{"a.example", "b.example", "c.example"})
	return formats.ReadFeatures(t.Context(), "-", names, formats.ValueOptions{Stdin: strings.NewReader(table), Threads: 1})
}

func TestReadFeatures(t *testing.T) {
	for _, c := range []struct{ table, want, warning string }{
		{"node,age,lang\nc.example,3,en\na.example,NA,de\nb.example,2.5,\n", "[{age [NaN 2.5 3] []} {lang [0 NaN 1] [de en]}]", ""},
		{"age;domain;https\n1,5;a.example;TRUE\n2,5;WWW.b.example;false\n", "[{age [1.5 2.5 NaN] []} {https [1 0 NaN] []}]", ""},
		{`{"host":"b.example","age":7,"lang":"en"}` + "\n" + `{"host":"a.example","age":null,"lang":"en"}`, "[{age [NaN 7 NaN] []} {lang [0 0 NaN] [en]}]", ""},
		{"a.example 1 x\nb.example 2 y\n", "[{column 2 [1 2 NaN] []} {column 3 [0 1 NaN] [x y]}]", ""},
		{",who,rank\n0,a.example,4\n1,c.example,6\n", "[{rank [4 NaN 6] []}]", ""},
		{"node,code\na.example,AS1\nb.example,7\nc.example,AS1\n", "[{code [0 1 0] [AS1 7]}]", ""},
		{"node,visits\na.example,1\u00a0200\nb.example,7\nc.example,3\u00a0400\n", "[{visits [1200 7 3400] []}]", ""},
		{"node,value\na.example,$5\nb.example,1.2K\nc.example,-\n", "[{value [5 1200 NaN] []}]", ""},
		{"node,sum\na.example,999\nb.example,\"-123,456\"\nc.example,\"1,234\"\n", "[{sum [999 -123456 1234] []}]", ""},
		{"node;age\na.example;266\nb.example;1.159\n", "[{age [266 1159 NaN] []}]", ""},
		{"node;age\na.example;266\nb.example;1.159\nz.example;0.5\n", "[{age [266 1.159 NaN] []}]", ""},
		{"node\tx\ty\na.example\t1.159\t0,5\n", "[{x [1159 NaN NaN] []} {y [0.5 NaN NaN] []}]", ""},
		{"node,seen\na.example,02/01/1970\nz.example,13/01/1970\n", "[{seen [86400 NaN NaN] []}]", ""},
		{"node,lang\na.example,En\nb.example,de\nc.example,EN\n", "[{lang [0 1 0] [En de]}]", ""},
		{"node,lang,age\na.example,en,１２\nb.example,ｅｎ,3\nc.example,en.,\n", "[{lang [0 0 0] [en]} {age [12 3 NaN] []}]", ""},
		{"node,size\na.example,1-10\nb.example,11-50\n", "[{size [0 1 NaN] [1-10 11-50]}]", "is taken for categories"},
		{"Source title;Source url;Target url\n\"A;http://a.example;http://c.example\nB; b;http://b.example;http://c.example\n",
			`[{Source title [0 1 NaN] [A B;b]} {Target url [0 0 NaN] [http://c.example]}]`, "stray quote"},
		{"node,age,label\na.example,1,spam\n", "[{age [1 NaN NaN] []}]", "labels go to formats.LabelFiles.Tables"},
		{"node,age\nwww.a.example,1\na.example,2\na.example,3\n", "[{age [2 NaN NaN] []}]", "2 rows for nodes that another row names"},
		{"node,age\na.example,1\nz.example,2\n", "[{age [1 NaN NaN] []}]", `matched no node, such as "z.example"`},
	} {
		got, err := readFeatures(t, c.table)
		warnings := strings.Join(got.Warnings, "\n")
		if err != nil || fmt.Sprint(got.Columns) != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && strings.Contains(warnings, "categories") {
			t.Errorf("%q: got %v, %q, %v; want %s", c.table, got.Columns, warnings, err, c.want)
		}
	}
}

func TestFeaturesThatAreRefused(t *testing.T) {
	wide := "node"
	for i := range 201 {
		wide += fmt.Sprintf(",f%d", i)
	}
	for table, want := range map[string]string{
		"":                        "no node",
		"node\na.example\n":       "at least one other",
		"node,age\nz.example,1\n": "no name",
		"node,age\na.example,266\nb.example,1.159\n":                                 "thousands or for decimals",
		"node;age\na.example;1,5\nb.example;2.5\n":                                   "decimal marks differ",
		"node,seen\na.example,01/02/2024\n":                                          "the day or the month",
		"node,seen\na.example,2024-02-01\nb.example,45000\n":                         "both the date",
		"node,price\na.example,$5\nb.example,€4\n":                                   "2 currencies",
		"node,share\na.example,1%\nb.example,2%\nc.example,error\nc.example,error\n": `but also "error"`,
		"node,age,age\na.example,1,2\n":                                              "two columns",
		"node,age\na.example,1\nb.example,2\nc.example,3 yr\n":                       `holds numbers, but also "3 yr"`,
		wide + "\na.example" + strings.Repeat(",1", 201):                             "more than 200",
	} {
		if _, err := readFeatures(t, table); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want an error with %q", table, err, want)
		}
	}
}

func TestVerbatimFeaturesKeepTheirSpelling(t *testing.T) {
	const table = "node,lang,share,seen\na,En,40%,01/02/2024\nb,EN,7,01/02/2024\nc,En,7.0,soon\n"
	opts := formats.ValueOptions{Stdin: strings.NewReader(table), Verbatim: []string{"lang", "share", "seen"}}
	got, err := formats.ReadFeatures(t.Context(), "-", csr.TextNames([]string{"a", "b", "c"}), opts)
	check(t, err)
	if want := "[{lang [0 1 0] [En EN]} {share [0 1 1] [40% 7]} {seen [0 0 1] [01/02/2024 soon]}]"; fmt.Sprint(got.Columns) != want {
		t.Errorf("got %v, want %s", got.Columns, want)
	}
}

func FuzzFeatures(f *testing.F) {
	f.Add("node,age,lang\nc.example,3,en\na.example,NA,de\nb.example,-inf,7\n")
	f.Add(",id;x\n0,a.example,\"$1,200\",1.2K,01/02/2024\n1,b.example,<10,-,13/02/2024\n")
	f.Add(`{"host":"b.example","age":7,"lang":"en"}`)
	f.Fuzz(func(t *testing.T, table string) {
		got, _ := readFeatures(t, table)
		for _, column := range got.Columns {
			for _, x := range column.Values {
				if math.IsInf(x, 0) || column.Categories != nil && (x < 0 || x >= float64(len(column.Categories))) {
					t.Fatalf("the column %+v has the value %v", column, x)
				}
			}
		}
	})
}
