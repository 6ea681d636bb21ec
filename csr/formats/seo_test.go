package formats_test

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func TestSEOExports(t *testing.T) {
	const (
		frog = "Type,Source,Destination,Follow,Target\nHyperlink,a,b,true,_blank\nImage,a,i,true,\nAHREF,b,c,false,\n"
		refs = "#\tReferring Page URL\tLink URL\tType\n1\ta\tb\tDofollow\n2\tb\tc\tNofollow, Image\n"
		rush = "Page ascore,Source title,Source url,Target url,Nofollow\n5,A,a,b,false\n7,B,b,c,TRUE\n"
	)
	for name, in := range map[string]string{"Screaming Frog": frog, "Ahrefs": refs, "Semrush": rush} {
		runCases(t, []readCase{
			{name: name, in: in, want: "a b c | a>b b>c", detail: "1 nofollow link kept"},
			{name: name + " without nofollow", in: in, opts: formats.Options{DropNofollow: true}, want: "a b | a>b"},
		})
	}
	runCases(t, []readCase{{name: "unmarked", in: "1 2\n", opts: formats.Options{DropNofollow: true}, err: "no column that marks"}})
}

// urls spells <a> as the URL of the host a.
var urls = strings.NewReplacer("<", "https://", ">", "/")

var byHost = formats.Options{Fold: formats.FoldHost}

func TestMarksOfEachTool(t *testing.T) {
	// In each export, only the link from a passes weight.
	for name, c := range map[string]struct{ in, kept string }{
		"Ahrefs": {"Referring page title,Referring page URL,Target URL,Type,Nofollow,UGC,Sponsored,Lost status,Lost\n" +
			"A,<a>,<z>,text,false,false,false,,\nB,<b>,<z>,text,false,true,false,,\nC,<c>,<z>,image,false,false,false,Link removed,2024-03-01\n",
			"1 UGC link, 1 lost link kept"},
		"Ahrefs' API":  {"url_from,url_to,is_dofollow,is_sponsored\n<a>,<z>,true,false\n<b>,<z>,false,false\n<c>,<z>,false,true\n", "1 nofollow link, 1 sponsored link kept"},
		"Ahrefs, Is":   {"Referring page URL,Target URL,Is nofollow\n<a>,<z>,FALSE\n<b>,<z>,TRUE\n<c>,<z>,TRUE\n", "2 nofollow links"},
		"Ahrefs, old":  {"Referring Page URL,Link URL,Type,Backlink Status,Day Lost\n<a>,<z>,Dofollow,,\n<b>,<z>,Dofollow,Removed,\n<c>,<z>,Dofollow,,1/2/2020\n", "2 lost links"},
		"Semrush":      {"Source url,Target url,Nofollow,Ugc,New link,Lost link\n<a>,<z>,false,false,true,false\n<b>,<z>,false,true,false,false\n<c>,<z>,false,false,false,true\n", "1 lost link"},
		"Majestic":     {"Target URL,Source URL,Flag No Follow,Flag Deleted,Flag Mention\n<z>,<a>,,,\n<z>,<b>,+,,\n<z>,<c>,0,1,0\n<z>,<d>,0,0,1\n", "1 row of other types"},
		"Moz":          {"URL,Title,Spam Score,Target URL,Link Type,Link State,Date Lost\n<a>,A,1,<z>,follow,active,\n<b>,B,9,<z>,nofollow,active,\n<c>,C,2,<z>,follow,lost,2024-01-01\n", "1 lost link"},
		"by rel":       {"Source,Destination,Rel\n<a>,<z>,noopener\n<b>,<z>,ugc noopener\n<c>,<z>,Sponsored\n", "1 UGC link, 1 sponsored link"},
		"German Excel": {"Quell-URL;Ziel-URL;Nofollow\n<a>;<z>;FALSCH\n<b>;<z>;WAHR\n<c>;<z>;WAHR\n", "2 nofollow links"},
	} {
		runCases(t, []readCase{
			{name: name, in: urls.Replace(c.in), opts: byHost, want: "a z b c | a>z b>z c>z", detail: c.kept},
			{name: name + " dropped", in: urls.Replace(c.in), opts: formats.Options{Fold: formats.FoldHost, DropNofollow: true}, want: "a z | a>z"},
		})
	}
	runCases(t, []readCase{{name: "not of links", in: "from,to,deleted\n1,2,true\n", opts: formats.Options{DropNofollow: true}, err: "no column that marks"}})
}

