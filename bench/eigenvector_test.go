package bench

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/scc"
)

// BenchmarkSecondEigenvector prints Tables 1 to 3 of Sangers and van Gijzen for our
// graphs, with their tolerances. On the large ones the eigenvector method stops by its support.
func BenchmarkSecondEigenvector(b *testing.B) {
	stanford, _, err := formats.Read(b.Context(), []string{realdata.Path(b, "crawls/wb-cs-stanford.mtx")}, formats.Options{})
	check(b, err)
	var properties, first, second [][]string
	for _, w := range []workload{"wb-cs-stanford", cnr2000, crawl10m, kron22} {
		b.Run(string(w), func(b *testing.B) {
			g := stanford
			if w != "wb-cs-stanford" {
				g = w.graph(b)
			}
			properties = append(properties, farmProperties(b, w, g))
			first = append(first, firstEigenvector(b, w, g))
			second = append(second, farmMethods(b, w, g))
			b.ReportMetric(0, "ns/op")
		})
	}
	printTable := func(rows [][]string, title string, columns ...string) {
		markdown.PrintHeader(title, columns...)
		for _, row := range rows {
			markdown.PrintRow(row...)
		}
	}
	printTable(properties, "Table 1: the graphs", "Graph", "Nodes", "Components of two or more", "Longest period", "Farms")
	printTable(first, "Table 2: PageRank by IDR(1), to a relative residual of 1e-8", "Graph", "Iterations")
	printTable(second, "Table 3: seconds to find the farms",
		"Graph", "Auto", "Tarjan", "Eigenvector", "Iterations", "Without preconditioner", "Iterations")
}

func secondsSince(start time.Time) string { return fmt.Sprintf("%.3g", time.Since(start).Seconds()) }

func farmProperties(b *testing.B, w workload, g *csr.Graph) []string {
	components, err := scc.Solve(b.Context(), scc.Problem{Graph: g}, scc.Options{})
	check(b, err)
	found, err := farm.Solve(b.Context(), farm.Problem{Graph: g}, farm.Options{SkipStationary: true})
	check(b, err)
	period := 0
	for _, f := range found.Farms {
		period = max(period, f.Period)
	}
	several := len(slices.DeleteFunc(components.Sizes(), func(size uint32) bool { return size < 2 }))
	return []string{string(w), human.Count(g.Nodes()), human.Count(several), strconv.Itoa(period), human.Count(len(found.Farms))}
}

// balance returns the operator I − damping·P of the walk on a graph.
func balance(g *csr.Graph) krylov.Operator {
	shares := make([]float64, g.Nodes())
	return func(ctx context.Context, dst, x []float64) error {
		for u := range shares {
			if strength := g.Out().Strength(uint32(u)); strength > 0 {
				shares[u] = -option.DefaultDamping * x[u] / strength
			}
		}
		err := g.In().Mul(ctx, dst, shares, csr.Options{})
		floats.Add(dst, x)
		return err
	}
}

// firstEigenvector counts the iterations for the paper's system (2.10). Its operator is a
// plain one, so it gives no time.
func firstEigenvector(b *testing.B, w workload, g *csr.Graph) []string {
	p := krylov.Problem{A: balance(g), B: slices.Repeat([]float64{1}, g.Nodes())}
	res, err := krylov.Solve(b.Context(), p, krylov.Options{Shadow: 1, Tolerance: 1e-8})
	check(b, err)
	return []string{string(w), iterationsCell(res.Iterations, res.Status, res.Residual)}
}

func iterationsCell(iterations int, status krylov.Status, residual float64) string {
	if status == krylov.Converged {
		return strconv.Itoa(iterations)
	}
	return fmt.Sprintf("%d (not converged: %.0e)", iterations, residual)
}

// farmMethods times each method, and fails if one that converges finds other farms.
func farmMethods(b *testing.B, w workload, g *csr.Graph) []string {
	row := []string{string(w)}
	var want []farm.Farm
	for _, opts := range []farm.Options{{}, {Method: farm.Tarjan}, {Method: farm.Eigenvector}, {Method: farm.Eigenvector, Unpreconditioned: true}} {
		if opts.Unpreconditioned && w == crawl10m { // it stalls as on cnr-2000, for minutes
			return append(row, "not run", "")
		}
		opts.SkipStationary = true
		start := time.Now()
		res, err := farm.Solve(b.Context(), farm.Problem{Graph: g}, opts)
		check(b, err)
		row = append(row, secondsSince(start))
		if res.Settled {
			row = append(row, fmt.Sprintf("%d (settled: %.0e)", res.Iterations, res.Residual))
		} else if opts.Method == farm.Eigenvector {
			row = append(row, iterationsCell(res.Iterations, res.Status, res.Residual))
		}
		if opts.Method == farm.Auto {
			want = res.Farms
		} else if res.Status == krylov.Converged && !reflect.DeepEqual(res.Farms, want) {
			b.Errorf("%s: %v finds %d farms and auto %d, or other ones", w, opts.Method, len(res.Farms), len(want))
		}
	}
	return row
}
