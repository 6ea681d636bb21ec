//go:build !noasm

package mem

import "unsafe"

//go:noescape
func prefetch(values unsafe.Pointer, size uintptr, indexes []uint32)
