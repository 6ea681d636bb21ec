package bench

import (
	"fmt"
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

// BenchmarkUnderCap sets PageRank under three caps beside the run without one: twice that
// run's peak, three quarters of it, and the least that the command asks for when it refuses a
// lower one. The metric "x-run" is how many times as long it takes with the loading, and
// "x-cpu" is that in processor time.
func BenchmarkUnderCap(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		linkwinnow(b, "rank", w.csrz(b)) // The first run is slower, and would flatter the others.
		free := linkwinnow(b, "rank", w.csrz(b))
		refusal := attempt(b, binary(b, ""), "rank", w.csrz(b), "--memory", "64MiB")
		for _, limit := range []struct {
			name  string
			bytes float64
		}{
			{"fits", 2 * float64(free.PeakBytes)},
			{"three-quarters", 0.75 * float64(free.PeakBytes)},
			{"least", refusal.number(b, `give --memory at least ([\d.]+) MiB`) * (1 << 20)},
		} {
			b.Run(limit.name, func(b *testing.B) {
				capped := linkwinnow(b, "rank", w.csrz(b), "--memory", fmt.Sprintf("%.0f", limit.bytes))
				reportSeconds(b, capped.load+capped.solve)
				reportPeak(b, capped.process)
				b.ReportMetric(limit.bytes/1e6, "cap-MB")
				b.ReportMetric(float64(free.PeakBytes)/1e6, "uncapped-peak-MB")
				b.ReportMetric(field[float64](b, capped, "iterations"), "rounds")
				b.ReportMetric((capped.load+capped.solve)/(free.load+free.solve), "x-run")
				b.ReportMetric(capped.CPUSeconds/free.CPUSeconds, "x-cpu")
				if float64(capped.PeakBytes) > limit.bytes {
					b.Errorf("the peak of %d bytes is above the cap of %.0f", capped.PeakBytes, limit.bytes)
				}
			})
		}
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
