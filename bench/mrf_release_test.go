package bench

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// BenchmarkMRFBesideRelease times the exact MRF, and the MRF with a tolerance of 0.01,
// beside the first release's exact one.
func BenchmarkMRFBesideRelease(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl1m, kron18, crawl10m, kron22}, func(b *testing.B, w workload) {
		for _, p := range []priors{degreePriors, softPriors, sparsePriors} {
			b.Run(string(p), func(b *testing.B) {
				var theirs, exact, within outcome
				for b.Loop() {
					theirs = release(b, p.command(b, w)...)
					exact, within = p.solve(b, w), p.solve(b, w, "--tol", "0.01")
				}
				reportBesideRelease(b, exact, theirs)
				b.ReportMetric(within.solve, "tol-s")
				b.ReportMetric(theirs.solve/within.solve, "tol-x-release")
				b.ReportMetric(float64(within.PeakBytes)/1e6, "tol-peak-MB")
				graphBytes := 8*field[float64](b, within, "arcs") + 16*field[float64](b, within, "nodes")
				b.ReportMetric((float64(within.PeakBytes)-graphBytes)/field[float64](b, within, "arcs"), "tol-B/arc-beside-graph")
			})
		}
	})
}

// BenchmarkMRFCrawls times the exact MRF beside the release's on the six crawls, and with -v logs
// the geometric mean of the ratios.
func BenchmarkMRFCrawls(b *testing.B) {
	var ratios []float64
	eachWorkload(b, slices.Sorted(maps.Keys(sixCrawls)), func(b *testing.B, w workload) {
		for _, p := range []priors{degreePriors, softPriors, sparsePriors} {
			b.Run(string(p), func(b *testing.B) {
				var theirs, ours outcome
				for b.Loop() {
					theirs, ours = release(b, p.command(b, w)...), p.solve(b, w)
				}
				reportBesideRelease(b, ours, theirs)
				ratios = append(ratios, theirs.solve/ours.solve)
			})
		}
	})
	if len(ratios) > 0 {
		b.Logf("%.2f times as fast in the geometric mean of %d jobs, and %.2f at worst", stat.GeometricMean(ratios, nil), len(ratios), slices.Min(ratios))
	}
}

// reportBesideRelease also requires the same objective.
func reportBesideRelease(b *testing.B, ours, theirs outcome) {
	got, want := field[float64](b, ours, "objective"), field[float64](b, theirs, "objective")
	if math.Abs(got-want) > 1e-9*want {
		b.Errorf("the objective is %v, and the release's %v", got, want)
	}
	reportSeconds(b, ours.solve)
	reportPeak(b, ours.process)
	reportBeside(b, "release", ours.solve, theirs.solve)
	b.ReportMetric(float64(theirs.PeakBytes)/1e6, "release-peak-MB")
}

// BenchmarkMRFShapes times graphs on which parallel pushes cannot help.
func BenchmarkMRFShapes(b *testing.B) {
	const nodes, side = 1_000_000, 500
	for _, shape := range []struct {
		workload
		nodes int
		// targets returns the ends of the arcs that leave u. Those past the last node are left out.
		targets func(u int) []int
	}{
		{"path-1m", nodes, func(u int) []int { return []int{u + 1} }},
		{"star-1m", nodes, func(int) []int { return []int{0} }},
		{"grid-250k", side * side, func(u int) []int {
			row := u - u%side
			return []int{u - side, u + side, max(u-1, row), min(u+1, row+side-1)}
		}},
	} {
		shape.cached(b, ".csrz", func(path string) {
			g := testgraph.Build(shape.nodes, func(builder *csr.Builder) {
				for u := range shape.nodes {
					for _, v := range shape.targets(u) {
						if v >= 0 && v < shape.nodes {
							builder.Add(uint32(u), uint32(v))
						}
					}
				}
			})
			linkwinnow(b, "import", testgraph.File(b, g), "-o", path)
		})
		for _, p := range []priors{degreePriors, softPriors, sparsePriors} {
			b.Run(string(shape.workload)+"/"+string(p), func(b *testing.B) {
				var theirs, ours outcome
				for b.Loop() {
					theirs, ours = release(b, p.command(b, shape.workload)...), p.solve(b, shape.workload)
				}
				reportBesideRelease(b, ours, theirs)
			})
		}
	}
}
