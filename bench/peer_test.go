package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// findPeer returns the path of another project's program. The variable may name
// the program or its folder; when it is unset, PATH is searched. A peer that is
// absent gets a line in the log.
func findPeer(tb testing.TB, variable, program string) (path string, found bool) {
	tb.Helper()
	path = program
	if place := os.Getenv(variable); place != "" {
		path = place
		if info, err := os.Stat(place); err == nil && info.IsDir() {
			path = filepath.Join(place, program)
		}
	}
	path, err := exec.LookPath(path)
	if err != nil {
		tb.Logf("no comparison with %s: put it on PATH or set %s (%v)", program, variable, err)
	}
	return path, err == nil
}

// peer is findPeer for a benchmark that is pointless without the peer.
func peer(tb testing.TB, variable, program string) string {
	tb.Helper()
	path, found := findPeer(tb, variable, program)
	if !found {
		tb.SkipNow()
	}
	return path
}

// findPython returns an interpreter that can import the module.
func findPython(tb testing.TB, module string) (path string, found bool) {
	tb.Helper()
	path, found = findPeer(tb, "LINKWINNOW_PYTHON", "python3")
	if found && attempt(tb, path, "-c", "import "+module).Status != 0 {
		tb.Logf("no comparison with %s: %s cannot import it; set LINKWINNOW_PYTHON", module, path)
		return "", false
	}
	return path, found
}

// findGAP returns one of GAP's programs. Only its variable finds it, because the
// "pr" on PATH is the one that paginates text.
func findGAP(tb testing.TB, program string) (path string, found bool) {
	tb.Helper()
	if os.Getenv("LINKWINNOW_GAP") == "" {
		tb.Log("no comparison with GAP: set LINKWINNOW_GAP to the folder of its programs")
		return "", false
	}
	return findPeer(tb, "LINKWINNOW_GAP", program)
}

var gapSeconds = map[workload]float64{}

// gapPageRank returns the solving time of GAP's PageRank, the yardstick for the
// jobs that have no peer at scale. It is measured once a workload.
func gapPageRank(tb testing.TB, w workload) (seconds float64, found bool) {
	tb.Helper()
	pr, found := findGAP(tb, "pr")
	if found && gapSeconds[w] == 0 {
		run := execute(tb, pr, "-f", w.serialized(tb), "-i", "1000", "-t", "1e-6", "-n", "1")
		gapSeconds[w] = run.number(tb, `Average Time:\s*(\S+)`)
	}
	return gapSeconds[w], found
}

// reportSeconds reports our time, in place of the ns/op that would count set-up too.
func reportSeconds(b *testing.B, seconds float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(seconds, "s")
}

// reportPeak reports a process's peak resident memory.
func reportPeak(b *testing.B, p process) { b.ReportMetric(float64(p.PeakBytes)/1e6, "peak-MB") }

// reportBeside reports a peer's time, and how many times faster we are.
func reportBeside(b *testing.B, peer string, ours, theirs float64) {
	b.ReportMetric(theirs, peer+"-s")
	b.ReportMetric(theirs/ours, "x-"+peer)
}

// reportInGAPPageRanks reports our time as a multiple of GAP's PageRank.
func reportInGAPPageRanks(b *testing.B, w workload, ours float64) {
	if theirs, found := gapPageRank(b, w); found {
		b.ReportMetric(theirs, "gap-pr-s")
		b.ReportMetric(ours/theirs, "gap-prs")
	}
}
