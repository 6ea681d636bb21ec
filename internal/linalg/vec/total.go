package vec

import "github.com/linkwinnow/linkwinnow/internal/par"

// Total is a compensated sum, whose rounding error does not grow with the number
// of terms (Kahan, "Further remarks on reducing truncation errors"). The zero
// Total is 0.
type Total struct{ sum, excess float64 }

// Add adds a term.
func (t *Total) Add(term float64) {
	term -= t.excess
	sum := t.sum + term
	t.excess = (sum - t.sum) - term // the rounding error of that addition
	t.sum = sum
}

// Value returns the sum.
func (t *Total) Value() float64 { return t.sum }

// run is the number of terms that Mass adds without compensation.
const run = 256

// Mass returns the L1 norm of x to a few units in the last place, in parallel.
// The result does not depend on the number of threads.
func Mass(threads int, x []float64) float64 {
	parts := make([]Total, (len(x)+par.Block-1)/par.Block)
	par.Blocks(threads, len(x), func(lo, hi int) {
		var part Total
		for at := lo; at < hi; at += run {
			part.Add(AbsSum(x[at:min(hi, at+run)]))
		}
		parts[lo/par.Block] = part
	})
	var mass Total
	for _, part := range parts {
		mass.Add(part.Value())
	}
	return mass.Value()
}

// Normalize divides x by its Mass, unless that is zero, and returns the Mass.
func Normalize(threads int, x []float64) float64 {
	mass := Mass(threads, x)
	if mass > 0 {
		par.Blocks(threads, len(x), func(lo, hi int) {
			for i := lo; i < hi; i++ {
				x[i] /= mass
			}
		})
	}
	return mass
}

// MakeDistribution clears the negative entries that rounding or a Krylov method
// can leave in x, and makes the rest add up to 1.
func MakeDistribution(threads int, x []float64) {
	par.Blocks(threads, len(x), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			x[i] = max(x[i], 0)
		}
	})
	Normalize(threads, x)
}

// PairwiseSum adds by halves, so that the rounding error stays small in a sum of millions.
func PairwiseSum(terms []float64) (sum float64) {
	if half := len(terms) / 2; half > 512 {
		return PairwiseSum(terms[:half]) + PairwiseSum(terms[half:])
	}
	for _, term := range terms {
		sum += term
	}
	return sum
}
