package bench

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// BenchmarkScaling gives what a verb takes for each arc, from the .csrz file to the
// answer, on crawls of growing size. It skips those that would not fit the memory.
func BenchmarkScaling(b *testing.B) {
	for _, job := range []struct {
		verb        string
		flags       []string
		bytesPerArc int64
	}{{"rank", nil, 18}, {"farms", nil, 14}, {"mrf", []string{"--degree-priors", "0.1", "--minimizer", "low"}, 30}} {
		b.Run(job.verb, func(b *testing.B) {
			for _, w := range []workload{cnr2000, crawl1m, crawl3m, crawl10m, crawl30m, crawl100m} {
				b.Run(string(w), func(b *testing.B) {
					needMemory(b, w, job.bytesPerArc)
					run := linkwinnow(b, append([]string{job.verb, w.csrz(b)}, job.flags...)...)
					arcs := field[float64](b, run, "arcs")
					reportSeconds(b, run.load+run.solve)
					reportPeak(b, run.process)
					b.ReportMetric(run.load, "load-s")
					b.ReportMetric(arcs/1e6, "Marcs")
					b.ReportMetric((run.load+run.solve)*1e9/arcs, "ns/arc")
					b.ReportMetric(float64(run.PeakBytes)/arcs, "B/arc")
				})
			}
		})
	}
}

// needMemory skips a benchmark that a crawl is too large for.
func needMemory(b *testing.B, w workload, bytesPerArc int64) {
	if err := mem.Check(string(w), bytesPerArc*int64(crawlCopies[w])*cnr2000.graph(b).Arcs()); err != nil {
		b.Skip(err)
	}
}

// BenchmarkBillionArcs checks the PageRank of crawl-100m against its known answer.
func BenchmarkBillionArcs(b *testing.B) {
	needMemory(b, crawl100m, 18)
	scores := filepath.Join(b.TempDir(), "scores.parquet")
	run := linkwinnow(b, "rank", crawl100m.csrz(b), "-o", scores)
	reportSeconds(b, run.load+run.solve)
	b.ReportMetric(field[float64](b, run, "iterations"), "rounds")
	distance := distanceFromCopies(b, cnr2000.graph(b), scores, field[int](b, run, "nodes"))
	b.ReportMetric(distance*1e12, "error-ppt")
	if !(distance <= option.DefaultRankTolerance) {
		b.Errorf("the scores are %g from those of cnr-2000 divided by the copies", distance)
	}
}

// distanceFromCopies returns the L1 distance of the scores in a table from the
// PageRank of a graph, shared out among its copies.
func distanceFromCopies(tb testing.TB, original *csr.Graph, path string, nodes int) (distance float64) {
	base := pageRank(tb, original, 1e-13)
	scores, err := formats.ReadValues(tb.Context(), path, csr.SequentialNames(0, nodes), formats.ValueOptions{Kind: formats.Scores})
	check(tb, err)
	for u, score := range scores.Value {
		distance += math.Abs(score - base[u%len(base)]/float64(nodes/len(base)))
	}
	return distance
}

// BenchmarkMemory prints the peak memory of each verb, for docs/sizing.md.
func BenchmarkMemory(b *testing.B) {
	eachWorkload(b, []workload{crawl1m}, func(b *testing.B, w workload) {
		g := w.graph(b)
		labels := writeLabels(b, g.Names(), sparsePriors.draw(g.Nodes()))
		chances := make([]float64, g.Nodes())
		for u := range chances {
			chances[u] = float64(u*u%97) / 400
		}
		files := strings.NewReplacer("GRAPH", w.csrz(b), "LABELS", labels, "VALUES", writeLabels(b, g.Names(), chances))
		markdown.PrintHeader(fmt.Sprintf("Peak memory on %s", w), "Verb", "MB", "Bytes an arc")
		for _, line := range []string{
			"info GRAPH", "rank GRAPH", "rank GRAPH --solver power", "rank GRAPH --solver idr", "rank GRAPH --method spam-mass --labels LABELS",
			"farms GRAPH", "mrf GRAPH --labels LABELS", "eval GRAPH --scores VALUES", "remove GRAPH --probabilities VALUES", "scan GRAPH --labels LABELS",
		} {
			args := strings.Fields(line)
			for i := range args {
				args[i] = files.Replace(args[i])
			}
			peak := float64(linkwinnow(b, args...).PeakBytes)
			markdown.PrintRow("`"+line+"`", fmt.Sprintf("%.0f", peak/1e6), fmt.Sprintf("%.1f", peak/float64(g.Arcs())))
		}
	})
}
