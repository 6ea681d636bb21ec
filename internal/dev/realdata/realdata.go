// Package realdata finds the public data sets that tests and benchmarks use.
// They keep their publishers' terms and are not part of the repository.
package realdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file such as "crawls/cnr-2000.graph" in the folder
// named by LINKWINNOW_DATA. It skips the test when that is unset.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("LINKWINNOW_DATA")
	if dir == "" {
		tb.Skip("LINKWINNOW_DATA is not set: this needs the real data sets")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}
