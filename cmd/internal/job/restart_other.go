//go:build !linux || !cgo

package job

// FitAddressSpace does nothing in a build without Linux's C library.
func FitAddressSpace() {}
