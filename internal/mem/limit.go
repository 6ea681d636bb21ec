package mem

import (
	"math"
	"runtime/debug"
)

// softLimit is the runtime's memory limit if LimitCollector set it. It only paces the
// collector, so Check does not count it as a bound.
var softLimit int64

// LimitCollector tells Go's collector of the limits on the process's control groups,
// address space and data, of which the runtime knows nothing. Without that it lets garbage
// grow to the size of the live heap, and the process is killed though its data fit.
// GOMEMLIMIT, if set, stands.
//
// It returns an error if such a limit is too low for any work. Like
// [SetCollector] it is for the command only, before any other goroutine uses the package.
func LimitCollector() error { return limitCollector(systemRooms()) }

func limitCollector(rooms []room) error {
	ceiling := int64(math.MaxInt64)
	for _, r := range rooms {
		if r.ceiling == 0 {
			continue
		}
		if r.ceiling < large {
			return &Shortage{"the program", large, r}
		}
		ceiling = min(ceiling, r.ceiling)
	}
	if ceiling != math.MaxInt64 && debug.SetMemoryLimit(-1) == math.MaxInt64 {
		softLimit = ceiling - ceiling/10 // the rest is for the program's code, and for the collector to lag
		debug.SetMemoryLimit(softLimit)
	}
	return nil
}
