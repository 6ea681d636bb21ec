package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// This file finds the columns that hold the two ends of a link, and the rows that lack one.

// endNames are the keys of a header for the two ends of a link, the surest pair first.
var endNames = func() [][2]string {
	pairs := [][2]string{{"referringpageurl", "targeturl"}, {"referringpageurl", "linkurl"}}
	for _, noun := range []string{"", "url", "id", "nodeid", "node", "vertex", "domain", "host", "page", "site", "name"} {
		// Screaming Frog has both Destination and Target, the HTML attribute.
		for _, p := range [][2]string{
			{"from", "to"}, {"source", "destination"}, {"source", "target"}, {"source", "dest"},
			{"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"origin", "destination"},
		} {
			pairs = append(pairs, [2]string{p[0] + noun, p[1] + noun}, [2]string{noun + p[0], noun + p[1]})
		}
	}
	return append(pairs, [2]string{"node1", "node2"}, [2]string{"id1", "id2"})
}()

// otherEndNames count only where a header has no pair of endNames, and only if it
// has a source and a target of the same row here.
var otherEndNames = []struct{ sources, targets string }{
	{ // Moz, Majestic, Sitebulb, SE Ranking and others
		"sourceurl referringurl referringpage referrerurl linkingpage linkingurl backlink backlinkurl referringdomain linkingdomain url",
		"targeturl destinationurl targetpage linkedpage landingpage targetdomain",
	},
	{"source", "endpoint"}, // Katana
	{"quelle quellurl quellseite urlderquelle von urlderverweisendenseite verweisendeseite", "ziel zielurl zielseite nach"},
	{
		"source urlsource pagesource origine urldelapageréférente urldelapagederéférence pageréférente de",
		"urlcible pagecible urldedestination cible vers",
	},
	{
		"fuente origen desde urldeorigen urlorigen urlfuente urldelapáginadereferencia fonte origem urldeorigem urldapáginadereferência de",
		"destino hasta urldedestino urldestino urlobjetivo urlalvo para",
	},
	{"fonte sorgente origine urldiorigine urlsorgente urldellapaginadiriferimento", "destinazione urldidestinazione urltarget"},
	{"bron bronurl van", "bestemming doel doelurl naar"},
	{"źródło urlźródłowy", "cel urldocelowy"},
	{"источник откуда urlисточника", "назначение цель куда целевойurl"},
	{"リンク元 リンク元url ソース ソースurl 参照元ページurl", "リンク先 リンク先url 宛先 ターゲットurl"},
}

// findEnds returns the columns that a header names as the ends of a link.
func findEnds(header []string) (from, to int, ok bool) {
	keys := text.Keys(header)
	for _, pair := range endNames {
		from, to = slices.Index(keys, pair[0]), slices.Index(keys, pair[1])
		if from != none && to != none {
			return from, to, true
		}
	}
	from, to = findEnd(keys, 0), findEnd(keys, 1)
	// In Moz's exports, Origin says whether a link is external.
	if from != none && to != none && keys[from] != "origin" {
		return from, to, true
	}
	for _, names := range otherEndNames {
		if source, target := findKey(keys, names.sources), findKey(keys, names.targets); source != none && target != none {
			return source, target, true
		}
	}
	return from, to, from != none && to != none
}

// findNestedEnds returns the ends among the keys of one object, such as edge.from and edge.to.
func findNestedEnds(header []string) (from, to int, ok bool) {
	seen := map[string]bool{}
	for _, name := range header {
		parent := name[:strings.LastIndexByte(name, '.')+1]
		if parent == "" || seen[parent] {
			continue
		}
		seen[parent] = true
		inner := make([]string, len(header))
		for column, other := range header {
			if key, below := strings.CutPrefix(other, parent); below {
				inner[column] = key
			}
		}
		from, to, ok = findEnds(inner)
		if ok {
			return from, to, true
		}
	}
	return none, none, false
}

func findEnd(keys []string, side int) int {
	return slices.IndexFunc(keys, func(key string) bool {
		return slices.ContainsFunc(endNames, func(pair [2]string) bool { return pair[side] == key })
	})
}

// findKey returns the column of the first of some words, separated by blanks, that is among the keys.
func findKey(keys []string, words string) int {
	for word := range strings.FieldsSeq(words) {
		if column := slices.Index(keys, word); column != none {
			return column
		}
	}
	return none
}

var looksLikeDate = lazyregexp.New(`^(\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{2,4}|\d{4}[-/.]\d\d?[-/.]\d|\d\d?\.? \pL+\.? \d{4}|\pL+\.? \d\d?, \d{4})($|[ T])`)

// pageTextKeys name the columns that hold what a page says, and so no node.
const pageTextKeys = "title text html body content markdown description"

// checkHasTarget refuses a table with one column of sites and none that they could
// link to, such as the exports of Google Search Console.
func checkHasTarget(t *text.Table) error {
	if _, _, known := findEnds(t.Header); known || len(t.Sample) == 0 {
		return nil
	}
	if _, _, listed := findPageEnds(t); listed {
		return nil
	}
	header, from := t.Header, 0
	if header == nil && len(t.Sample) > 1 && !slices.ContainsFunc(t.Sample[0].Fields, hostname.IsSite) {
		header, from = t.Sample[0].Fields, 1
	}
	keys := text.Keys(header)
	pageText := findKey(keys[:min(len(keys), 2)], pageTextKeys)
	var sites []int
	for column := range t.Width {
		if column != pageText && t.Share(from, column, hostname.IsSite) > 0.5 {
			sites = append(sites, column)
		}
	}
	if len(sites) != 1 {
		return nil
	}
	isDate := looksLikeDate.MatchString
	isFigure := func(field string) bool { return isDate(field) || text.IsNumber(field) || isMissing(field) }
	switch {
	case t.Width == 1:
	case sites[0] == 0 && t.Share(from, 1, isDate) > 0.5:
	case sites[0] == 0 && len(keys) > 1 && !strings.HasSuffix(keys[1], "id") && t.Share(from, 1, isFigure) == 1:
	case findKey(keys, "sourceurl referringpageurl linkingpage referringdomain backlink") == sites[0]:
	case pageText != none:
	default:
		return nil
	}
	return fmt.Errorf("%s lists sites, but %s has no column for what they link to, so it is not a graph; export links with their source and target, "+
		"as Ahrefs, Semrush and Screaming Frog do and Search Console does not, or add a target column, or name the two ends with %v", t.Name, t.FirstRow(), optname.Columns)
}

// endRule says which rows of a table are skipped for lack of an end.
type endRule struct {
	empty, absent bool // a field without text; a row that stops before it
	words         bool // NA and its like
}

func (r *reading) endRule(t *text.Table, l *layout) endRule {
	switch r.MissingEnds {
	case DropMissing:
		return endRule{empty: true, absent: true, words: true}
	case KeepMissing:
		return endRule{}
	}
	// Among names of other kinds, NA may be Namibia and None a user.
	isNoWord := func(field string) bool { return isMissing(field) || text.IsNumber(field) || mayBeSite(field) }
	return endRule{empty: t.Header != nil, words: t.Share(0, l.from, isNoWord) > 0.9 && t.Share(0, l.to, isNoWord) > 0.9}
}

// lacksEnd reports whether the current row is to be skipped for the end in a column, and counts it.
func (e endRule) lacksEnd(rows *text.Rows, column int, skip *skipped) bool {
	field := rows.Field(column)
	switch {
	case !isMissing(field):
		return false
	case column >= len(rows.Fields) && !e.absent, len(field) == 0 && !e.empty:
		return false
	case len(field) > 0 && !e.words:
		if word := string(field); word != "null" && word != "None" {
			rows.Count(&skip.namedNA, field)
		}
		return false
	}
	rows.Count(&skip.noEnd, rows.Text())
	return true
}
