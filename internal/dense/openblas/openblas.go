//go:build netlib && cgo

// Package openblas links OpenBLAS and binds the little that netlib does not. It
// stands apart because a package cannot hold both cgo and Go assembly.
package openblas

/*
#cgo LDFLAGS: -lopenblas
void openblas_set_num_threads(int);
char *openblas_get_config(void);
char *openblas_get_corename(void);
*/
import "C"

import "strings"

// Version returns the library's name and version and the kernels that it chose,
// such as "OpenBLAS 0.3.21, Haswell".
func Version() string {
	config := strings.Fields(C.GoString(C.openblas_get_config()))
	return strings.Join(config[:min(2, len(config))], " ") + ", " + C.GoString(C.openblas_get_corename())
}

// UseOneThread makes every later call of the library run on its caller's thread.
func UseOneThread() { C.openblas_set_num_threads(1) }
