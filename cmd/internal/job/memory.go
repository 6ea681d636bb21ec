package job

import (
	"runtime/debug"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// LeastMemory is the lowest limit under which a graph can be built.
	LeastMemory = 64 << 20
	// programMemory is what the process takes outside the Go runtime's count: its own code.
	programMemory = 16 << 20
	// threadMemory is what each thread's buffers for reading may take.
	threadMemory = 8 << 20
)

// MemoryFlag declares --memory, whose value is 0 if it is not given. Call CheckMemoryFlag on it.
func MemoryFlag(flags *pflag.FlagSet, limit *mem.Size, usage string) {
	flags.Var(limit, "memory", usage)
	flags.Lookup("memory").DefValue = "0" // which the help does not show
}

// CheckMemoryFlag refuses a value of --memory under which no work is possible.
func CheckMemoryFlag(limit mem.Size) error {
	if limit != 0 && limit < LeastMemory {
		return cli.Usagef("--memory %v is too little; allow at least %v", limit, mem.Size(LeastMemory))
	}
	return nil
}

// CapMemory holds the process to a limit, or to what is free if that is less.
// It returns the bytes that a csr.Builder may use.
func (j *Job) CapMemory(limit int64) int64 {
	limit = min(limit, max(mem.Available(), LeastMemory))
	heap := limit - limit/16 - programMemory
	debug.SetMemoryLimit(heap)
	j.Threads = int(min(int64(j.Threads), max(heap/4/threadMemory, 1)))
	return heap - heap/8
}

// LimitFor returns a limit under which CapMemory leaves so many bytes for arrays.
func LimitFor(bytes int64) mem.Size {
	bytes += mem.InUse() + programMemory
	return mem.Size(bytes + bytes/8)
}
