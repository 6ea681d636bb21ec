//go:build !noasm

package gaussseidel

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

var narrow, wide, single = choose()

// leastSingleShare is leastShare where the assembly can load it.
var leastSingleShare float32 = leastShare //nolint:unused // Only the assembly reads it.

func choose() (narrow, wide kernels[float64], single kernels[float32]) {
	if !vec.AVX2 {
		return narrowGo, wideGo, singleGo
	}
	single = singleGo
	single.gather, single.relax, single.count = gather8AVX2, relax8AVX2, count8AVX2
	single.collect, single.advance, single.compare = collect8AVX2, advance8AVX2, compare8AVX2
	return doubleKernels(1, gather1AVX2, relax1AVX2, count1AVX2), doubleKernels(DoubleLanes, gather4AVX2, relax4AVX2, count4AVX2), single
}

// count1AVX2 counts four rows at a time, as if they were the lanes of one.
func count1AVX2(shares, before, scale, toDangling []float64) rowSums {
	n := len(scale) &^ 3
	t, parts := count1(shares[n:], before[n:], scale[n:], toDangling[n:]), countFoursAVX2(shares, before, scale[:n], toDangling)
	for lane := range DoubleLanes {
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
func countFoursAVX2(shares, before, scale, toDangling []float64) (t rowSums)

//go:noescape
func count4AVX2(shares, before, scale, toDangling []float64) (t rowSums)

//go:noescape
func gather8AVX2(inflow, shares []float32, targets []uint16, sources []uint32, weights []float64)

//go:noescape
func collect8AVX2(inflow []float64, shares []float32, targets []uint16, sources []uint32, weights []float64)

//go:noescape
func relax8AVX2(dst, src, inflow []float32, b *block)

//go:noescape
func advance8AVX2(dst []float64, src []float32, b *block, long *longRows)

//go:noescape
func count8AVX2(shares, before []float32, scale, toDangling []float64) (t rowSums)

//go:noescape
func compare8AVX2(shares []float64, before []float32, scale, toDangling []float64) (t rowSums)
