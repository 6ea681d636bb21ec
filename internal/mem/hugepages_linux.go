package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks the kernel to use huge pages for the parts of s that are not
// in memory yet. The advice changes no contents and releases no page.
func adviseHugePages[T any](s []T) {
	start := unsafe.Pointer(unsafe.SliceData(s))
	bytes := unsafe.Slice((*byte)(start), len(s)*int(unsafe.Sizeof(s[0])))
	toBoundary := -uintptr(start) % hugePage
	aligned := bytes[toBoundary:]
	// A kernel without huge pages refuses, and the memory works as it is.
	_ = unix.Madvise(aligned[:len(aligned)/hugePage*hugePage], unix.MADV_HUGEPAGE)
}
