package bench

import (
	"bufio"
	"context"
	endian "encoding/binary"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/scc"
)

// rows returns the workload as raw little-endian arrays: the numbers of nodes, of
// arcs and of bytes in the file, the offsets, and the targets. PASGAL reads this
// form, and so do the Python drivers.
func (w workload) rows(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, ".bin", func(path string) {
		out := w.graph(tb).Out()
		n, m := int64(out.Nodes()), out.Arcs()
		check(tb, safefile.Write(path, func(file io.Writer) error {
			buffer := bufio.NewWriter(file) // keeps the first error for Flush
			_ = endian.Write(buffer, endian.LittleEndian, []int64{n, m, 24 + 8*(n+1) + 4*m})
			_ = endian.Write(buffer, endian.LittleEndian, out.Offsets)
			_ = endian.Write(buffer, endian.LittleEndian, out.Neighbors)
			return buffer.Flush()
		}))
	})
}

// readRows is the Python that reads the file of rows.
const readRows = `
import sys, time, numpy
n, m, _ = (int(x) for x in numpy.fromfile(sys.argv[1], "<i8", 3))
offsets = numpy.fromfile(sys.argv[1], "<i8", n + 1, offset=24)
targets = numpy.fromfile(sys.argv[1], "<i4", m, offset=24 + 8 * (n + 1))
`

const scipyDriver = readRows + `
from scipy.sparse import csr_matrix, csgraph
graph = csr_matrix((numpy.ones(m), targets, offsets), shape=(n, n))
start = time.perf_counter()
count, _ = csgraph.connected_components(graph, connection="strong")
print("seconds", time.perf_counter() - start, "components", count)
`

func scipyComponents(tb testing.TB, w workload) (seconds float64, count int, found bool) {
	tb.Helper()
	python, found := findPython(tb, "scipy")
	if !found {
		return 0, 0, false
	}
	run := execute(tb, python, "-c", scipyDriver, w.rows(tb))
	return run.number(tb, `seconds (\S+)`), int(run.number(tb, `components (\S+)`)), true
}

// fastest returns the least time of three calls.
func fastest(do func()) float64 {
	least := math.Inf(1)
	for range 3 {
		runtime.GC()
		start := time.Now()
		do()
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

// pasgalPatience is how long PASGAL's parallel program gets for its six runs. It
// needs minutes on a crawl.
const pasgalPatience = 30 * time.Second

// BenchmarkComponents finds the strong components, beside SciPy and both of
// PASGAL's programs. Like us, PASGAL is timed after a first run.
func BenchmarkComponents(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		p := scc.Problem{Graph: w.graph(b)}
		var res scc.Result
		solve := func(method scc.Method) float64 {
			return fastest(func() {
				var err error
				res, err = scc.Solve(b.Context(), p, scc.Options{Method: method})
				check(b, err)
			})
		}
		b.ReportMetric(solve(scc.Tarjan), "our-tarjan-s")
		ours := solve(scc.Parallel)
		reportSeconds(b, ours)
		reportPeak(b, linkwinnow(b, "info", w.csrz(b)).process) // the verb that finds components

		if seconds, count, found := scipyComponents(b, w); found {
			if count != res.Count {
				b.Errorf("SciPy finds %d components and we %d", count, res.Count)
			}
			reportBeside(b, "scipy", ours, seconds)
		}
		reportBesidePASGAL(b, w, ours)
	})
}

// reportBesidePASGAL compares a time with those of both its programs for strong components.
func reportBesidePASGAL(b *testing.B, w workload, ours float64) {
	if tarjan, found := findPeer(b, "LINKWINNOW_PASGAL", "tarjan"); found {
		// It recurses, and leaves a file in its working folder.
		input, err := filepath.Abs(w.rows(b))
		check(b, err)
		run := execute(b, "sh", "-c", `ulimit -s unlimited && cd "$0" && exec "$@"`, b.TempDir(), tarjan, "-i", input)
		reportBeside(b, "pasgal-tarjan", ours, run.number(b, `Average time: (\S+)`))
	}
	if parallel, found := findPeer(b, "LINKWINNOW_PASGAL", "scc"); found {
		input := w.rows(b)
		ctx, cancel := context.WithTimeout(b.Context(), pasgalPatience)
		defer cancel()
		cmd := exec.CommandContext(ctx, parallel, "-i", input)
		cmd.Env = append(cmd.Environ(), "PARLAY_NUM_THREADS="+strconv.Itoa(runtime.GOMAXPROCS(0)))
		output, err := cmd.Output()
		if pattern := `average scc cost: (\S+)`; regexp.MustCompile(pattern).Match(output) {
			reportBeside(b, "pasgal-scc", ours, process{stdout: string(output)}.number(b, pattern))
		} else {
			b.Logf("PASGAL's scc gave no time within %v: %v", pasgalPatience, err)
		}
	}
}

// BenchmarkFarms runs the verb, stationary vectors included, beside SciPy's and
// PASGAL's components alone.
func BenchmarkFarms(b *testing.B) {
	eachWorkload(b, []workload{cnr2000, crawl10m, kron22}, func(b *testing.B, w workload) {
		run := linkwinnow(b, "farms", w.csrz(b))
		reportSeconds(b, run.solve)
		reportPeak(b, run.process)
		b.ReportMetric(field[float64](b, run, "farms"), "farms")
		reportBesidePASGAL(b, w, run.solve)
		b.ReportMetric(linkwinnow(b, "farms", w.csrz(b), "--no-stationary").solve, "no-stationary-s")
		if seconds, _, found := scipyComponents(b, w); found {
			reportBeside(b, "scipy", run.solve, seconds)
		}
	})
}
