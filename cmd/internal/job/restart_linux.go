//go:build cgo

package job

import (
	"math"
	"os"
	"syscall"
)

// FitAddressSpace starts the program afresh if its address space is limited, as by
// ulimit -v, so that the C library keeps one arena for all threads. Otherwise that
// reserves 64 MiB for each new thread, which soon leaves no room for the next one's
// stack, and the runtime aborts. The library reads the setting only at the start.
func FitAddressSpace() {
	const arenas = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return
	}
	if _, set := os.LookupEnv(arenas); set {
		return
	}
	if program, err := os.Executable(); err == nil {
		_ = syscall.Exec(program, os.Args, append(os.Environ(), arenas+"=1")) // failing that, go on as is
	}
}
