package bench

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// BenchmarkSerialShare runs each verb from file to table with 64 threads, on an
// idle machine with fewer cores, while Go's scheduler tells every 5 to 10 ms how
// many goroutines are ready to run. Time with at most one is serial, and the share
// is that time over what one core would need. The projection lets each moment's
// goroutines have a core each, so it sees loops with too few tasks. It errs low,
// most for short loops, whose last tasks end one by one on few cores. And it is
// blind to the bandwidth of memory, and to a lock for which few cores seldom wait.
func BenchmarkSerialShare(b *testing.B) {
	if runtime.NumCPU() > serverCores/4 {
		b.Skip("this machine has the cores to measure a speed-up directly")
	}
	var rows [][]string
	for _, job := range serialJobs {
		b.Run(job.name+"/"+string(job.workload), func(b *testing.B) {
			args := append(job.args(b, job.workload), "--quiet", "--threads", fmt.Sprint(serverCores))
			if at := slices.Index(args, "-o"); at >= 0 {
				args[at+1] = filepath.Join(b.TempDir(), args[at+1])
			}
			w := watch(b, binary(b, ""), args...)
			share, speedup := w.estimate()
			reportSeconds(b, w.on(1, runtime.NumCPU()))
			b.ReportMetric(w.serial(), "serial-s")
			b.ReportMetric(100*share, "serial-%")
			b.ReportMetric(speedup, "x-on-64")
			rows = append(rows, []string{
				"`" + job.name + "`", string(job.workload), fmt.Sprintf("%.1f", w.on(1, runtime.NumCPU())),
				fmt.Sprintf("%.2f", w.serial()), fmt.Sprintf("%.2f", w[0]), percent(share), fmt.Sprintf("%.0f", speedup),
			})
		})
	}
	markdown.PrintHeader("What stays serial", "Verb", "Workload", "Seconds of work", "Serial seconds", "of them in the kernel", "Serial share", "Projected speed-up on 64 cores")
	for _, row := range rows {
		markdown.PrintRow(row...)
	}
}

// serialJobs give the slow verbs the smaller graphs.
var serialJobs = []struct {
	name     string
	workload workload
	args     func(b *testing.B, w workload) []string
}{
	{"scan", crawl1m, scanOnce},
	{"scan", kron22, scanOnce},
	{"explain", crawl1m, func(b *testing.B, w workload) []string {
		return []string{"explain", w.csrz(b), "1000", "--labels", w.table(b, "sparse", sparsePriors.draw), "--folds", "1"}
	}},
	{"rank", crawl10m, onGraph("rank", "-o", "table.tsv")},
	{"farms", crawl10m, onGraph("farms", "-o", "table.tsv")},
	{"farms --leaky", crawl10m, onGraph("farms", "--leaky", "-o", "table.tsv")},
	{"farms --leaky", kron22, onGraph("farms", "--leaky", "-o", "table.tsv")},
	{"farms --method eigenvector", crawl10m, onGraph("farms", "--method", "eigenvector", "-o", "table.tsv")},
	{"mrf", crawl1m, onGraph("mrf", "--degree-priors", "0.1", "-o", "table.tsv")},
	{"mrf", kron22, onGraph("mrf", "--degree-priors", "0.1", "-o", "table.tsv")},
	{"mrf --tol", crawl10m, onGraph("mrf", "--degree-priors", "0.1", "--tol", "0.01", "-o", "table.tsv")},
	{"mrf --tol", kron22, onGraph("mrf", "--degree-priors", "0.1", "--tol", "0.01", "-o", "table.tsv")},
	{"remove", crawl10m, func(b *testing.B, w workload) []string {
		probabilities := w.table(b, "hate-speech", func(n int) []float64 {
			estimated, _ := readPool(b, hateSpeech).draw(rand.New(rand.NewPCG(1, 1)), n)
			return estimated
		})
		return []string{"remove", w.csrz(b), "--probabilities", probabilities, "--min-probability", "0", "-o", "table.tsv"}
	}},
	{"eval", crawl10m, func(b *testing.B, w workload) []string {
		return []string{"eval", w.csrz(b), "--scores", w.table(b, "soft", softPriors.draw), "--labels", w.table(b, "sparse", sparsePriors.draw)}
	}},
	{"tune", crawl1m, onGraph("tune", "--trials", "3", "-o", "table.tsv")},
	{"import", crawl10m, func(b *testing.B, w workload) []string { return []string{"import", w.text(b), "-o", "graph.csrz"} }},
	{"export", crawl10m, onGraph("export", "-o", "table.tsv")},
	{"info", crawl10m, onGraph("info")},
	{"generate", kron22, func(*testing.B, workload) []string {
		return []string{"generate", "kronecker", "--scale", "22", "-o", "graph.csrz"}
	}},
	{"mincut", crawl1m, func(b *testing.B, w workload) []string { return []string{"mincut", w.network(b), "-o", "table.tsv"} }},
	{"sdp", "thetaG11", func(b *testing.B, w workload) []string {
		return []string{"sdp", realdata.Path(b, "sdplib/"+string(w)+".dat-s")}
	}},
}

