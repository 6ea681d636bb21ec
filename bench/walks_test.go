package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// pageRank returns the PageRank of g to a tolerance.
func pageRank(tb testing.TB, g *csr.Graph, tolerance float64) []float64 {
	tb.Helper()
	res, err := rank.Solve(tb.Context(), rank.Problem{Graph: g}, rank.Options{Tolerance: tolerance})
	check(tb, err)
	if res.Status != krylov.Converged {
		tb.Fatalf("PageRank ended with %v", res.Status)
	}
	return res.Scores
}

// singlePrecisionPageRank returns, normalised, what GAP's method gives on one
// thread: Gauss-Seidel in float32 without dangling mass, until a sweep moves less
// than 1e-6. It stands in for GAP's scores, which its program does not write.
func singlePrecisionPageRank(g *csr.Graph) []float64 {
	const damping float32 = option.DefaultDamping
	n, in, out := uint32(g.Nodes()), g.In(), g.Out()
	x, shares := slices.Repeat([]float32{1 / float32(n)}, int(n)), mem.Make[float32](int(n))
	for u := range n {
		shares[u] = x[u] / float32(out.Degree(u))
	}
	for moved := 1.0; moved >= 1e-6; {
		moved = 0
		for v := range n {
			var sum float32
			for _, u := range in.Row(v) {
				sum += shares[u]
			}
			score := (1-damping)/float32(n) + damping*sum
			moved += math.Abs(float64(score - x[v]))
			x[v], shares[v] = score, score/float32(out.Degree(v))
		}
	}
	scores := make([]float64, n)
	for u, score := range x {
		scores[u] = float64(score)
	}
	vec.Normalize(0, scores)
	return scores
}

// BenchmarkPageRank runs the verb beside GAP. Its tolerance is the true error of
// GAP's method, so our error is proved to be no larger.
func BenchmarkPageRank(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		g := w.graph(b)
		if g.Weighted() {
			b.Skip("GAP's PageRank takes no weights")
		}
		truth := pageRank(b, g, 1e-11)
		tolerance := floats.Distance(singlePrecisionPageRank(g), truth, 1)
		b.ReportMetric(tolerance*1e6, "gap-error-ppm")
		b.ReportMetric(floats.Distance(pageRank(b, g, tolerance), truth, 1)*1e6, "error-ppm")

		run := linkwinnow(b, "rank", w.csrz(b), "--tol", strconv.FormatFloat(tolerance, 'g', -1, 64))
		reportSeconds(b, run.solve)
		reportPeak(b, run.process)
		b.ReportMetric(field[float64](b, run, "iterations"), "rounds")
		if seconds, found := gapPageRank(b, w); found {
			reportBeside(b, "gap", run.solve, seconds)
		}
	})
}

const igraphDriver = readRows + `
import igraph
sources = numpy.repeat(numpy.arange(n), numpy.diff(offsets))
graph = igraph.Graph(n, numpy.column_stack((sources, targets)), directed=True)
del sources, targets
start = time.perf_counter()
graph.pagerank(damping=0.85, implementation="prpack")
print("seconds", time.perf_counter() - start)
`

// BenchmarkPrecisePageRank runs the verb with --tol 1e-10 beside igraph's PRPACK.
// On the large workloads igraph takes a minute or more.
func BenchmarkPrecisePageRank(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		run := linkwinnow(b, "rank", w.csrz(b), "--tol", "1e-10", "--unweighted")
		reportSeconds(b, run.solve)
		reportPeak(b, run.process)
		b.ReportMetric(field[float64](b, run, "iterations"), "rounds")
		if python, found := findPython(b, "igraph"); found {
			reportBeside(b, "igraph", run.solve, execute(b, python, "-c", igraphDriver, w.rows(b)).number(b, `seconds (\S+)`))
		}
	})
}

// BenchmarkFourWalks times PageRank and three TrustRanks together, each of those
// from a random 0.1% of the nodes, against PageRank alone.
func BenchmarkFourWalks(b *testing.B) {
	eachWorkload(b, []workload{crawl10m, kron22}, func(b *testing.B, w workload) {
		g, random := w.graph(b), rand.New(rand.NewPCG(1, 2))
		problems := []rank.Problem{{Graph: g}}
		for range 3 {
			labels := slices.Repeat([]float64{math.NaN()}, g.Nodes())
			for range 1 + g.Nodes()/1000 {
				labels[random.IntN(g.Nodes())] = 0
			}
			problems = append(problems, rank.Problem{Graph: g, Method: rank.TrustRank, Labels: labels})
		}
		solve := func(problems []rank.Problem) float64 {
			return fastest(func() {
				_, err := rank.SolveAll(b.Context(), problems, rank.Options{Tolerance: 1e-6})
				check(b, err)
			})
		}
		one, four := solve(problems[:1]), solve(problems)
		reportSeconds(b, four)
		b.ReportMetric(one, "one-walk-s")
		b.ReportMetric(four/one, "times-one")
	})
}
