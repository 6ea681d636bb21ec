package bench

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// realGraph is a file of the public data.
type realGraph struct {
	name, file string
	reading    formats.Options
}

func (r realGraph) read(tb testing.TB) *csr.Graph {
	g, _, err := formats.Read(tb.Context(), []string{realdata.Path(tb, r.file)}, r.reading)
	check(tb, err)
	return g
}

// The graphs in which spam is planted. The constants of package farm were chosen on
// other graphs, and with other seeds than those from 1 to plantings.
var (
	bitcoinOTC = realGraph{"Bitcoin OTC", "labelled/soc-sign-bitcoinotc.csv", formats.Options{DropNegative: true}}
	news       = realGraph{name: "News", file: "labelled/news-links.csv"}
	slashdot   = realGraph{name: "Slashdot", file: "konect/out.slashdot-threads"}
)

const plantings = 5

// largeKONECT are the graphs of Hochbaum, Spaen and Velednitsky with over 1,000
// nodes. A star marks those on which constants of package farm were chosen.
var largeKONECT = []realGraph{
	{name: "Advogato*", file: "konect/out.advogato"},
	{"Airports 1", "konect/openflights.routes.dat", formats.Options{Columns: []string{"3", "5"}}},
	{name: "Airports 2*", file: "konect/inf-openflights.edges"},
	{name: "Blogs", file: "konect/out.moreno_blogs_blogs"},
	{name: "Cora*", file: "konect/out.subelj_cora_cora"},
	{name: "DBLP*", file: "konect/cit-DBLP.edges"},
	{name: "DNC Emails", file: "konect/out.dnc-temporalGraph"},
	{name: "Google", file: "konect/cfinder-google.links.tsv"},
	{name: "Proteins", file: "konect/maayan-Stelzl.txt"},
	slashdot,
	{name: "Twitter", file: "konect/out.ego-twitter"},
	{name: "University", file: "konect/out.opsahl-ucsocial"},
}

// BenchmarkPlantedSpam scans graphs with planted farms and blocks, without labels.
// Every node that was not planted counts as honest.
func BenchmarkPlantedSpam(b *testing.B) {
	markdown.PrintHeader(fmt.Sprintf("Planted spam without labels: means of %d plantings", plantings),
		"Graph", "Planted", "Spam", "Average precision", "Lowest", "Spam that is suspect", "Honest nodes that are suspect")
	for _, links := range []float64{0, 3, 10, 30} {
		printDetection(b, "Synthetic web", fmt.Sprintf("farms with %g links out and in", links), func(seed uint64) (*csr.Graph, []float64) {
			web, err := generate.Web{Hosts: 50_000, Leaks: links, Lures: links, Seed: seed}.Build(b.Context(), csr.Options{})
			check(b, err)
			return web.Graph, web.Truth
		})
	}
	for _, base := range []realGraph{bitcoinOTC, news, slashdot} {
		g := base.read(b)
		for _, spam := range []struct {
			name  string
			plant func(*planting)
		}{
			{"farms that leak 0.1", func(p *planting) { p.farms(0.1) }},
			{"farms that leak 0.3", func(p *planting) { p.farms(0.3) }},
			{"blocks of new nodes", func(p *planting) { p.blocks(p.newNodes) }},
			{"blocks of real nodes", func(p *planting) { p.blocks(p.realNodes) }},
		} {
			printDetection(b, base.name, spam.name, func(seed uint64) (*csr.Graph, []float64) {
				p := newPlanting(g, seed)
				spam.plant(p)
				return p.build(b)
			})
		}
	}
}

