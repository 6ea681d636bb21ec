package testgraph

import (
	"os"
	"testing"
)

// Large returns the size of a test that is about size: n with LINKWINNOW_LARGE set,
// as it is in CI, and otherwise a tenth of it, or a fiftieth under -short.
func Large(n int) int {
	switch {
	case testing.Short():
		return n / 50
	case os.Getenv("LINKWINNOW_LARGE") == "":
		return n / 10
	}
	return n
}
