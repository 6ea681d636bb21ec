package sdp

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

const (
	// coneMatrices is the number of matrices in a semidefinite.
	coneMatrices = 8
	// sparseCost is about how many times slower a multiplication is in a sparse
	// loop than in a dense product.
	sparseCost = 12
)

// semidefinite is the cone of a general block.
type semidefinite struct {
	*block
	// For a sparse pattern: its rows in full, and the slots that F₁ to Fₘ touch.
	// Both are nil for a dense one.
	neighbors [][]neighbor
	touched   []int32

	y, dy, savedY           dense.Matrix
	slackFactor, dualFactor dense.Matrix // Cholesky factors of S and Y
	inverse                 dense.Matrix // S⁻¹
	scratch                 dense.Matrix

	// pending is the sum that the next addToStep multiplies by S⁻¹, along with its own
	// term. It counts as zero unless hasPending is set.
	pending    dense.Matrix
	hasPending bool

	diagonals []diagonalPair // by row
	zeros     []float64      // a row of them
}

type neighbor struct{ col, slot int32 }

// diagonalPair holds the diagonal elements of S⁻¹ and Y in one row.
type diagonalPair struct{ inverse, y float64 }

func newSemidefinite(b *block) *semidefinite {
	n := b.size()
	c := &semidefinite{block: b, diagonals: make([]diagonalPair, n), zeros: make([]float64, n)}
	for _, m := range [coneMatrices]*dense.Matrix{&c.y, &c.dy, &c.savedY, &c.slackFactor, &c.dualFactor, &c.inverse, &c.pending, &c.scratch} {
		*m = newMatrix(n)
	}
	if sparseCost*len(b.cells) > n*n {
		return c
	}
	c.neighbors = make([][]neighbor, n)
	for slot, at := range b.cells {
		c.neighbors[at.row] = append(c.neighbors[at.row], neighbor{at.col, int32(slot)})
		if at.row != at.col {
			c.neighbors[at.col] = append(c.neighbors[at.col], neighbor{at.row, int32(slot)})
		}
	}
	for _, t := range b.terms {
		c.touched = append(c.touched, t.slot)
	}
	slices.Sort(c.touched)
	c.touched = slices.Compact(c.touched)
	return c
}

func (c *semidefinite) sparse() bool { return c.neighbors != nil }

func (c *semidefinite) start(t *dense.Team, scale float64) {
	t.Clear(c.y)
	t.Clear(c.dy)
	for i := range c.size() {
		c.y.Row(i)[i] = scale
	}
}

func (c *semidefinite) factorSlack(t *dense.Team, slack []float64) bool {
	c.expand(t, c.slackFactor, slack)
	return t.Cholesky(c.slackFactor)
}

func (c *semidefinite) factorDual(t *dense.Team, alpha float64) bool {
	return c.factorAlong(t, c.dualFactor, alpha)
}

// factorAlong factors Y + α·dY in dst, and reports whether it is positive definite.
func (c *semidefinite) factorAlong(t *dense.Team, dst dense.Matrix, alpha float64) bool {
	t.Copy(dst, c.y)
	t.AddScaled(dst, alpha, c.dy)
	return t.Cholesky(dst)
}

func (c *semidefinite) invert(t *dense.Team) {
	t.Invert(c.inverse, c.slackFactor, c.scratch)
	for i := range c.diagonals {
		c.diagonals[i] = diagonalPair{c.inverse.Row(i)[i], c.y.Row(i)[i]}
	}
}

func (c *semidefinite) beginStep(t *dense.Team, sample []float64, mu float64, residual, predicted []float64) {
	if predicted != nil {
		c.addPending(t, predicted, c.dy)
	}
	if residual != nil {
		c.addPending(t, residual, c.y)
	}
	t.Scale(c.dy, mu, c.inverse)
	if c.hasPending && !c.sparse() {
		c.subPending(t)
	}
	c.setSample(sample, c.dy)
	if c.hasPending {
		c.subPendingSample(t, sample)
	}
	t.AddScaled(c.dy, -1, c.y)
}