func printDetection(b *testing.B, graph, planted string, draw func(seed uint64) (*csr.Graph, []float64)) {
	var spam, precision, found, accused float64
	lowest := 1.0
	for seed := range uint64(plantings) {
		g, truth := draw(seed + 1)
		ranking, err := metric.Rank(b.Context(), scanWithoutLabels(b, g).Scores, truth, metric.Options{})
		check(b, err)
		all, suspects := ranking.Total(), ranking.At(0.5)
		spam += float64(all.Bad) / float64(g.Nodes()) / plantings
		precision += ranking.AveragePrecision() / plantings
		lowest = min(lowest, ranking.AveragePrecision())
		found += float64(suspects.Bad) / float64(all.Bad) / plantings
		accused += float64(suspects.Good) / float64(all.Good) / plantings
	}
	markdown.PrintRow(graph, planted, percent(spam), fmt.Sprintf("%.3f", precision), fmt.Sprintf("%.2f", lowest), percent(found), percent(accused))
}

// BenchmarkFalseAlarms scans real graphs without labels and with nothing planted, and
// counts every suspect as a false alarm.
func BenchmarkFalseAlarms(b *testing.B) {
	undirected := formats.Options{Undirected: true}
	others := []realGraph{
		{name: "California*", file: "crawls/California.net"},
		bitcoinOTC,
		news,
		{name: "cnr-2000*", file: "crawls/cnr-2000.graph"},
		{name: "Blogrolls", file: "crawls/blogrolls.csv.gz"},
		{"Tolokers*, undirected", "labelled/tolokers-links.csv.gz", undirected},
		{"Reddit*, undirected and bipartite", "labelled/reddit-links.csv.gz", undirected},
		{name: "YelpChi*, bipartite", file: "labelled/yelpchi-links.csv.gz"},
	}
	markdown.PrintHeader("Suspects without labels, with nothing planted", "Graph", "Nodes", "Suspects", "Suspect groups", "Suspect blocks")
	printRows := func(graphs []realGraph) (shares []float64) {
		for _, base := range graphs {
			g := base.read(b)
			r := scanWithoutLabels(b, g)
			suspects := slices.DeleteFunc(slices.Clone(r.Scores), func(score float64) bool { return score < 0.5 })
			shares = append(shares, float64(len(suspects))/float64(g.Nodes()))
			groups, blocks := countSuspectSets(b, g, r)
			markdown.PrintRow(base.name, human.Count(g.Nodes()), percent(shares[len(shares)-1]), strconv.Itoa(groups), strconv.Itoa(blocks))
		}
		return shares
	}
	shares := printRows(largeKONECT)
	slices.Sort(shares)
	markdown.PrintRow("Median of these", "", percent((shares[(len(shares)-1)/2]+shares[len(shares)/2])/2), "", "")
	printRows(others)
}

// countSuspectSets counts the groups and blocks whose members are suspects, and fails
// if such a group lies within one domain.
func countSuspectSets(b *testing.B, g *csr.Graph, r detect.Result) (groups, blocks int) {
	domains := findDomains(b, g).Domain
	for _, group := range r.Groups {
		if group.Suspicion < 0.5 {
			continue
		}
		groups++
		if domains != nil && !slices.ContainsFunc(group.Nodes, func(u uint32) bool { return domains[u] != domains[group.Target] }) {
			b.Errorf("the group of %s lies within one domain, but is a suspect", g.Names().Name(group.Target))
		}
	}
	for _, block := range r.Blocks {
		if block.Suspicion >= 0.5 {
			blocks++
		}
	}
	return groups, blocks
}

func findDomains(tb testing.TB, g *csr.Graph) formats.Domains {
	domains, err := formats.FindDomains(tb.Context(), g.Names(), csr.Options{})
	check(tb, err)
	return domains
}

// scanWithoutLabels scans as the command does, with the domains of the names.
func scanWithoutLabels(tb testing.TB, g *csr.Graph) detect.Result {
	domains := findDomains(tb, g)
	r, err := detect.Scan(tb.Context(), detect.Problem{Graph: g, Domains: domains.Domain, Suffixes: domains.Suffix}, detect.Options{})
	check(tb, err)
	return r
}