// scanOnce is a scan with few labels, in one fold.
func scanOnce(b *testing.B, w workload) []string {
	return []string{"scan", w.csrz(b), "--labels", w.table(b, "sparse", sparsePriors.draw), "--folds", "1", "-o", "table.tsv"}
}

func onGraph(verb string, flags ...string) func(*testing.B, workload) []string {
	return func(b *testing.B, w workload) []string { return append([]string{verb, w.csrz(b)}, flags...) }
}

// table returns a file that gives the workload's nodes the values of draw.
func (w workload) table(tb testing.TB, name string, draw func(nodes int) []float64) string {
	tb.Helper()
	return w.cached(tb, "-"+name+"-values.tsv", func(path string) {
		names := w.graph(tb).Names()
		text, err := os.ReadFile(writeLabels(tb, names, draw(names.Len())))
		check(tb, err)
		check(tb, os.WriteFile(path, text, 0o666))
	})
}

// network returns the workload as a DIMACS file. Its arcs have the capacity 1, and
// each node has one from the source or to the sink, of a random capacity up to 10.
func (w workload) network(tb testing.TB) string {
	tb.Helper()
	return w.cached(tb, ".max", func(path string) {
		g, random := w.graph(tb), rand.New(rand.NewPCG(1, 1))
		source, sink := g.Nodes()+1, g.Nodes()+2
		check(tb, safefile.Write(path, func(file io.Writer) error {
			text := bufio.NewWriter(file)
			fmt.Fprintf(text, "p max %d %d\nn %d s\nn %d t\n", sink, g.Arcs()+int64(g.Nodes()), source, sink)
			for u := 1; u < source; u++ {
				ends := [][2]int{{source, u}, {u, sink}}[random.IntN(2)]
				fmt.Fprintln(text, "a", ends[0], ends[1], 1+random.IntN(10))
			}
			for arc := range arcsOf(g) {
				fmt.Fprintln(text, "a", arc[0]+1, arc[1]+1, 1)
			}
			return text.Flush()
		}))
	})
}

// BenchmarkKnownSerialShares sets the method of BenchmarkSerialShare
// beside the truth, for programs that repeat a few loops of known widths.
func BenchmarkKnownSerialShares(b *testing.B) {
	program := filepath.Join(b.TempDir(), "knownshare.exe")
	execute(b, "go", "build", "-o", program, "./testdata/knownshare")
	markdown.PrintHeader("Programs of known shape", "Loops of a round, as tasks x units of 0.1 ms", "Serial share", "Measured", "Speed-up on 64 cores", "Projected")
	for _, loops := range [][][2]int{
		{{1, 2500}, {640, 10}},
		{{1, 500}, {640, 15}},
		{{1, 20}, {640, 3}},
		{{1, 50}, {64, 3}},
		{{4, 500}, {640, 10}},
		{{128, 3}},
		{{6400, 5}},
	} {
		var args []string
		var serial, work, span int
		for _, loop := range loops {
			tasks, units := loop[0], loop[1]
			args = append(args, fmt.Sprintf("%dx%d", tasks, units))
			work, span = work+tasks*units, span+(tasks+serverCores-1)/serverCores*units
			if tasks == 1 {
				serial += units
			}
		}
		share, speedup := watch(b, program, append([]string{fmt.Sprint(1 + 40_000/work)}, args...)...).estimate()
		markdown.PrintRow(strings.Join(args, ", "), percent(float64(serial)/float64(work)), percent(share),
			fmt.Sprintf("%.1f", float64(work)/float64(span)), fmt.Sprintf("%.1f", speedup))
	}
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }
