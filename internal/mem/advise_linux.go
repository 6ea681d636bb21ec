package mem

import "golang.org/x/sys/unix"

func adviseHuge(pages []byte) {
	// A kernel without huge pages refuses, and the memory works as it is.
	_ = unix.Madvise(pages, unix.MADV_HUGEPAGE)
}
