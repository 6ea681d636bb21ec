//go:build !noasm

package gaussseidel

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

var narrow, wide = choose()

func choose() (narrow, wide kernels) {
	if !vec.AVX2 {
		return narrowGo, wideGo
	}
	return kernels{1, gather1AVX2, relax1AVX2, count1AVX2}, kernels{Lanes, gather4AVX2, relax4AVX2, count4AVX2}
}

// count1AVX2 counts four rows at a time, as if they were the lanes of one.
func count1AVX2(shares, before, scale, toDangling []float64) tally {
	n := len(scale) &^ 3
	t, parts := count1(shares[n:], before[n:], scale[n:], toDangling[n:]), countFoursAVX2(shares, before, scale[:n], toDangling)
	for lane := range Lanes {
		t.change[0] += parts.change[lane]
		t.mass[0] += parts.mass[lane]
		t.lost[0] += parts.lost[lane]
	}
	return t
}

// The assembly checks no bounds: it relies on the invariants of block and bundles.

//go:noescape
func gather1AVX2(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64)

//go:noescape
func gather4AVX2(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64)

//go:noescape
func relax1AVX2(dst, src, inflow []float64, b *block)

//go:noescape
func relax4AVX2(dst, src, inflow []float64, b *block)

//go:noescape
func countFoursAVX2(shares, before, scale, toDangling []float64) (t tally)

//go:noescape
func count4AVX2(shares, before, scale, toDangling []float64) (t tally)
