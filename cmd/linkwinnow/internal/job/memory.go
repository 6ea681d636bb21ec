package job

import (
	"runtime/debug"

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

// CapMemory holds the process to a limit, or to what is free if that is less.
// It returns the bytes that a csr.Builder may use.
func (j *Job) CapMemory(limit int64) int64 {
	limit = min(limit, max(mem.Available(), LeastMemory))
	heap := limit - limit/16 - programMemory
	debug.SetMemoryLimit(heap)
	j.Threads = int(min(int64(j.Threads), max(heap/4/threadMemory, 1)))
	return heap - heap/8
}
