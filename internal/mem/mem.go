// Package mem allocates the large arrays of the engine. It is the one package
// that uses unsafe.
package mem

import "unsafe"

// hugePage is the size of a transparent huge page on amd64 and arm64.
const hugePage = 2 << 20

// Make is make([]T, n) for arrays that are read at random. It asks the kernel
// for huge pages, which spares most TLB misses and page faults.
func Make[T comparable](n int) []T {
	s := make([]T, n)
	var zero T
	if size := n * int(unsafe.Sizeof(zero)); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		skip := int(-uintptr(unsafe.Pointer(&s[0])) % hugePage)
		adviseHuge(bytes[skip : skip+(size-skip)/hugePage*hugePage])
	}
	return s
}
