// Package vec holds the vector kernels of the iterative solvers:
//
//	Dot  Σ xᵢyᵢ      AbsSum  Σ |xᵢ|      AddScaled  y += a·x      Scale  y = a·x
//
// Each kernel has a Go version and, where that pays, an AVX2 version that is
// chosen at run time. The two may differ by rounding. The build tag noasm
// leaves out the assembly.
package vec

import "math"

// Kernels names the kernels in use: "avx2+fma" or "go".
func Kernels() string {
	if AVX2 {
		return "avx2+fma"
	}
	return "go"
}

func dotGo(x, y []float64) float64 {
	var even, odd float64
	for len(x) >= 2 && len(y) >= 2 {
		even += x[0] * y[0]
		odd += x[1] * y[1]
		x = x[2:]
		y = y[2:]
	}
	if len(x) == 1 {
		even += x[0] * y[0]
	}
	return even + odd
}

func absSumGo(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum
}

func addScaledGo(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] += a * v
	}
}

func scaleGo(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = a * v
	}
}

// head returns how many of n entries the assembly takes: it works in whole
// groups of 16 and leaves the rest to Go.
func head(n int) int {
	if AVX2 {
		return n &^ 15
	}
	return 0
}

// Dot returns the inner product of x and y, which is at least as long.
func Dot(x, y []float64) float64 {
	h := head(len(x))
	sum := dotGo(x[h:], y[h:len(x)])
	if h > 0 {
		sum += dotAVX2(x[:h], y)
	}
	return sum
}

// AbsSum returns the L1 norm of x.
func AbsSum(x []float64) float64 {
	h := head(len(x))
	sum := absSumGo(x[h:])
	if h > 0 {
		sum += absSumAVX2(x[:h])
	}
	return sum
}

// AddScaled adds a·x to dst.
func AddScaled(dst []float64, a float64, x []float64) {
	h := head(len(dst))
	addScaledGo(dst[h:], a, x[h:])
	if h > 0 {
		addScaledAVX2(dst[:h], a, x)
	}
}

// Scale sets dst to a·x. The two may be the same slice.
func Scale(dst []float64, a float64, x []float64) {
	h := head(len(dst))
	scaleGo(dst[h:], a, x[h:])
	if h > 0 {
		scaleAVX2(dst[:h], a, x)
	}
}
