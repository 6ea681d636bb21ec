package sdp

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// orthant is the cone of a diagonal block, where every matrix is a vector.
type orthant struct {
	*block
	bySlot               [][]term // each by variable
	slack, y, dy, savedY []float64
}

func newOrthant(b *block) *orthant {
	vector := func() []float64 { return make([]float64, b.size()) }
	c := &orthant{block: b, bySlot: make([][]term, b.size()), slack: vector(), y: vector(), dy: vector(), savedY: vector()}
	for _, t := range b.terms {
		c.bySlot[t.slot] = append(c.bySlot[t.slot], t)
	}
	return c
}

func positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

func (c *orthant) start(_ *dense.Team, scale float64) {
	for k := range c.y {
		c.y[k] = scale
	}
	clear(c.dy)
}

func (c *orthant) factorSlack(_ *dense.Team, slack []float64) bool {
	copy(c.slack, slack)
	return !slices.ContainsFunc(slack, func(s float64) bool { return !positive(s) })
}

func (c *orthant) factorDual(_ *dense.Team, alpha float64) bool {
	for k, y := range c.y {
		if !positive(y + alpha*c.dy[k]) {
			return false
		}
	}
	return true
}

func (*orthant) invert(*dense.Team) {}

func (c *orthant) addSchur(_ *dense.Team, row []float64, k int, _ *workspace) {
	for _, t := range c.termsOf(c.parts[k]) {
		weight := t.value * c.y[t.slot] / c.slack[t.slot]
		for _, u := range slices.Backward(c.bySlot[t.slot]) {
			if u.variable < t.variable {
				break
			}
			row[u.variable] += weight * u.value
		}
	}
}

func (c *orthant) magnitude(k int) (sum float64) {
	for _, t := range c.termsOf(c.parts[k]) {
		sum += t.value * t.value * c.y[t.slot] / c.slack[t.slot]
	}
	return sum
}

func (c *orthant) beginStep(_ *dense.Team, sample []float64, mu float64, residual, predicted []float64) {
	for k, y := range c.y {
		product := mu
		if residual != nil {
			product -= residual[k] * y
		}
		if predicted != nil {
			product -= predicted[k] * c.dy[k]
		}
		sample[k] = product / c.slack[k]
		c.dy[k] = sample[k] - y
	}
}

func (c *orthant) addToStep(_ *dense.Team, sample, change []float64) {
	for k, y := range c.y {
		c.dy[k] -= change[k] * y / c.slack[k]
	}
	copy(sample, c.dy)
}

func (c *orthant) tryChange(_ *dense.Team, sample, change []float64) {
	for k, y := range c.y {
		sample[k] = -change[k] * y / c.slack[k]
	}
}

func (*orthant) limitSlackStep(_ *dense.Team, search *stepSearch, slack, dSlack []float64) {
	search.limitByRatios(slack, dSlack)
}

func (c *orthant) limitDualStep(_ *dense.Team, search *stepSearch) { search.limitByRatios(c.y, c.dy) }

func (c *orthant) advance(_ *dense.Team, sample []float64, alpha float64) {
	for k := range c.y {
		c.y[k] += alpha * c.dy[k]
	}
	copy(sample, c.y)
}

func (c *orthant) save(*dense.Team) { copy(c.savedY, c.y) }

func (c *orthant) saved(row, _ int) float64 { return c.savedY[row] }