func TestScreamingFrogInOtherLanguages(t *testing.T) {
	for _, c := range []struct{ header, link, image, warning string }{
		{"Type,Source,Destination,Suivre,Cible", "Hyperlien", "Image", ""},
		{"Typ,Quelle,Ziel,Folgen,Ziel", "Hyperlink", "Bild", ""},
		{"Tipo,Fuente,Destino,Seguir,Objetivo", "Hipervínculo", "Imagen", ""},
		{"Tipo,Fonte,Destinazione,Segui,Target", "Collegamento ipertestuale", "Immagine", ""},
		{"Type,From,To,Follow,Target", "Hyperlink", "Image", ""},
		{"Type,Source,Destination,Follow,Target", "Hyperkobling", "Bilde", "no word for a hyperlink"},
	} {
		in := urls.Replace(fmt.Sprintf("%s\n%s,<a>,<b>,true,_blank\n%[2]s,<a>,<c>,false,\n%s,<a>,<i>,true,\nCSS,<a>,<s>,true,\n", c.header, c.link, c.image))
		runCases(t, []readCase{{
			name: c.link, in: in, opts: formats.Options{Fold: formats.FoldHost, DropNofollow: true}, want: "a b | a>b", detail: "2 rows of other types", warning: c.warning,
		}})
	}
}

func TestUnquotedExports(t *testing.T) {
	const header = "source_url;source_title;target_url;anchor;nofollow;note\n"
	for name, rows := range map[string]string{
		"quotes on two lines":   "<a>;\"Open;<z>;x;false;\n<b>;B;<z>;x;true;\n<c>;A 27\";<z>;x;false;\n",
		"quote never closed":    "<a>;\"Open;<z>;x;false;\n<b>;B;<z>;x;true;\n<c>;C;<z>;x;false;\n",
		"quote in the last row": "<a>;A;<z>;x;false;\n<b>;B;<z>;x;true;\n<c>;C;<z>;\"x;false;\n",
		"quotes on one line":    "<a>;\"Open;<z>;27\";false;\n<b>;B;<z>;x;true;\n<c>;C;<z>;x;false;\n",
		"separator in a title":  "<a>;A; and; more;<z>;x;false;\n<b>;B;b;<z>;<y>;true;\n<c>;C;<z>;x;false;\n",
		"in an anchor":          "<a>;A;<z>;x;1;false;\n<b>;B;<z>;<y>;y;true;\n<c>;C;<z>;x;false;\n",
	} {
		runCases(t, []readCase{{
			name: name, in: urls.Replace(header + rows), opts: formats.Options{Fold: formats.FoldHost, DropNofollow: true}, want: "a z c | a>z c>z", warning: "stray quote or separator",
		}})
	}
	runCases(t, []readCase{
		{name: "separator in a URL", in: urls.Replace("source_url;target_url;anchor\n<a>p;id=1;<z>;x\n"), want: "https://a/p;id=1 https://z/ | https://a/p;id=1>https://z/", warning: "stray"},
		{name: "no free text", in: urls.Replace("from,to\n<a>,<z>\n<b>,<z>,<y>\n"), err: "g:3"},
		{name: "not of URLs", in: "from,to,note\na,b,\"x\nb,c,y\nc,d,27\"\n", want: "a b | a>b", warning: "spans lines that look like rows"},
	})
}

