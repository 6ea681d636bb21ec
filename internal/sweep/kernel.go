package sweep

import (
	"math"

	"github.com/linkwinnow/linkwinnow/internal/vec"
)

// Lanes is the number of walks that one pass over the arcs can serve.
const Lanes = 4

// lanes holds one number for each walk of a pass.
type lanes = [Lanes]float64

// kernels are the inner loops for vectors of one width: with width 4, entry
// 4·i+lane belongs to row or slot i.
type kernels struct {
	width int
	// restart sets inflow to jump·restart + floor.
	restart func(inflow, restart []float64, jump, floor *lanes)
	// gather adds the shares that each bundle brings to its row of inflow.
	gather func(inflow, shares []float64, targets []uint16, outer []uint32, weights []float64)
	// relax takes the rows in order. A row's score is its inflow plus the shares
	// in src of its inner sources, and its new share goes to dst. With dst = src
	// that is a Gauss-Seidel sweep, otherwise a Jacobi step; dst may be inflow.
	// It returns the L1 distance between the old scores and the new.
	relax func(dst, src, inflow []float64, r *rows) lanes
	// dot returns the sum of the rows of x, each times its weight.
	dot func(x, weights []float64) lanes
}

// rows is what relax needs of a block. The assembly knows its fields.
type rows struct {
	degrees, inner       []uint16
	weights, scale, unit []float64
}

var (
	narrowGo = kernels{1, restart1, gather1, relax1, dot1}
	wideGo   = kernels{Lanes, restart4, gather4, relax4, dot4}
)

func restart1(inflow, restart []float64, jump, floor *lanes) {
	a, b := jump[0], floor[0]
	for i, v := range restart[:len(inflow)] {
		inflow[i] = a*v + b
	}
}

func restart4(inflow, restart []float64, jump, floor *lanes) {
	for i, v := range restart[:len(inflow)] {
		inflow[i] = jump[i%Lanes]*v + floor[i%Lanes]
	}
}

func gather1(inflow, shares []float64, targets []uint16, outer []uint32, weights []float64) {
	if weights == nil {
		for i, row := range targets {
			u := bundleOf(outer, i)
			inflow[row] += (shares[u[0]] + shares[u[1]]) + (shares[u[2]] + shares[u[3]])
		}
		return
	}
	for i, row := range targets {
		u, w := bundleOf(outer, i), bundleOf(weights, i)
		inflow[row] += (w[0]*shares[u[0]] + w[1]*shares[u[1]]) + (w[2]*shares[u[2]] + w[3]*shares[u[3]])
	}
}

func gather4(inflow, shares []float64, targets []uint16, outer []uint32, weights []float64) {
	w := &[bundle]float64{1, 1, 1, 1}
	for i, row := range targets {
		if weights != nil {
			w = bundleOf(weights, i)
		}
		u, sum := bundleOf(outer, i), at(inflow, int(row))
		a, b, c, d := at(shares, int(u[0])), at(shares, int(u[1])), at(shares, int(u[2])), at(shares, int(u[3]))
		for lane := range sum {
			sum[lane] += (w[0]*a[lane] + w[1]*b[lane]) + (w[2]*c[lane] + w[3]*d[lane])
		}
	}
}

func relax1(dst, src, inflow []float64, r *rows) lanes {
	change, arc := 0.0, 0
	for i, degree := range r.degrees {
		score := inflow[i]
		sources := r.inner[arc : arc+int(degree)]
		if r.weights == nil {
			for _, u := range sources {
				score += src[u]
			}
		} else {
			for j, u := range sources {
				score += r.weights[arc+j] * src[u]
			}
		}
		arc += len(sources)
		change += math.Abs(score - src[i]*r.unit[i])
		dst[i] = score * r.scale[i]
	}
	return lanes{change}
}

func relax4(dst, src, inflow []float64, r *rows) (change lanes) {
	arc := 0
	for i, degree := range r.degrees {
		in := at(inflow, i)
		s0, s1, s2, s3 := in[0], in[1], in[2], in[3]
		for end := arc + int(degree); arc < end; arc++ {
			w, x := 1.0, at(src, int(r.inner[arc]))
			if r.weights != nil {
				w = r.weights[arc]
			}
			s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
		}
		old, share := at(src, i), at(dst, i)
		for lane, score := range (lanes{s0, s1, s2, s3}) {
			change[lane] += math.Abs(score - old[lane]*r.unit[i])
			share[lane] = score * r.scale[i]
		}
	}
	return change
}

func dot1(x, weights []float64) lanes { return lanes{vec.Dot(weights, x)} }

func dot4(x, weights []float64) lanes {
	var s0, s1, s2, s3 float64
	for i, w := range weights {
		row := at(x, i)
		s0, s1, s2, s3 = s0+w*row[0], s1+w*row[1], s2+w*row[2], s3+w*row[3]
	}
	return lanes{s0, s1, s2, s3}
}

// at returns row i of a vector of width 4.
func at(x []float64, i int) *lanes { return (*lanes)(x[Lanes*i:]) }

func bundleOf[T uint32 | float64](arcs []T, i int) *[bundle]T { return (*[bundle]T)(arcs[bundle*i:]) }
