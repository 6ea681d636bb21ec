//go:debug randseednop=0

package tune_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/internal/tune"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// rerun is our best trials on one graph.
type rerun struct {
	konectGraph
	methods  [5]tune.Trial // in the paper's order and set-up
	defaults tune.Trial    // what "linkwinnow tune" finds without flags
}

func (r rerun) published(method int) float64 { return r.best * r.percent[method] / 100 }

// BenchmarkAberrantLinkingTables reruns Tables 2 and 3 of the MRF paper, with 200
// trials a method and graph, and prints each figure beside the published one.
func BenchmarkAberrantLinkingTables(b *testing.B) {
	var reruns []rerun
	for _, g := range konectGraphs {
		var r rerun
		b.Run(g.name, func(b *testing.B) {
			r = rerunGraph(b, g)
			b.ReportMetric(100*r.methods[0].Value/r.published(0), "%-of-published-MRF")
		})
		if r.name != "" {
			reruns = append(reruns, r)
		}
	}
	if reruns != nil {
		printModularities(reruns)
		printLinkMetrics(reruns)
	}
}

func rerunGraph(b *testing.B, k konectGraph) rerun {
	g, _, err := formats.Read(b.Context(), []string{realdata.Path(b, "konect/"+k.file)}, k.reading)
	if err != nil {
		b.Fatal(err)
	}
	if g.Nodes() != k.nodes || g.Arcs() != int64(k.arcs) {
		b.Fatalf("%s has %d nodes and %d arcs; the paper has %d and %d", k.name, g.Nodes(), g.Arcs(), k.nodes, k.arcs)
	}
	search := func(s tune.Study) tune.Trial {
		s.Graph, s.Objective, s.Trials, s.Seed = g, tune.Modularity, 200, 1
		trials, err := tune.Run(b.Context(), s)
		if err != nil {
			b.Fatal(err)
		}
		return trials[tune.Best(trials)]
	}
	r := rerun{konectGraph: k, defaults: search(tune.Study{Method: tune.MRF, Minimizer: tune.Either})}
	priors := authorsPriors(g)
	for i, method := range []tune.Method{tune.MRF, tune.TrustRank, tune.AntiTrustRank, tune.PageRank} {
		r.methods[i] = search(tune.Study{Method: method, Minimizer: tune.High, Percentiles: method != tune.MRF, Priors: priors})
	}
	r.methods[4].Value = randomModularity(b, g)
	return r
}

// authorsPriors is mrf.DegreePriors with the opposite ties: of two nodes with equal
// degrees, the later is the more aberrant. The paper does not say how it breaks
// ties, but this way gives its figures, and the other does not where most links are mutual.
func authorsPriors(g *csr.Graph) func(*csr.Graph, float64) ([]float64, error) {
	n := g.Nodes()
	order := make([]uint32, n)
	for u := range order {
		order[u] = uint32(u)
	}
	excess := func(u uint32) float64 { return g.Out().Strength(u) - g.In().Strength(u) }
	slices.SortStableFunc(order, func(u, v uint32) int { return cmp.Compare(excess(u), excess(v)) })
	return func(_ *csr.Graph, share float64) ([]float64, error) {
		labels := slices.Repeat([]float64{math.NaN()}, n)
		for i := range int(share * float64(n)) {
			labels[order[i]], labels[order[n-1-i]] = 0, 1
		}
		return labels, nil
	}
}

// randomModularity is the paper's baseline: the mean over ten draws of uniform scores.
func randomModularity(b *testing.B, g *csr.Graph) (mean float64) {
	const draws = 10
	rng, scores := rand.New(rand.NewPCG(1, 0)), make([]float64, g.Nodes())
	for range draws {
		for u := range scores {
			scores[u] = rng.Float64()
		}
		best, err := metric.BestSplit(b.Context(), g, scores, metric.Options{Percentiles: true})
		if err != nil {
			b.Fatal(err)
		}
		mean += best.Modularity(metric.Asymmetric) / draws
	}
	return mean
}

func printModularities(reruns []rerun) {
	markdown.PrintHeader("Table 2: asymmetric modularity, ours (published)",
		"Graph", "MRF", "of published", "TrustRank", "AntiTrustRank", "PageRank", "Random", "MRF by `tune`'s defaults", "of published")
	mean, count := rerun{konectGraph: konectGraph{name: "Mean", best: 100}}, float64(len(reruns))
	var near, nearByDefault int
	for _, r := range reruns {
		if r.methods[0].Value >= 0.97*r.published(0) {
			near++
		}
		if r.defaults.Value >= 0.97*r.published(0) {
			nearByDefault++
		}
		for m := range r.methods {
			mean.methods[m].Value += r.methods[m].Value / count
			mean.percent[m] += r.published(m) / count
		}
		mean.defaults.Value += r.defaults.Value / count
	}
	for _, r := range append(slices.Clip(reruns), mean) {
		pair := func(m int) string { return fmt.Sprintf("%.3f (%.3f)", r.methods[m].Value, r.published(m)) }
		share := func(t tune.Trial) string { return fmt.Sprintf("%.1f%%", 100*t.Value/r.published(0)) }
		markdown.PrintRow(r.name, pair(0), share(r.methods[0]), pair(1), pair(2), pair(3), pair(4), fmt.Sprintf("%.3f", r.defaults.Value), share(r.defaults))
	}
	fmt.Printf("\nThe MRF reaches 97%% of the published figure on %d of %d graphs, and on %d by tune's defaults.\n", near, len(reruns), nearByDefault)
}

func linkMetrics(p metric.Partition) [3]float64 {
	return [3]float64{p.NormalToAberrant(), p.AberrantToAberrant(), p.ShareFromNormal()}
}

func printLinkMetrics(reruns []rerun) {
	header := []string{"Graph"}
	for _, measure := range []string{"W01/N0", "W11/N1", "W01/(W01+W11)"} {
		header = append(header, measure+": MRF", "Trust", "AntiTrust")
	}
	markdown.PrintHeader("Table 3: link metrics at the best split, ours (published); the first two in mean degrees", header...)
	var ours, theirs [9][]float64
	for _, r := range reruns {
		row := []string{r.name}
		for c := range ours {
			our, their := linkMetrics(r.methods[c%3].Partition)[c/3], r.links[c/3][c%3]
			ours[c], theirs[c] = append(ours[c], our), append(theirs[c], their)
			row = append(row, fmt.Sprintf("%.2f (%.2f)", our, their))
		}
		markdown.PrintRow(row...)
	}
	median := func(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }
	row := []string{"Median"}
	for c := range ours {
		row = append(row, fmt.Sprintf("%.2f (%.2f)", median(ours[c]), median(theirs[c])))
	}
	markdown.PrintRow(row...)
}
