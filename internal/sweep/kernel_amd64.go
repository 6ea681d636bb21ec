//go:build !noasm

package sweep

import "github.com/linkwinnow/linkwinnow/internal/vec"

var narrow, wide = choose()

func choose() (narrow, wide kernels) {
	if !vec.AVX2 {
		return narrowGo, wideGo
	}
	return kernels{1, restart1, gather1, relax1AVX2, dot1}, kernels{Lanes, restart4AVX2, gather4AVX2, relax4AVX2, dot4AVX2}
}

// The assembly checks no bounds: it relies on the invariants of block.

//go:noescape
func restart4AVX2(inflow, restart []float64, jump, floor *lanes)

//go:noescape
func gather4AVX2(inflow, shares []float64, targets []uint16, outer []uint32, weights []float64)

//go:noescape
func relax1AVX2(dst, src, inflow []float64, r *rows) (change lanes)

//go:noescape
func relax4AVX2(dst, src, inflow []float64, r *rows) (change lanes)

//go:noescape
func dot4AVX2(x, weights []float64) (sum lanes)
