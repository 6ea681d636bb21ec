//go:build !noasm

package vec

import "golang.org/x/sys/cpu"

// AVX2 reports whether the AVX2 and FMA kernels are built in and can run.
var AVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// The length of the first slice must be a positive multiple of 16.

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func absSumAVX2(x []float64) float64

//go:noescape
func addScaledAVX2(dst []float64, a float64, x []float64)

//go:noescape
func scaleAVX2(dst []float64, a float64, x []float64)
