package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
)

// release is set by the linker in a release build: -X main.release=v1.2.3.
var release string

// versionNumber returns the release, or else the version that the go command
// derived from the module or its repository.
func versionNumber() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return cmp.Or(release, "(devel)")
}

func version() string {
	return fmt.Sprintf("linkwinnow %s %s %s/%s\nBLAS: %s\nvector kernels: %s\nMPI: %s",
		versionNumber(), runtime.Version(), runtime.GOOS, runtime.GOARCH, dense.BLAS(), vec.Kernels(), mpi.Version())
}
