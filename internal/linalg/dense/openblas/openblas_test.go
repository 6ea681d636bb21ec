//go:build netlib && cgo

package openblas

import "testing"

func TestSafeCallers(t *testing.T) {
	for config, want := range map[string]int{
		"OpenBLAS 0.3.21 DYNAMIC_ARCH USE_OPENMP Haswell MAX_THREADS=64": 64,
		"OpenBLAS 0.3.21 DYNAMIC_ARCH Haswell SINGLE_THREADED":           1,
	} {
		if got := safeCallers(config); got != want {
			t.Errorf("%s allows %d callers, want %d", config, got, want)
		}
	}
}
