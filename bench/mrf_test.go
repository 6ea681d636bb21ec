package bench

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// priors names the labels of an MRF benchmark.
type priors string

const (
	degreePriors priors = "degree" // --degree-priors 0.1
	softPriors   priors = "soft"   // a uniform random label on every node
	sparsePriors priors = "sparse" // a random 0.1% of the nodes, of which a quarter are bad
)

func (p priors) draw(n int) []float64 {
	random := rand.New(rand.NewPCG(1, 1))
	labels := make([]float64, n)
	for u := range labels {
		switch x := random.Float64(); {
		case p == softPriors:
			labels[u] = x
		case x < 0.00025:
			labels[u] = 1
		case x >= 0.001:
			labels[u] = math.NaN()
		}
	}
	return labels
}

// solve runs mrf for one minimiser.
func (p priors) solve(b *testing.B, w workload, args ...string) outcome {
	b.Helper()
	flags := []string{"--degree-priors", "0.1"}
	if p != degreePriors {
		flags = []string{"--labels", w.cached(b, "-"+string(p)+"-priors.tsv", func(path string) {
			g := w.graph(b)
			labels := p.draw(g.Nodes())
			t := table.Table{Len: g.Nodes(), Columns: []table.Column{table.Names("node", g.Names()), table.Floats("label", labels)}}
			for u, label := range labels {
				if !math.IsNaN(label) {
					t.Rows = append(t.Rows, uint32(u))
				}
			}
			check(b, table.WriteFile(b.Context(), path, t, table.Options{}))
		})}
	}
	return linkwinnow(b, slices.Concat([]string{"mrf", w.csrz(b), "--minimizer", "low"}, flags, args)...)
}

// BenchmarkMRF times the exact MRF on the six crawls and on a graph without locality.
func BenchmarkMRF(b *testing.B) {
	eachWorkload(b, append(slices.Sorted(maps.Keys(sixCrawls)), kron22), func(b *testing.B, w workload) {
		for _, p := range []priors{degreePriors, softPriors, sparsePriors} {
			b.Run(string(p), func(b *testing.B) {
				var o outcome
				for b.Loop() {
					o = p.solve(b, w)
				}
				reportSeconds(b, o.solve)
				reportPeak(b, o.process)
				b.ReportMetric(field[float64](b, o, "gap")*1e18, "gap/1e-18")
			})
		}
	})
}

// BenchmarkMRFThreads times one thread beside all, exactly and with a tolerance of 0.01.
func BenchmarkMRFThreads(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		for _, p := range []priors{degreePriors, softPriors, sparsePriors} {
			for _, precision := range []struct{ name, tolerance string }{{"exact", "0"}, {"tol", "0.01"}} {
				b.Run(string(p)+"/"+precision.name, func(b *testing.B) {
					var one, all outcome
					for b.Loop() {
						one = p.solve(b, w, "--tol", precision.tolerance, "--threads", "1")
						all = p.solve(b, w, "--tol", precision.tolerance)
					}
					reportSeconds(b, all.solve)
					b.ReportMetric(float64(runtime.GOMAXPROCS(0)), "threads")
					reportBeside(b, "one-thread", all.solve, one.solve)
				})
			}
		}
	})
}

// BenchmarkMRFBesidePBFS needs the programs InstanceLoader and Benchmark of Beines
// et al., "A Simpler Approach for Monotone Parametric Minimum Cut".
func BenchmarkMRFBesidePBFS(b *testing.B) {
	loader, solver := peer(b, "LINKWINNOW_PBFS", "InstanceLoader"), peer(b, "LINKWINNOW_PBFS", "Benchmark")
	for _, w := range []workload{cnr2000, kron18} {
		b.Run(string(w), func(b *testing.B) {
			// The instance is several files that start with this name.
			const ending = "-soft-priors.pbfs"
			instance := w.cached(b, ending+".pmax", func(path string) {
				g := w.graph(b)
				check(b, safefile.Write(path, func(file io.Writer) error { return writePMax(b.Context(), file, g, softPriors.draw(g.Nodes())) }))
				execute(b, loader, "-m", "parametric", "-i", path, "-o", filepath.Join(filepath.Dir(path), string(w)+ending))
			})
			var o outcome
			results := filepath.Join(b.TempDir(), "results.csv")
			var theirs process
			for b.Loop() {
				o = softPriors.solve(b, w)
				theirs = execute(b, solver, "-a", "PBFS", "-i", strings.TrimSuffix(instance, ".pmax"), "-o", results)
			}
			reportSeconds(b, o.solve)
			reportPeak(b, o.process)
			reportBeside(b, "pbfs", o.solve, lastOfColumn(b, results, "runtime")/1e6)
			b.ReportMetric(float64(theirs.PeakBytes)/1e6, "pbfs-peak-MB")
			b.ReportMetric(field[float64](b, o, "levels"), "levels")
			b.ReportMetric(lastOfColumn(b, results, "breakpoints"), "pbfs-breakpoints")
		})
	}
}

// writePMax writes the model with a normalised lambda of 1 as a parametric network
// in which a node joins the source side when the parameter passes its score.
func writePMax(ctx context.Context, file io.Writer, g *csr.Graph, labels []float64) error {
	w := bufio.NewWriter(file)
	lambda, err := mrf.NormalizedLambda(ctx, g, labels, 1, mrf.Options{})
	if err != nil {
		return err
	}
	n, slope := g.Nodes(), 2*lambda
	fmt.Fprintf(w, "p pmax %d %d\nn %d s\nn %d t\n", n+2, g.Arcs()+2*int64(n), n+1, n+2)
	for u, label := range labels {
		fmt.Fprintf(w, "a %d %d %.15f 0\na %d %d 0 %.15f\n", n+1, u+1, slope, u+1, n+2, slope*label)
	}
	for arc := range arcsOf(g) {
		fmt.Fprintf(w, "a %d %d 0 1\n", arc[0]+1, arc[1]+1)
	}
	return w.Flush()
}

// lastOfColumn reads a number from a CSV file that ends with a header and one row.
func lastOfColumn(tb testing.TB, path, column string) float64 {
	tb.Helper()
	text, err := os.ReadFile(path)
	check(tb, err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	header, row := strings.Split(lines[len(lines)-2], ","), strings.Split(lines[len(lines)-1], ",")
	x, err := strconv.ParseFloat(row[slices.Index(header, column)], 64)
	check(tb, err)
	return x
}
