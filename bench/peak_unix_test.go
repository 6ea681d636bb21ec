//go:build unix

package bench

import (
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns the largest resident size of a finished process.
func peakBytes(state *os.ProcessState) int64 {
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
