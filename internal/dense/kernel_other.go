//go:build !amd64 || noasm

package dense

import "gonum.org/v1/gonum/floats"

func vectorKernels() []kernel { return nil }

// Dot returns the inner product of two vectors of one length.
func Dot(x, y []float64) float64 { return floats.Dot(x, y) }

// AddScaled adds αx to dst, which has the same length.
func AddScaled(dst []float64, alpha float64, x []float64) { floats.AddScaled(dst, alpha, x) }
