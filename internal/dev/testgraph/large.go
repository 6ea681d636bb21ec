package testgraph

import (
	"os"
	"testing"
)

// Full reports whether the slow tests run at their full size and with all their cases. They
// do with LINKWINNOW_LARGE set, as it is in CI, unless -short is given.
func Full() bool { return os.Getenv("LINKWINNOW_LARGE") != "" && !testing.Short() }

// Large returns the size of a test that is about size: n if the tests are Full, and otherwise
// a tenth of it, or a fiftieth under -short.
func Large(n int) int {
	switch {
	case Full():
		return n
	case testing.Short():
		return n / 50
	}
	return n / 10
}
