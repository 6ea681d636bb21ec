package bench

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// denseCopies is the number of copies of denseBase in dense-100m.
const denseCopies = 781_250

// denseBase returns the file of a graph of 128 nodes, each of which links to the first 24
// to 66. A walk on it converges in few passes, which keeps a test of size short.
func denseBase(tb testing.TB) string {
	path := filepath.Join(tb.TempDir(), "base.el")
	check(tb, writeEdgeList(path, func(yield func([2]uint32) bool) {
		for u := range uint32(128) {
			for v := range 24 + u*37%43 {
				if u != v && !yield([2]uint32{u, v}) {
					return
				}
			}
		}
	}))
	return path
}

// BenchmarkStreamedWalk compares PageRank on a streamed graph with that in memory. The
// metrics "x-run" and "x-solve" are how many times as long it takes, with and without
// the loading, and "x-cpu" is the first in processor time.
func BenchmarkStreamedWalk(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		loaded := linkwinnow(b, "rank", w.csrz(b))
		streamed := linkwinnow(b, "rank", w.csrz(b), "--memory", "8GiB")
		reportSeconds(b, streamed.load+streamed.solve)
		reportPeak(b, streamed.process)
		b.ReportMetric(field[float64](b, streamed, "iterations"), "rounds")
		b.ReportMetric((streamed.load+streamed.solve)/(loaded.load+loaded.solve), "x-run")
		b.ReportMetric(streamed.solve/loaded.solve, "x-solve")
		b.ReportMetric(streamed.CPUSeconds/loaded.CPUSeconds, "x-cpu")
	})
}

// BenchmarkPastMemory ranks more than 2^32 arcs within 8 GiB, and checks the scores
// against their known answer.
func BenchmarkPastMemory(b *testing.B) {
	scores := filepath.Join(b.TempDir(), "scores.parquet")
	run := linkwinnow(b, "rank", dense100m.csrz(b), "--memory", "8GiB", "-o", scores)
	nodes, arcs := field[int](b, run, "nodes"), field[float64](b, run, "arcs")
	reportSeconds(b, run.load+run.solve)
	reportPeak(b, run.process)
	b.ReportMetric(run.CPUSeconds, "cpu-s")
	b.ReportMetric(arcs/1e6, "Marcs")
	b.ReportMetric(field[float64](b, run, "iterations"), "rounds")
	if nodes < 100_000_000 || arcs <= math.MaxUint32 || run.PeakBytes > 8<<30 {
		b.Errorf("%d nodes and %.0f arcs took %d bytes", nodes, arcs, run.PeakBytes)
	}

	original, _, err := formats.Read(b.Context(), []string{denseBase(b)}, formats.Options{})
	check(b, err)
	distance := distanceFromCopies(b, original, scores, nodes)
	b.ReportMetric(distance*1e12, "error-ppt")
	if !(distance <= option.DefaultRankTolerance) {
		b.Errorf("the scores are %g from those of the original divided by the copies", distance)
	}
}
