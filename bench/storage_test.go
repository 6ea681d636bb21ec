package bench

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// BenchmarkImport times the whole process of import, from text to a .csrz file on
// disk, and as "load-s" the reading of the same text into a graph with its
// transpose. GAP's time is its own for reading and building, without writing.
// PIGO's is that of a program that loads its argument as a pigo::Graph, which
// neither sorts rows nor merges repeats nor keeps names.
func BenchmarkImport(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		b.Run("sorted", func(b *testing.B) { benchmarkImport(b, w.text(b)) })
		b.Run("shuffled", func(b *testing.B) { benchmarkImport(b, w.shuffledText(b)) })
	})
}

func benchmarkImport(b *testing.B, text string) {
	warm(b, text)
	ours := linkwinnow(b, "import", text, "-o", filepath.Join(b.TempDir(), "graph.csrz"))
	reportSeconds(b, ours.Seconds)
	reportPeak(b, ours.process)
	b.ReportMetric(linkwinnow(b, "info", text).load, "load-s")
	if converter, found := findGAP(b, "converter"); found {
		gap := execute(b, converter, "-f", text, "-b", os.DevNull)
		reportBeside(b, "gap", ours.Seconds, gap.number(b, `Read Time:\s*(\S+)`)+gap.number(b, `Build Time:\s*(\S+)`))
		b.ReportMetric(float64(gap.PeakBytes)/1e6, "gap-peak-MB")
	}
	if pigo, found := findPeer(b, "LINKWINNOW_PIGO", "pigo-load"); found {
		reportBeside(b, "pigo", ours.Seconds, execute(b, pigo, text).Seconds)
	}
}

// BenchmarkImportCapped imports shuffled text in a fraction of the memory that its arcs take.
func BenchmarkImportCapped(b *testing.B) {
	const limit = 256 << 20
	eachWorkload(b, []workload{crawl10m}, func(b *testing.B, w workload) {
		text := w.shuffledText(b)
		warm(b, text)
		ours := linkwinnow(b, "import", text, "--memory", strconv.Itoa(limit), "-o", filepath.Join(b.TempDir(), "graph.csrz"))
		reportSeconds(b, ours.Seconds)
		reportPeak(b, ours.process)
		if ours.PeakBytes > limit {
			b.Errorf("the peak of %d bytes is over the cap of %d", ours.PeakBytes, limit)
		}
	})
}

// BenchmarkLoad times the reading of a .csrz file and its transposition, beside
// GAP's reading of both directions uncompressed. Each is the best of three.
func BenchmarkLoad(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		ours, theirs := math.Inf(1), math.Inf(1)
		converter, found := findGAP(b, "converter")
		for range 3 {
			run := linkwinnow(b, "info", w.csrz(b))
			ours = min(ours, run.load)
			reportPeak(b, run.process)
			if found {
				theirs = min(theirs, execute(b, converter, "-f", w.serialized(b), "-b", os.DevNull).number(b, `Read Time:\s*(\S+)`))
			}
		}
		reportSeconds(b, ours)
		if found {
			reportBeside(b, "gap", ours, theirs)
		}
	})
}

// BenchmarkFileSize reports the bits an arc of the whole .csrz file, and the
// time to sort and write it.
func BenchmarkFileSize(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		for _, compact := range []bool{false, true} {
			if compact && w == kron22 {
				continue // no row there resembles another
			}
			b.Run(fmt.Sprint("compact=", compact), func(b *testing.B) {
				ours := linkwinnow(b, "import", w.csrz(b), fmt.Sprint("--compact=", compact), "-o", filepath.Join(b.TempDir(), "graph.csrz"))
				reportSeconds(b, ours.write)
				b.ReportMetric(8*field[float64](b, ours, "bytes")/field[float64](b, ours, "arcs"), "bits/arc")
			})
		}
	})
}

// BenchmarkTable times the writing of a PageRank table, until it is on the disk,
// beside the PageRank itself.
func BenchmarkTable(b *testing.B) {
	eachWorkload(b, []workload{crawl10m}, func(b *testing.B, w workload) {
		for _, ending := range []string{"tsv", "csv", "jsonl", "parquet", "tsv.gz", "tsv.zst"} {
			b.Run(ending, func(b *testing.B) {
				ours := linkwinnow(b, "rank", w.csrz(b), "-o", filepath.Join(b.TempDir(), "table."+ending))
				reportSeconds(b, ours.write)
				reportBeside(b, "pagerank", ours.write, ours.solve)
			})
		}
	})
}

// warm brings a file into the page cache, so that the first to read it is not the slowest.
func warm(tb testing.TB, path string) {
	tb.Helper()
	f, err := os.Open(path)
	check(tb, err)
	defer f.Close()
	_, err = io.Copy(io.Discard, f)
	check(tb, err)
}

// shuffledText is text with the lines in random order.
func (w workload) shuffledText(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, "-shuffled.el", func(path string) {
		arcs := slices.AppendSeq(make([][2]uint32, 0, w.graph(tb).Arcs()), arcsOf(w.graph(tb)))
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(arcs), func(i, j int) { arcs[i], arcs[j] = arcs[j], arcs[i] })
		check(tb, writeEdgeList(path, slices.Values(arcs)))
	})
}
