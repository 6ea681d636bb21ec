package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

// BenchmarkSDPLIB solves the problems of SDPLIB with both of our builds, CSDP and
// SDPA, each at its default tolerance. The times include reading the file but not
// writing the solution. The geometric means are of the faster peer's time over
// ours, for all problems and for the slow ones, which take that peer over half a second.
func BenchmarkSDPLIB(b *testing.B) {
	paths, err := filepath.Glob(filepath.Join(realdata.Path(b, "sdplib"), "*.dat-s"))
	check(b, err)
	csdp, sdpa := peer(b, "LINKWINNOW_CSDP", "csdp"), peer(b, "LINKWINNOW_SDPA", "sdpa")
	if attempt(b, "go", "build", "-tags", "netlib", "../internal/linalg/dense/openblas", "../sdp").Status != 0 {
		b.Skip("the netlib build needs cgo and OpenBLAS")
	}
	var rows [][]string
	speedups := make(map[string][]float64) // by metric
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".dat-s")
		b.Run(name, func(b *testing.B) {
			netlib, pure := runSDP(b, "netlib", path), runSDP(b, "", path)
			first := attempt(b, csdp, path).Seconds
			// SDPA must write a solution, so its own clock is read instead of ours.
			run := execute(b, sdpa, "-ds", path, "-o", os.DevNull, "-numThreads", strconv.Itoa(runtime.GOMAXPROCS(0)))
			second := run.number(b, `main loop time\s*=\s*(\S+)`) + run.number(b, `file\s+read\s+time\s*=\s*(\S+)`)
			reportSeconds(b, pure.Seconds)
			reportPeak(b, pure.process)
			b.ReportMetric(netlib.Seconds, "netlib-s")
			reportBeside(b, "csdp", pure.Seconds, first)
			reportBeside(b, "sdpa", pure.Seconds, second)
			row := append([]string{name}, describeSDP(b, pure)...)
			for _, seconds := range []float64{netlib.Seconds, pure.Seconds, first, second} {
				row = append(row, fmt.Sprintf("%.3f", seconds))
			}
			theirs := min(first, second)
			for build, ours := range map[string]float64{"go": pure.Seconds, "netlib": netlib.Seconds} {
				speedups["x-all-"+build] = append(speedups["x-all-"+build], theirs/ours)
				if theirs > 0.5 {
					speedups["x-slow-"+build] = append(speedups["x-slow-"+build], theirs/ours)
				}
			}
			rows = append(rows, append(row, fmt.Sprintf("%.2f", theirs/pure.Seconds)))
		})
	}
	markdown.PrintHeader("SDPLIB, in seconds", "problem", "status", "objective", "largest error", "netlib", "Go", "CSDP", "SDPA", "faster peer / Go")
	for _, row := range rows {
		markdown.PrintRow(row...)
	}
	b.Run("geomean", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(len(speedups["x-slow-go"])), "slow-problems")
		for metric, ratios := range speedups {
			b.ReportMetric(stat.GeometricMean(ratios, nil), metric)
		}
	})
}

// describeSDP returns a run's status, objective and largest error.
func describeSDP(b *testing.B, o outcome) []string {
	cells := []string{field[string](b, o, "status"), "", ""}
	if objective := field[*float64](b, o, "objective"); objective != nil {
		largest := floats.Norm(field[[]float64](b, o, "dimacs_errors"), math.Inf(1))
		cells[1], cells[2] = fmt.Sprintf("%.8g", *objective), fmt.Sprintf("%.0e", largest)
	}
	return cells
}

// runSDP is runBuild that accepts the exit status of an almost solved problem.
func runSDP(b *testing.B, tags, path string) outcome {
	o := outcome{process: attempt(b, binary(b, tags), "sdp", path, "--quiet", "--summary", "-")}
	if err := json.Unmarshal([]byte(o.stdout), &o.summary); err != nil {
		b.Fatalf("%s: exit status %d\n%s", path, o.Status, o.stderr)
	}
	return o
}
