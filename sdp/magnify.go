package sdp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The DIMACS errors are divided by 1 plus the size of the data. If the data are far below 1, an iterate
// can therefore meet the tolerance without one correct digit. The solver works on a magnified copy of such
// a problem. An error of that copy is never smaller than the same error of the original.

const (
	// smallData is the size below which data are magnified.
	smallData = 0x1p-10
	// maxMagnification keeps the product of two factors finite.
	maxMagnification = 0x1p500
)

// magnification holds the factors for c, for F₀, and for F₁ to Fₘ. They are powers of two, so they add no rounding.
type magnification struct{ cost, constant, terms float64 }

// magnified returns the problem with its small data brought near 1, and the factors. It does not change p.
func (p Problem) magnified() (Problem, magnification) {
	var constant, terms float64
	for _, e := range p.Entries {
		if e.Matrix == 0 {
			constant = max(constant, math.Abs(e.Value))
		} else {
			terms = max(terms, math.Abs(e.Value))
		}
	}
	m := magnification{cost: factorFor(floats.Norm(p.Cost, math.Inf(1))), constant: factorFor(constant)}
	m.terms = min(factorFor(terms), m.cost, m.constant) // so that none of x, Y and the objective shrinks
	if m.cost == 1 && m.constant == 1 {
		return p, m
	}
	p.Cost, p.Entries = slices.Clone(p.Cost), slices.Clone(p.Entries)
	floats.Scale(m.cost, p.Cost)
	for i, e := range p.Entries {
		if e.Matrix == 0 {
			p.Entries[i].Value *= m.constant
		} else {
			p.Entries[i].Value *= m.terms
		}
	}
	return p, m
}

// factorFor returns the factor for data whose largest magnitude is given.
func factorFor(largest float64) float64 {
	if largest == 0 || largest >= smallData {
		return 1
	}
	return min(math.Ldexp(1, -math.Ilogb(largest)), maxMagnification)
}

// objective returns the factor by which the objectives and S•Y are magnified.
func (m magnification) objective() float64 { return m.cost * m.constant / m.terms }

// originalErrors returns the DIMACS errors of the best iterate for the problem as it was given.
func (t *termination) originalErrors(m magnification) [6]float64 {
	// An error was divided by 1 + size, and is to be divided by factor + size.
	shrink := func(scale, factor float64) float64 { return scale / (scale + (factor - 1)) }
	errors := t.best.errors
	floats.Scale(shrink(t.costScale, m.cost), errors[0:2])
	floats.Scale(shrink(t.constantScale, m.constant), errors[2:4])
	floats.Scale(shrink(t.best.objectiveScale(), m.objective()), errors[4:6])
	return errors
}
