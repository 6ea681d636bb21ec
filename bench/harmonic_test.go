package bench

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// BenchmarkHarmonic runs rank --method harmonic beside GAP's PageRank.
func BenchmarkHarmonic(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m}, func(b *testing.B, w workload) {
		run := linkwinnow(b, "rank", w.csrz(b), "--method", "harmonic")
		reportSeconds(b, run.solve)
		reportPeak(b, run.process)
		b.ReportMetric(field[float64](b, run, "iterations"), "rounds")
		reportInGAPPageRanks(b, w, run.solve)
	})
}

const igraphHarmonicDriver = `
import sys, igraph
graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=True)
print(*graph.harmonic_centrality([int(u) for u in sys.argv[2:]], mode="in", normalized=False))
`

// harmonicByIgraph returns a random sample of the nodes that have a linker, and their exact scores.
func harmonicByIgraph(b *testing.B, python string, g *csr.Graph) (sample []uint32, exact []float64) {
	const sampleSize = 300
	arcs := filepath.Join(b.TempDir(), "arcs.txt")
	check(b, writeEdgeList(arcs, arcsOf(g)))
	args := []string{"-c", igraphHarmonicDriver, arcs}
	for _, u := range rand.New(rand.NewPCG(1, 2)).Perm(g.Nodes()) {
		if len(sample) < sampleSize && g.In().Degree(uint32(u)) > 0 {
			sample, args = append(sample, uint32(u)), append(args, strconv.Itoa(u))
		}
	}
	for word := range strings.FieldsSeq(execute(b, python, args...).stdout) {
		score, err := strconv.ParseFloat(word, 64)
		check(b, err)
		exact = append(exact, score)
	}
	return sample, exact
}

// BenchmarkHarmonicError compares rank --method harmonic with igraph's exact scores. The nodes of
// one component err alike, so it takes the median error over the nodes for each of many seeds. It
// reports that of the default seed, the median and the worst of those, and how many are within the goal.
func BenchmarkHarmonicError(b *testing.B) {
	const seeds, goal = 20, 0.1
	python, found := findPython(b, "igraph")
	if !found {
		b.SkipNow()
	}
	for _, name := range []string{
		"crawls/wb-cs-stanford.mtx", "konect/out.subelj_cora_cora", "konect/out.slashdot-threads",
		"labelled/webspam-links.csv.gz", "crawls/cnr-2000.graph",
	} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			path, table := realdata.Path(b, name), filepath.Join(b.TempDir(), "scores.tsv")
			g, _, err := formats.Read(b.Context(), []string{path}, formats.Options{})
			check(b, err)
			sample, exact := harmonicByIgraph(b, python, g)
			var medians []float64
			within := 0.0
			for seed := range seeds {
				linkwinnow(b, "rank", path, "--method", "harmonic", "--seed", strconv.Itoa(seed), "-o", table)
				scores, err := formats.ReadValues(b.Context(), table, g.Names(), formats.ValueOptions{Kind: formats.Scores})
				check(b, err)
				errs := make([]float64, len(sample))
				for i, u := range sample {
					errs[i] = math.Abs(scores.Value[u]/exact[i] - 1)
				}
				slices.Sort(errs)
				medians = append(medians, errs[len(errs)/2])
				if medians[seed] <= goal {
					within++
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*medians[0], "default-seed-%")
			slices.Sort(medians)
			b.ReportMetric(100*medians[seeds/2], "median-seed-%")
			b.ReportMetric(100*medians[seeds-1], "worst-seed-%")
			b.ReportMetric(within, "seeds-within-goal")
		})
	}
}
