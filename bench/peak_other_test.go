//go:build !unix

package bench

import "os"

// peakBytes returns 0: this system does not report peak memory with an exit.
func peakBytes(*os.ProcessState) int64 { return 0 }
