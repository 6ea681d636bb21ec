//go:build netlib && cgo

// Package openblas links OpenBLAS and binds the little that netlib does not. It
// stands apart because a package cannot hold both cgo and Go assembly.
package openblas

/*
#cgo pkg-config: openblas
#cgo linux LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

void openblas_set_num_threads(int);
int openblas_get_num_threads(void);
int openblas_get_parallel(void);
char *openblas_get_config(void);
char *openblas_get_corename(void);

// OpenMP is looked up, since only some builds of OpenBLAS bring it along.
static void *find_openmp(void) { return dlsym(RTLD_DEFAULT, "omp_set_num_threads"); }
static void use_one_thread(void *set) { ((void (*)(int))set)(1); }
*/
import "C"

import (
	"runtime"
	"strconv"
	"strings"
)

// withOpenMP is what openblas_get_parallel returns in a build that threads by OpenMP.
const withOpenMP = 2

// Version returns the library's name and version and the kernels that it chose,
// such as "OpenBLAS 0.3.21, Haswell".
func Version() string {
	config := strings.Fields(C.GoString(C.openblas_get_config()))
	return strings.Join(config[:min(2, len(config))], " ") + ", " + C.GoString(C.openblas_get_corename())
}

// Threads returns how many threads the library means to use.
func Threads() int { return int(C.openblas_get_num_threads()) }

// Gate lets many goroutines call the library, each on its own thread alone.
type Gate struct {
	callers chan struct{}
	limit   func() // of the current thread, in a build with OpenMP
}

// NewGate stops the library's own threading. A process needs one Gate.
func NewGate() *Gate {
	C.openblas_set_num_threads(1)
	g := &Gate{callers: make(chan struct{}, safeCallers(C.GoString(C.openblas_get_config())))}
	if set := C.find_openmp(); set != nil && C.openblas_get_parallel() == withOpenMP {
		g.limit = func() { C.use_one_thread(set) }
	}
	return g
}

// safeCallers returns how many threads may be in the library at once. It has
// buffers for as many as it was built for, and a build without threads may not lock them.
func safeCallers(config string) int {
	for setting := range strings.FieldsSeq(config) {
		if most, ok := strings.CutPrefix(setting, "MAX_THREADS="); ok {
			callers, _ := strconv.Atoi(most)
			return max(callers, 1)
		}
	}
	return 1
}

// Do runs call, which calls the library.
func (g *Gate) Do(call func()) {
	g.callers <- struct{}{}
	defer func() { <-g.callers }()
	if g.limit != nil {
		// OpenMP keeps its number of threads for each calling thread, and OpenBLAS follows it.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		g.limit()
	}
	call()
}