func (c *semidefinite) addToStep(t *dense.Team, sample, change []float64) {
	c.addPending(t, change, c.y)
	c.subPending(t)
	c.setSample(sample, c.dy)
}

func (c *semidefinite) tryChange(t *dense.Team, sample, change []float64) {
	c.addPending(t, change, c.y)
	if c.sparse() {
		clear(sample)
		c.subPendingSample(t, sample)
	} else {
		t.Mul(c.scratch, c.inverse, c.pending)
		c.setSample(sample, c.scratch)
		vec.Scale(sample, -1, sample)
	}
	c.hasPending = false
}

func (c *semidefinite) limitSlackStep(t *dense.Team, search *stepSearch, slack, dSlack []float64) {
	if n := c.size(); n <= trialOrder {
		trial := matrixIn(&search.trial, n, n)
		clear(trial.Data)
		alpha := 1 / search.rate
		for slot, at := range c.cells {
			at.set(trial, slack[slot]+alpha*dSlack[slot])
		}
		if t.Cholesky(trial) {
			return
		}
	}
	if c.sparse() {
		search.limitByLanczos(c.slackFactor, func(dst, x []float64) { c.mulVector(dst, dSlack, x) })
		return
	}
	c.expand(t, c.scratch, dSlack)
	search.limitByLanczos(c.slackFactor, func(dst, x []float64) { dense.MulVector(dst, c.scratch, x) })
}

func (c *semidefinite) limitDualStep(t *dense.Team, search *stepSearch) {
	if n := c.size(); n <= trialOrder && c.factorAlong(t, matrixIn(&search.trial, n, n), 1/search.rate) {
		return
	}
	search.limitByLanczos(c.dualFactor, func(dst, x []float64) { dense.MulVector(dst, c.dy, x) })
}

func (c *semidefinite) advance(t *dense.Team, sample []float64, alpha float64) {
	t.AddScaled(c.y, alpha, c.dy)
	c.setSample(sample, c.y)
}

func (c *semidefinite) save(t *dense.Team) { t.Copy(c.savedY, c.y) }

func (c *semidefinite) saved(row, col int) float64 { return c.savedY.Row(row)[col] }

// addPending adds A·B to pending, where A has the given slots.
func (c *semidefinite) addPending(t *dense.Team, slots []float64, b dense.Matrix) {
	accumulate := c.hasPending
	c.hasPending = true
	if !c.sparse() {
		c.expand(t, c.scratch, slots)
		if accumulate {
			t.MulAdd(c.pending, c.scratch, b)
		} else {
			t.Mul(c.pending, c.scratch, b)
		}
		return
	}
	t.Rows(c.size(), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := dense.Combination{Sum: c.pending.Row(i)}
			if !accumulate {
				clear(row.Sum)
			}
			for _, next := range c.neighbors[i] {
				if v := slots[next.slot]; v != 0 {
					row.Add(v, b.Row(int(next.col)))
				}
			}
			row.Flush()
		}
	})
}

// subPending subtracts the symmetric part of S⁻¹·pending from dY, and empties pending.
func (c *semidefinite) subPending(t *dense.Team) {
	t.Mul(c.scratch, c.inverse, c.pending)
	t.AddSymmetric(c.dy, -0.5, c.scratch)
	c.hasPending = false
}

// subPendingSample subtracts the sample of S⁻¹·pending in the touched slots, which
// for a sparse pattern is cheaper than the whole product.
func (c *semidefinite) subPendingSample(t *dense.Team, sample []float64) {
	columns := c.scratch
	t.Transpose(columns, c.pending)
	const batch = 64
	batches := (len(c.touched) + batch - 1) / batch
	t.For(sparseCost*len(c.touched)*c.size()).Each(batches, func(_ *dense.Team, task int) {
		for _, slot := range c.touched[task*batch : min(len(c.touched), (task+1)*batch)] {
			p, q := int(c.cells[slot].row), int(c.cells[slot].col)
			sample[slot] -= vec.Dot(c.inverse.Row(p), columns.Row(q))
			if p != q {
				sample[slot] -= vec.Dot(c.inverse.Row(q), columns.Row(p))
			}
		}
	})
}
