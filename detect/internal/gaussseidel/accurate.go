package gaussseidel

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// relaxAccurately is a Jacobi step of relax whose inflow is dst. It adds the long rows
// in runs, as their rounding would otherwise hide in the error bound.
func (k *kernels) relaxAccurately(dst, src []float64, b *block) {
	short, arcs := *b, len(b.inner)
	for rows := len(b.degrees); rows > 0 && b.degrees[rows-1] >= sortedDegrees; rows-- { // they come last
		row, end := rows-1, arcs
		short.degrees, arcs = b.degrees[:row], arcs-int(b.degrees[row])
		for lane := range k.width {
			var score vec.Total
			score.Add(dst[row*k.width+lane])
			for lo := arcs; lo < end; lo += run / bundle {
				sum := 0.0
				for arc, hi := lo, min(lo+run/bundle, end); arc < hi; arc++ {
					share := src[int(b.inner[arc])*k.width+lane]
					if b.weights != nil {
						share *= b.weights[arc]
					}
					sum += share
				}
				score.Add(sum)
			}
			dst[row*k.width+lane] = score.Value() * b.scale[row]
		}
	}
	k.relax(dst, src, dst, &short)
}
