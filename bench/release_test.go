package bench

import (
	"os"
	"testing"
)

// findRelease returns the binary of the first release, which is the baseline for the
// jobs that have no peer. Only its variable finds it, because a linkwinnow on PATH may
// be of any version.
func findRelease(tb testing.TB) (path string, found bool) {
	tb.Helper()
	if os.Getenv("LINKWINNOW_RELEASE") == "" {
		tb.Log("no comparison with the first release: set LINKWINNOW_RELEASE to its binary")
		return "", false
	}
	return findPeer(tb, "LINKWINNOW_RELEASE", "linkwinnow")
}

// release runs a verb of the first release, and skips the benchmark without one.
func release(tb testing.TB, args ...string) outcome {
	tb.Helper()
	path, found := findRelease(tb)
	if !found {
		tb.SkipNow()
	}
	return runCommand(tb, append([]string{path}, args...))
}
