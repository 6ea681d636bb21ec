//go:build !linux

package mem

func adviseHugePages[T any]([]T) {}
