//go:build !amd64 || noasm

package mem

import "unsafe"

// prefetch does nothing, as Go has no such instruction.
func prefetch(unsafe.Pointer, uintptr, []uint32) {}
