package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/dense"
	"github.com/linkwinnow/linkwinnow/internal/vec"
)

// release is set by the linker in a release build: -X main.release=v1.2.3.
var release string

// buildNotes are the further lines of --version. Files behind build tags add to it.
var buildNotes = []string{"BLAS: " + dense.BLAS(), "vector kernels: " + vec.Kernels()}

// versionNumber returns the release, or else the version that the go command
// derived from the module or its repository.
func versionNumber() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return release
}

func version() string {
	first := fmt.Sprintf("linkwinnow %s %s %s/%s", versionNumber(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return strings.Join(append([]string{first}, buildNotes...), "\n")
}
