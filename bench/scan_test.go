package bench

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
)

// BenchmarkScan times a scan from a .csrz file to a table.
func BenchmarkScan(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		run := linkwinnow(b, scanCommand(b, w)...)
		reportScan(b, run)
		reportInGAPPageRanks(b, w, run.Seconds)
	})
}

// BenchmarkScanManyLabels sets a scan with 12% of the nodes labelled beside one with 0.1%.
func BenchmarkScanManyLabels(b *testing.B) {
	eachWorkload(b, []workload{crawl1m}, func(b *testing.B, w workload) {
		scan := func(labels string) outcome {
			return linkwinnow(b, "scan", w.csrz(b), "--labels", labels, "--folds", "1", "-o", filepath.Join(b.TempDir(), "scores.tsv"))
		}
		many, few := scan(w.table(b, "many", drawManyLabels)), scan(sparseLabels(b, w))
		reportScan(b, many)
		b.ReportMetric(few.Seconds, "few-labels-s")
		b.ReportMetric(100*(many.Seconds/few.Seconds-1), "added-%")
	})
}

// drawManyLabels labels 12% of the nodes at random, a quarter of them as spam.
func drawManyLabels(nodes int) []float64 {
	const labelled, spam = 0.12, 0.03
	random, labels := rand.New(rand.NewPCG(1, 1)), make([]float64, nodes)
	for u := range labels {
		switch x := random.Float64(); {
		case x < spam:
			labels[u] = 1
		case x >= labelled:
			labels[u] = math.NaN()
		}
	}
	return labels
}

func BenchmarkScanThreads(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		args := scanCommand(b, w)
		all, one := linkwinnow(b, args...), linkwinnow(b, append(args, "--threads", "1")...)
		reportSeconds(b, all.Seconds)
		reportBeside(b, "one-thread", all.Seconds, one.Seconds)
	})
}

// BenchmarkScanAtScale holds the scan to 20 GiB, and requires that its walks keep their fast solver.
func BenchmarkScanAtScale(b *testing.B) {
	eachWorkload(b, []workload{crawl100m}, func(b *testing.B, w workload) {
		args := scanCommand(b, w)
		b.Setenv("GOMEMLIMIT", "20GiB")
		// The lines of progress name the solver, so this run is not quiet.
		run := execute(b, binary(b, ""), args...)
		reportSeconds(b, run.Seconds)
		reportPeak(b, run)
		if run.stderr == "" || strings.Contains(run.stderr, "power method") {
			b.Errorf("a walk fell back to the power method, or no progress was shown:\n%s", run.stderr)
		}
	})
}

func reportScan(b *testing.B, run outcome) {
	reportSeconds(b, run.Seconds)
	b.ReportMetric(run.solve, "solve-s")
	b.ReportMetric(run.write, "write-s")
	reportPeak(b, run.process)
}

func scanCommand(tb testing.TB, w workload) []string {
	return []string{"scan", w.csrz(tb), "--labels", sparseLabels(tb, w), "-o", filepath.Join(tb.TempDir(), "scores.tsv")}
}

// sparseLabels returns a file that labels 0.1% of the nodes at random, a quarter of them as
// spam. Such labels teach the model nothing; they only make it do all its work.
func sparseLabels(tb testing.TB, w workload) string {
	return w.cached(tb, ".labels.tsv", func(path string) {
		file, err := os.Open(w.csrz(tb))
		check(tb, err)
		defer file.Close()
		info, err := file.Stat()
		check(tb, err)
		index, err := csr.Open(file, info.Size())
		check(tb, err)
		names, err := index.Names(tb.Context(), 0, uint32(index.Nodes()), csr.Options{})
		check(tb, err)
		text, err := os.ReadFile(writeLabels(tb, names, sparsePriors.draw(names.Len())))
		check(tb, err)
		check(tb, os.WriteFile(path, text, 0o666))
	})
}

func writeLabels(tb testing.TB, names *csr.Names, labels []float64) (path string) {
	text := bytes.NewBufferString("node\tlabel\n")
	for u, label := range labels {
		if !math.IsNaN(label) {
			fmt.Fprintf(text, "%s\t%v\n", names.Name(uint32(u)), label)
		}
	}
	path = filepath.Join(tb.TempDir(), "labels.tsv")
	check(tb, os.WriteFile(path, text.Bytes(), 0o666))
	return path
}

// rankOn ranks the given nodes alone.
func rankOn(tb testing.TB, nodes []uint32, scores, truth []float64) metric.Ranking {
	ranking, err := metric.Rank(tb.Context(), holdout.Pick(scores, nodes), holdout.Pick(truth, nodes), metric.Options{})
	check(tb, err)
	return ranking
}

// BenchmarkScanOnLeakyFarms plants farms with more and more links to and from
// honest hosts, and judges the scan on the hosts whose labels it was not given.
func BenchmarkScanOnLeakyFarms(b *testing.B) {
	markdown.PrintHeader("A synthetic web of 50,000 hosts, 10% spam, 2% labelled",
		"Links out of and into a farm", "Spam in closed farms", "AUC", "`validation`", "Average precision", "Precision at 0.5", "Recall at 0.5",
		"AUC of TrustRank", "of AntiTrustRank", "of MRF `low`", "of a scan without labels")
	for _, links := range []int{0, 1, 3, 10, 30, 100} {
		web, err := generate.Web{Hosts: 50_000, Leaks: float64(links), Lures: float64(links), Labelled: 0.02, Seed: 1}.Build(b.Context(), csr.Options{})
		check(b, err)
		r, err := detect.Scan(b.Context(), detect.Problem{Graph: web.Graph, Labels: web.Labels}, detect.Options{})
		check(b, err)
		blind, err := detect.Scan(b.Context(), detect.Problem{Graph: web.Graph}, detect.Options{})
		check(b, err)

		var unlabelled []uint32
		var closedSpam float64
		for u, label := range web.Labels {
			if math.IsNaN(label) {
				unlabelled = append(unlabelled, uint32(u))
			}
			if r.FarmOf[u] >= 0 {
				closedSpam += web.Truth[u]
			}
		}
		auc := func(scores []float64) float64 { return rankOn(b, unlabelled, scores, web.Truth).AUC() }
		ranking := rankOn(b, unlabelled, r.Scores, web.Truth)
		flagged := ranking.At(0.5)
		row := []string{strconv.Itoa(links)}
		for _, x := range []float64{
			closedSpam / floats.Sum(web.Truth), ranking.AUC(), r.Validation.AUC, ranking.AveragePrecision(),
			flagged.Precision(), float64(flagged.Bad) / float64(ranking.Total().Bad),
			1 - auc(r.TrustRank), auc(r.AntiTrustRank), auc(r.MRFLow), auc(blind.Scores),
		} {
			row = append(row, fmt.Sprintf("%.3f", x))
		}
		markdown.PrintRow(row...)
	}
}
