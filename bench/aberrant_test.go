package bench

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/realdata"
)

// tuned is the best trial of a search.
type tuned struct {
	Modularity         float64 `json:"modularity"`
	NormalToAberrant   float64 `json:"normal_to_aberrant"`
	AberrantToAberrant float64 `json:"aberrant_to_aberrant"`
	ShareFromNormal    float64 `json:"share_from_normal"`
}

func (t tuned) links() [3]float64 {
	return [3]float64{t.NormalToAberrant, t.AberrantToAberrant, t.ShareFromNormal}
}

// rerun is our results on one graph. Methods are in the paper's order; its MRF
// is the largest minimiser, and low is the smallest.
type rerun struct {
	konectGraph
	methods [5]tuned
	low     tuned
}

func (r rerun) published(method int) float64 { return r.best * r.percent[method] / 100 }

// BenchmarkAberrantLinkingTables reruns Tables 2 and 3 of the MRF paper, with 200
// trials a method and graph, and prints each figure beside the published one.
func BenchmarkAberrantLinkingTables(b *testing.B) {
	var reruns []rerun
	reached := 0
	for _, g := range konectGraphs {
		r := rerunGraph(b, g)
		reruns = append(reruns, r)
		if r.methods[0].Modularity >= 0.97*r.published(0) {
			reached++
		}
	}
	printModularities(reruns)
	printLinkMetrics(reruns)
	b.ReportMetric(float64(reached), "graphs-at-97%")
}

func rerunGraph(b *testing.B, g konectGraph) rerun {
	path := filepath.Join(b.TempDir(), "graph.csrz")
	read := linkwinnow(b, append([]string{"import", realdata.Path(b, "konect/"+g.file), "-o", path}, strings.Fields(g.flags)...)...)
	if nodes, arcs := field[int](b, read, "nodes"), field[int](b, read, "arcs"); nodes != g.nodes || arcs != g.arcs {
		b.Fatalf("%s has %d nodes and %d arcs; the paper has %d and %d", g.name, nodes, arcs, g.nodes, g.arcs)
	}
	search := func(method string, flags ...string) tuned {
		return field[tuned](b, linkwinnow(b, append([]string{"tune", path, "--trials", "200", "--method", method}, flags...)...), "best")
	}
	return rerun{g, [5]tuned{
		search("mrf", "--minimizer", "high"),
		search("trustrank", "--percentiles"),
		search("antitrustrank", "--percentiles"),
		search("pagerank", "--percentiles"),
		{Modularity: randomModularity(b, path)},
	}, search("mrf", "--minimizer", "low")}
}

// randomModularity is the paper's baseline: the mean over ten draws of uniform scores.
func randomModularity(b *testing.B, path string) (mean float64) {
	const draws = 10
	g, _, err := formats.Read(b.Context(), []string{path}, formats.Options{})
	check(b, err)
	rng, scores := rand.New(rand.NewPCG(1, 0)), make([]float64, g.Nodes())
	for range draws {
		for u := range scores {
			scores[u] = rng.Float64()
		}
		best, err := metric.BestSplit(b.Context(), g, scores, metric.Options{Percentiles: true})
		check(b, err)
		mean += best.Modularity(metric.Asymmetric) / draws
	}
	return mean
}

func printModularities(reruns []rerun) {
	printHeader("Table 2: asymmetric modularity, ours (published)",
		"Graph", "MRF `high`", "Share of published", "MRF `low`", "TrustRank", "AntiTrustRank", "PageRank", "Random")
	mean := rerun{konectGraph: konectGraph{name: "Mean", best: 100}}
	for _, r := range reruns {
		for m := range r.methods {
			mean.methods[m].Modularity += r.methods[m].Modularity / float64(len(reruns))
			mean.percent[m] += r.published(m) / float64(len(reruns))
		}
		mean.low.Modularity += r.low.Modularity / float64(len(reruns))
	}
	for _, r := range append(slices.Clip(reruns), mean) {
		pair := func(m int) string { return fmt.Sprintf("%.3f (%.3f)", r.methods[m].Modularity, r.published(m)) }
		printRow(r.name, pair(0), fmt.Sprintf("%.1f%%", 100*r.methods[0].Modularity/r.published(0)),
			fmt.Sprintf("%.3f", r.low.Modularity), pair(1), pair(2), pair(3), pair(4))
	}
}

func printLinkMetrics(reruns []rerun) {
	header := []string{"Graph"}
	for _, measure := range []string{"W01/N0", "W11/N1", "W01/(W01+W11)"} {
		header = append(header, measure+": MRF", "Trust", "AntiTrust")
	}
	printHeader("Table 3: link metrics at the best split, ours (published); the first two in mean degrees", header...)
	var ours, theirs [9][]float64
	for _, r := range reruns {
		row := []string{r.name}
		for c := range ours {
			our, their := r.methods[c%3].links()[c/3], r.links[c/3][c%3]
			ours[c], theirs[c] = append(ours[c], our), append(theirs[c], their)
			row = append(row, fmt.Sprintf("%.2f (%.2f)", our, their))
		}
		printRow(row...)
	}
	median := func(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }
	row := []string{"Median"}
	for c := range ours {
		row = append(row, fmt.Sprintf("%.2f (%.2f)", median(ours[c]), median(theirs[c])))
	}
	printRow(row...)
}
