//go:build !amd64 || noasm

package dense

func vectorKernels() []kernel { return nil }
