package bench

import (
	"math"
	"os/exec"
	"testing"
	"time"
)

// BenchmarkStart times --version, which is the start that every run pays for: in the
// default build, and in one that does not load the C library.
func BenchmarkStart(b *testing.B) {
	seconds := func(program string) float64 {
		least := math.Inf(1)
		for range 100 {
			start := time.Now()
			check(b, exec.Command(program, "--version").Run())
			least = min(least, time.Since(start).Seconds())
		}
		return least
	}
	ours := seconds(binary(b, ""))
	reportSeconds(b, ours)
	b.ReportMetric(seconds(binary(b, "netgo,osusergo")), "static-s")
}
