package par

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// digitBits is how much of a key one pass of SortFloats sorts by.
const digitBits = 11

// SortFloats is Sort for numbers in ascending order, with NaN first. It is a radix sort, and
// several times as fast.
func SortFloats(ctx context.Context, threads int, values []float64) ([]float64, error) {
	const digits = 1 << digitBits
	blocks := (len(values) + Block - 1) / Block
	moved, starts := mem.Make[float64](len(values)), make([]int, digits*blocks) // by digit, and then by block
	for shift := uint(0); shift < 64 && ctx.Err() == nil; shift += digitBits {
		Blocks(threads, len(values), func(lo, hi int) {
			var counts [digits]int
			for _, x := range values[lo:hi] {
				counts[sortKey(x)>>(shift%64)%digits]++
			}
			for digit, count := range &counts {
				starts[digit*blocks+lo/Block] = count
			}
		})
		Prefix(threads, starts)
		Blocks(threads, len(values), func(lo, hi int) {
			var next [digits]int
			for digit := range next {
				next[digit] = starts[digit*blocks+lo/Block]
			}
			for _, x := range values[lo:hi] {
				at := &next[sortKey(x)>>(shift%64)%digits]
				moved[*at] = x
				*at++
			}
		})
		values, moved = moved, values
	}
	return values, ctx.Err()
}

// sortKey returns an integer that grows with x. It flips all bits of a negative number, and the sign of another.
func sortKey(x float64) uint64 {
	if math.IsNaN(x) {
		return 0
	}
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
