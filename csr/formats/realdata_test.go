package formats_test

import (
	"io/fs"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// published holds the graph files of the real data sets. The counts of those in
// konect/ are from Table 1 of "Detecting Aberrant Linking Behavior in Directed
// Networks"; the others are the publishers' or were counted with SciPy and
// Python's csv module.
var published = []struct {
	file    string
	opts    formats.Options
	nodes   int
	arcs    int64
	refusal string
}{
	{file: "konect/out.moreno_bison_bison", nodes: 26, arcs: 314},
	{file: "konect/out.moreno_cattle_cattle", nodes: 28, arcs: 217},
	{file: "konect/out.moreno_hens_hens", nodes: 32, arcs: 496},
	{file: "konect/out.subelj_cora_cora", nodes: 23166, arcs: 91500},
	{file: "konect/cit-DBLP.edges", nodes: 12591, arcs: 49728},
	{file: "konect/out.radoslaw_email_email", nodes: 167, arcs: 5783},
	{file: "konect/out.dnc-temporalGraph", nodes: 1891, arcs: 5517},
	{file: "konect/out.slashdot-threads", nodes: 51083, arcs: 130370},
	{file: "konect/out.opsahl-ucsocial", nodes: 1899, arcs: 20296},
	{file: "konect/out.moreno_blogs_blogs", nodes: 1224, arcs: 19022},
	{file: "konect/cfinder-google.links.tsv", nodes: 15763, arcs: 170335},
	{file: "konect/openflights.routes.dat", opts: formats.Options{Columns: []string{"3", "5"}}, nodes: 3425, arcs: 37594},
	{file: "konect/openflights.routes.dat", refusal: "Options.Columns"},
	{file: "konect/inf-openflights.edges", nodes: 2939, arcs: 30501},
	{file: "konect/maayan-Stelzl.txt", nodes: 1706, arcs: 6171},
	{file: "konect/out.advogato", nodes: 6539, arcs: 47135},
	{file: "konect/out.moreno_oz_oz", nodes: 217, arcs: 2672},
	{file: "konect/out.moreno_highschool_highschool", nodes: 70, arcs: 366},
	{file: "konect/out.moreno_innovation_innovation", nodes: 241, arcs: 1098},
	{file: "konect/out.ego-twitter", nodes: 23370, arcs: 33101},
	{file: "konect/eco-foodweb-baydry.edges", nodes: 128, arcs: 2137},
	{file: "konect/eco-foodweb-baywet.edges", nodes: 128, arcs: 2106},

	{file: "crawls/cnr-2000.graph", nodes: 325557, arcs: 3128710},
	{file: "crawls/cnr-2000-t.graph", nodes: 325557, arcs: 3128710},
	{file: "crawls/cnr-2000-le.graph", nodes: 325557, arcs: 3128710},
	{file: "crawls/wb-cs.stanford.graph", nodes: 9914, arcs: 35555},
	{file: "crawls/wb-cs-stanford.mtx", nodes: 9914, arcs: 35555},
	{file: "crawls/California.net", nodes: 9664, arcs: 16150},

	{file: "labelled/soc-sign-bitcoinotc.csv", refusal: "Options.DropNegative"},
	{file: "labelled/soc-sign-bitcoinotc.csv", opts: formats.Options{DropNegative: true}, nodes: 5881, arcs: 32029},
	{file: "labelled/soc-sign-bitcoinotc.csv", opts: formats.Options{Unweighted: true}, nodes: 5881, arcs: 35592},
	{file: "labelled/news-links.csv", nodes: 23404, arcs: 67214}, // without the 33 rows that have "nan" for a site
	{file: "removal/facebook_combined.txt", opts: formats.Options{Undirected: true}, nodes: 4039, arcs: 2 * 88234},

	{file: "formats/ahrefs-utf16.csv", nodes: 8, arcs: 6},
	{file: "formats/domain-links-bom.csv", nodes: 8115, arcs: 25722},
	{file: "formats/got-edges.csv", nodes: 107, arcs: 352},
	{file: "formats/screamingfrog-inlinks.csv", nodes: 58, arcs: 1417},
	{file: "formats/screamingfrog-outlinks-old.csv", nodes: 283, arcs: 833},
	{file: "formats/array_symmetric.mtx", nodes: 3, arcs: 6},
	{file: "formats/karate.mtx", nodes: 34, arcs: 156},
	{file: "formats/nist_ex1_freeformat.mtx", opts: formats.Options{DropNegative: true}, nodes: 5, arcs: 3},
	{file: "formats/west0067.mtx", opts: formats.Options{DropNegative: true}, nodes: 67, arcs: 170},
	{file: "formats/west0067.mtx", refusal: "Options.Unweighted"},
	{file: "formats/lp_afiro.mtx", refusal: "square"},
	{file: "formats/matrix_coordinate_complex_general.mtx", refusal: "complex"},
	{file: "flow/ak-4102.max", refusal: "DIMACS"},
}

func TestPublishedGraphs(t *testing.T) {
	for _, c := range published {
		t.Run(c.file, func(t *testing.T) {
			g, report, err := formats.Read(t.Context(), []string{realdata.Path(t, c.file)}, c.opts)
			if c.refusal != "" {
				wantError(t, err, c.refusal)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			t.Log(report, report.Warnings)
			if g.Nodes() != c.nodes || g.Arcs() != c.arcs {
				t.Errorf("%d nodes and %d arcs, want %d and %d", g.Nodes(), g.Arcs(), c.nodes, c.arcs)
			}
		})
	}
}

func TestEveryPublishedGraphIsListed(t *testing.T) {
	listed := map[string]bool{"konect/cfinder-google.uris.tsv": true}
	for _, c := range published {
		listed[c.file] = true
	}
	for _, pattern := range []string{"konect/*", "formats/*", "crawls/*.graph", "crawls/*.mtx", "crawls/*.net"} {
		files, _ := fs.Glob(os.DirFS(realdata.Path(t, "")), pattern)
		if i := slices.IndexFunc(files, func(file string) bool { return !listed[file] }); i >= 0 || len(files) == 0 {
			t.Errorf("%s is %v, not all of which have counts to check", pattern, files)
		}
	}
}

func readPublished(t *testing.T, file string, opts formats.Options) (*csr.Graph, formats.Report) {
	t.Helper()
	g, report, err := formats.Read(t.Context(), []string{realdata.Path(t, file)}, opts)
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

// The publishers' copies of one crawl were made by other encoders, so they check every arc.
func TestCopiesOfACrawlAgree(t *testing.T) {
	for _, c := range []struct {
		file, copy string
		reverse    bool
		loops      int64
	}{
		{"crawls/cnr-2000", "crawls/cnr-2000-t.properties", true, 87442},
		{"crawls/cnr-2000", "crawls/cnr-2000-le", false, 87442},
		{"crawls/wb-cs-stanford.mtx", "crawls/wb-cs.stanford", false, 1299},
	} {
		g, report := readPublished(t, c.file, formats.Options{})
		other, _ := readPublished(t, c.copy, formats.Options{Reverse: c.reverse})
		if !reflect.DeepEqual(g.Out(), other.Out()) || report.SelfLoops != c.loops {
			t.Errorf("%s, with %d self-loops, differs from %s", c.file, report.SelfLoops, c.copy)
		}
	}
}

func TestPublishedNamesAndLabels(t *testing.T) {
	google, _ := readPublished(t, "konect/cfinder-google.links.tsv", formats.Options{Vertices: realdata.Path(t, "konect/cfinder-google.uris.tsv")})
	if name := google.Names().Name(2); name != "http://www.google.com/imghp" || google.Nodes() != 15763 || google.Arcs() != 170335 {
		t.Errorf("node 3 of %d is %q", google.Nodes(), name)
	}
	for _, c := range []struct {
		graph, table string
		kind         formats.Kind
		matched      int64
	}{
		{"labelled/soc-sign-bitcoinotc.csv", "labelled/bitcoinotc-labels.csv", formats.Labels, 316},
		{"labelled/news-links.csv", "labelled/news-labels.csv", formats.Labels, 1022},
		{"removal/facebook_combined.txt", "removal/facebook-probabilities.csv", formats.Probabilities, 4039},
	} {
		g, _ := readPublished(t, c.graph, formats.Options{DropNegative: true})
		v, err := formats.ReadValues(t.Context(), realdata.Path(t, c.table), g.Names(), formats.ValueOptions{Kind: c.kind})
		if err != nil || v.Matched != c.matched || v.Warnings != nil {
			t.Errorf("%s: %d matched, want %d; %v %v", c.table, v.Matched, c.matched, v.Warnings, err)
		}
	}
}
