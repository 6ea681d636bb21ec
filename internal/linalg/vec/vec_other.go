//go:build !amd64 || noasm

package vec

// AVX2 reports whether the AVX2 and FMA kernels are built in and can run.
const AVX2 = false

func dotAVX2(x, y []float64) float64                      { return dotGo(x, y) }
func absSumAVX2(x []float64) float64                      { return absSumGo(x) }
func addScaledAVX2(dst []float64, a float64, x []float64) { addScaledGo(dst, a, x) }
func scaleAVX2(dst []float64, a float64, x []float64)     { scaleGo(dst, a, x) }
