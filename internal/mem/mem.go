// Package mem allocates the large arrays of the engine, and tells beforehand
// whether they fit. Only it, the binding to MPI and the C library use unsafe.
//
// It forces no garbage collection unless the program has called [SetCollector],
// which only the command and the C library do: a Go library leaves its host's collector alone.
package mem

import "unsafe"

// hugePage is the size of a transparent huge page on amd64 and arm64.
const hugePage = 2 << 20

// Make is make([]T, n) for large arrays. It asks the kernel for huge pages, which
// avoids most TLB misses and page faults.
func Make[T any](n int) []T {
	var zero T
	bytes := int64(n) * int64(unsafe.Sizeof(zero))
	if bytes < 2*hugePage {
		return make([]T, n)
	}
	releaseIdlePages(bytes)
	s := make([]T, n)
	adviseHugePages(s)
	return s
}

// Bytes returns the memory of s, in this machine's byte order, for a temporary file
// or another process. The elements must hold no pointer.
func Bytes[T comparable](s []T) []byte {
	var zero T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(zero)))
}

// Recast returns the memory of s as numbers of another type, so that one array can serve
// both in turn. For float64, s must start at a multiple of 8 bytes.
func Recast[To, From float32 | float64](s []From) []To {
	bytes := Bytes(s)
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(bytes))), len(bytes)/int(unsafe.Sizeof(To(0))))
}
