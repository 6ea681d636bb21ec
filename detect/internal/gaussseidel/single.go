package gaussseidel

import "math"

const (
	// leastShare is the share below which a float32 is set to zero. Far from the seeds the shares
	// would otherwise become denormal, which slows some processors a hundredfold.
	leastShare = 0x1p-80
	// A sweep adds a row of longRow inner arcs or more in float64, as its rounding in float32
	// would keep the scores from their tolerance.
	longRow = 64
	// leastSingleChange is the least change of a power step that float32 shares can be expected to reach.
	leastSingleChange = 0x1p-20
	// singleRounding bounds the rounding of the last step, which adds the inner arcs of a row one by one.
	singleRounding = blockNodes * 0x1p-52
)

// singleGo are the kernels for Lanes walks whose shares are float32. They do not support weights,
// which may lie beyond the range of that type.
var singleGo = kernels[float32]{
	width: Lanes, gather: gather8[float32], relax: relax8, count: count8[float32],
	collect: gather8[float64], advance: advance8, compare: count8[float64], rounding: singleRounding,
}

func gather8[S number](inflow []S, shares []float32, targets []uint16, sources []uint32, _ []float64) {
	for i, row := range targets {
		u, sum := bundleOf(sources, i), fullRowOf(inflow, int(row))
		a, b, c, d := fullRowOf(shares, int(u[0])), fullRowOf(shares, int(u[1])), fullRowOf(shares, int(u[2])), fullRowOf(shares, int(u[3]))
		for lane := range sum {
			sum[lane] += (S(a[lane]) + S(b[lane])) + (S(c[lane]) + S(d[lane]))
		}
	}
}

func relax8(dst, src, inflow []float32, b *block) {
	inner := b.inner
	for i, degree := range b.degrees {
		scores := *fullRowOf(inflow, i)
		if degree < longRow {
			addRows(&scores, src, inner[:degree])
		} else {
			var sums lanes
			addRows(&sums, src, inner[:degree])
			for lane, sum := range sums {
				scores[lane] += float32(sum)
			}
		}
		inner = inner[degree:]
		shares, scale := fullRowOf(dst, i), float32(b.scale[i])
		for lane, score := range scores {
			shares[lane] = score * scale
			if shares[lane] < leastShare {
				shares[lane] = 0
			}
		}
	}
}

func advance8(dst []float64, src []float32, b *block, _ *longRows) {
	inner := b.inner
	for i, degree := range b.degrees {
		scores := fullRowOf(dst, i)
		addRows(scores, src, inner[:degree])
		inner = inner[degree:]
		for lane := range scores {
			scores[lane] *= b.scale[i]
		}
	}
}

// addRows adds some rows of src to sum. It names each lane, so that all stay in registers.
func addRows[S number](sum *[Lanes]S, src []float32, rows []uint16) {
	s0, s1, s2, s3, s4, s5, s6, s7 := sum[0], sum[1], sum[2], sum[3], sum[4], sum[5], sum[6], sum[7]
	for _, row := range rows {
		x := fullRowOf(src, int(row))
		s0, s1, s2, s3 = s0+S(x[0]), s1+S(x[1]), s2+S(x[2]), s3+S(x[3])
		s4, s5, s6, s7 = s4+S(x[4]), s5+S(x[5]), s6+S(x[6]), s7+S(x[7])
	}
	*sum = [Lanes]S{s0, s1, s2, s3, s4, s5, s6, s7}
}

func count8[S number](shares []S, before []float32, scale, toDangling []float64) (t rowSums) {
	for i := range scale {
		unit, old := 1/scale[i], fullRowOf(before, i)
		for lane, share := range fullRowOf(shares, i) {
			t.change[lane] += math.Abs(float64(share-S(old[lane]))) * unit
			t.mass[lane] += float64(share) * unit
			t.lost[lane] += float64(share) * toDangling[i]
		}
	}
	return t
}

// fullRowOf returns row i of a vector of width Lanes.
func fullRowOf[T number](x []T, i int) *[Lanes]T { return (*[Lanes]T)(x[Lanes*i:]) }
