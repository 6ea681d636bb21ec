package gaussseidel

import "math"

// Lanes is the most walks that one pass over the arcs can serve, when their shares are float32.
// The same bytes hold the float64 shares of DoubleLanes walks.
const (
	Lanes       = 8
	DoubleLanes = 4
)

// number is the type of a share.
type number interface{ float32 | float64 }

// lanes holds one number for each walk of a pass.
type lanes = [Lanes]float64

// The kinds of kernels that come in two precisions. T is the type of the present shares, and S
// that of the sums or of the newer shares.
type (
	gatherer[S, T number] = func(inflow []S, shares []T, targets []uint16, sources []uint32, weights []float64)
	counter[S, T number]  = func(shares []S, before []T, scale, toDangling []float64) rowSums
)

// kernels are the inner loops for vectors of one width: with width 4, entry
// 4·i+lane belongs to row or slot i.
type kernels[T number] struct {
	width int
	// gather adds the shares that each bundle brings to its row of inflow. The
	// sources and weights may go on beyond the last target.
	gather gatherer[T, T]
	// relax takes the rows in order. A row's score is its inflow plus the shares
	// in src of its inner sources, and its new share goes to dst. With dst = src
	// that is a Gauss-Seidel sweep, otherwise a Jacobi step; dst may be inflow.
	relax func(dst, src, inflow []T, b *block)
	// count returns the sums over as many rows as there are scales.
	count counter[T, T]

	// The last step proves the error bound, so it is taken in float64. Its gather is collect and
	// its count is compare. Its relax is advance, a Jacobi step whose inflow is dst.
	collect gatherer[float64, T]
	advance func(dst []float64, src []T, b *block, long *longRows)
	compare counter[float64, T]
	// rounding is the relative error of that step, beyond a few units in the last place.
	rounding float64
}

var (
	narrowGo = doubleKernels(1, gather1, relax1, count1)
	wideGo   = doubleKernels(DoubleLanes, gather4, relax4, count4)
)

// doubleKernels returns the kernels for float64 shares, whose last step needs no others.
func doubleKernels(width int, gather gatherer[float64, float64], relax func(dst, src, inflow []float64, b *block), count counter[float64, float64]) kernels[float64] {
	k := kernels[float64]{width: width, gather: gather, relax: relax, count: count, collect: gather, compare: count}
	k.advance = func(dst, src []float64, b *block, long *longRows) { long.relaxAccurately(&k, dst, src, b) }
	return k
}

func gather1(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64) {
	if weights == nil {
		for i, row := range targets {
			u := bundleOf(sources, i)
			inflow[row] += (shares[u[0]] + shares[u[1]]) + (shares[u[2]] + shares[u[3]])
		}
		return
	}
	for i, row := range targets {
		u, w := bundleOf(sources, i), bundleOf(weights, i)
		inflow[row] += (w[0]*shares[u[0]] + w[1]*shares[u[1]]) + (w[2]*shares[u[2]] + w[3]*shares[u[3]])
	}
}

func gather4(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64) {
	w := &[bundle]float64{1, 1, 1, 1}
	for i, row := range targets {
		if weights != nil {
			w = bundleOf(weights, i)
		}
		u, sum := bundleOf(sources, i), rowOf(inflow, int(row))
		a, b, c, d := rowOf(shares, int(u[0])), rowOf(shares, int(u[1])), rowOf(shares, int(u[2])), rowOf(shares, int(u[3]))
		for lane := range sum {
			sum[lane] += (w[0]*a[lane] + w[1]*b[lane]) + (w[2]*c[lane] + w[3]*d[lane])
		}
	}
}

func relax1(dst, src, inflow []float64, b *block) {
	inner, weights, scale := b.inner, b.weights, b.scale
	for i, degree := range b.degrees {
		score, sources := inflow[i], inner[:degree]
		inner = inner[degree:]
		if weights != nil {
			for j, u := range sources {
				score += weights[j] * src[u]
			}
			weights = weights[degree:]
		} else {
			for ; len(sources) >= 4; sources = sources[4:] {
				score += (src[sources[0]] + src[sources[1]]) + (src[sources[2]] + src[sources[3]])
			}
			for _, u := range sources {
				score += src[u]
			}
		}
		dst[i] = score * scale[i]
	}
}

func relax4(dst, src, inflow []float64, b *block) {
	arc, inner, weights := 0, b.inner, b.weights
	for i, degree := range b.degrees {
		in := rowOf(inflow, i)
		s0, s1, s2, s3 := in[0], in[1], in[2], in[3]
		for end := arc + int(degree); arc < end; arc++ {
			w, x := 1.0, rowOf(src, int(inner[arc]))
			if weights != nil {
				w = weights[arc]
			}
			s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
		}
		share, scale := rowOf(dst, i), b.scale[i]
		share[0], share[1], share[2], share[3] = s0*scale, s1*scale, s2*scale, s3*scale
	}
}

func count1(shares, before, scale, toDangling []float64) rowSums {
	var change, mass, lost float64
	for i := range scale {
		unit := 1 / scale[i]
		change += math.Abs(shares[i]-before[i]) * unit
		mass += shares[i] * unit
		lost += shares[i] * toDangling[i]
	}
	return rowSums{lanes{change}, lanes{mass}, lanes{lost}}
}

func count4(shares, before, scale, toDangling []float64) (t rowSums) {
	for i := range scale {
		unit, old := 1/scale[i], rowOf(before, i)
		for lane, share := range rowOf(shares, i) {
			t.change[lane] += math.Abs(share-old[lane]) * unit
			t.mass[lane] += share * unit
			t.lost[lane] += share * toDangling[i]
		}
	}
	return t
}

// rowOf returns row i of a vector of width 4.
func rowOf(x []float64, i int) *[DoubleLanes]float64 {
	return (*[DoubleLanes]float64)(x[DoubleLanes*i:])
}

func bundleOf[T uint32 | float64](arcs []T, i int) *[bundle]T { return (*[bundle]T)(arcs[bundle*i:]) }