// The rows must survive whatever stands in titles and anchors, quoted or not, and wherever the blocks end.
func TestFreeTextLosesNoLink(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := func(pieces ...string) (text string) {
		for range random.IntN(4) {
			text += pieces[random.IntN(len(pieces))]
		}
		return text + strings.Repeat("x", random.IntN(2)*150)
	}
	const rows = 6000 // more than two blocks
	var quoted, unquoted strings.Builder
	w := csv.NewWriter(&quoted)
	w.Comma = ';'
	header := []string{"score", "title", "source_url", "target_url", "anchor", "nofollow", "first", "last"}
	check(t, w.Write(header))
	unquoted.WriteString(strings.Join(header, ";") + "\n")
	for i := range rows {
		row := func(pieces ...string) []string {
			return []string{"1", words(pieces...), fmt.Sprintf("https://s%d/", i), "https://z/", words(pieces...), fmt.Sprint(i%2 == 0), "1", "2"}
		}
		check(t, w.Write(row(`"`, ";", "a b", "\n", "https://y/")))
		unquoted.WriteString(strings.Join(row(`"`, ";", "a b"), ";") + "\n")
	}
	w.Flush()
	for _, in := range []string{quoted.String(), unquoted.String()} {
		g, err := readText(t, in, formats.Options{DropNofollow: true, Threads: 2})
		check(t, err)
		if z, _ := g.Names().Lookup("https://z/"); g.Nodes() != rows/2+1 || len(g.Reverse().Out().Row(z)) != rows/2 {
			t.Errorf("%d nodes and %d arcs, want %d arcs into one node", g.Nodes(), g.Arcs(), rows/2)
		}
	}
}

func TestTablesWithoutATarget(t *testing.T) {
	for name, in := range map[string]string{
		"latest links":      "Linking page,Last crawled\n<a.com>,2024-01-05\n<b.com>,N/A\n<c.com>,2024-01-06\n",
		"in German":         "Verweisende Seite,Zuletzt gecrawlt\n<a.com>,05.01.24\n<b.com>,06.01.24\n",
		"without a header":  "<a.com>,\"Jan 5, 2024\"\n<b.com>,\"Jan 6, 2024\"\n",
		"top linking sites": "Site,Linking pages,Target pages\na.com,12,3\nb.com,7,1\n",
		"top target pages":  "Target page,Incoming links,Linking sites\n<z.com>,12,3\n",
		"sample links":      "Linking page\n<a.com>\n<b.com>\n",
		"anchors only":      "Source url,Anchor\n<a.com>,shop\n<b.com>,here\n",
	} {
		runCases(t, []readCase{{name: name, in: urls.Replace(in), err: "no column for what they link to"}})
	}
	runCases(t, []readCase{
		{name: "chosen columns", in: "site,group\na.com,1\n", opts: columns("site,group"), want: "a.com 1 | a.com>1"},
		{name: "sites and ids", in: "site,owner_id\na.com,1\nb.com,1\n", want: "a.com 1 b.com | a.com>1 b.com>1", warning: "header"},
	})
}

func TestMissingEnds(t *testing.T) {
	drop, keep := formats.Options{MissingEnds: formats.DropMissing}, formats.Options{MissingEnds: formats.KeepMissing}
	const sites, countries = "from,to,links\na.com,b.com,2\nNA,b.com,NA\nc.com,,1\nc.com,nan,1\n", "from,to\nZA,NA\nBW,ZA\n"
	runCases(t, []readCase{
		{name: "among sites", in: sites, want: "a.com b.com | a.com>b.com*2", warning: `skipped 3 rows without a source or a target, such as "NA,b.com,NA" at g:3`},
		{name: "dropped", in: sites, opts: drop, want: "a.com b.com | a.com>b.com*2", detail: "3 rows without"},
		{name: "kept", in: "from,to\na.com,NA\n", opts: keep, want: "a.com NA | a.com>NA"},
		{name: "refused", in: "from,to\na.com,\n", opts: keep, err: "Options.MissingEnds = DropMissing"},
		{name: "among numbers", in: "2 1\n\\N 2\n", want: "1 2 | 2>1", warning: "skipped 1 row"},
		{name: "error cells", in: "n,from,to\n#N/A,a.com,b.com\n2,#REF!,b.com\n", want: "a.com b.com | a.com>b.com", warning: "skipped 1 row"},
		{name: "among words", in: countries, want: "ZA NA BW | ZA>NA BW>ZA", warning: "Options.MissingEnds = DropMissing"},
		{name: "dropped among words", in: countries, opts: drop, want: "BW ZA | BW>ZA"},
		{name: "no header", in: "1,2\n2,\n", err: "Options.MissingEnds = DropMissing"},
		{name: "row cut short", in: "from,to\n1,2\n2", err: "g:3"},
		{name: "JSON", in: "{\"from\":1,\"to\":2}\n{\"from\":1,\"to\":null}\n", want: "1 2 | 1>2", warning: "skipped 1 row"},
	})
}
