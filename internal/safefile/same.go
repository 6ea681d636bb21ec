package safefile

import (
	"os"
	"path/filepath"
)

// Same reports whether two paths lead to one file, which need not exist.
func Same(path, other string) bool {
	a, errA := os.Stat(path)
	b, errB := os.Stat(other)
	return filepath.Clean(path) == filepath.Clean(other) || errA == nil && errB == nil && os.SameFile(a, b)
}
