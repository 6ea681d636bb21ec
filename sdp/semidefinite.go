package sdp

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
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

	y, dy, kept             dense.Matrix
	slackFactor, dualFactor dense.Matrix // Cholesky factors of S and Y
	inverse                 dense.Matrix // S⁻¹
	pending                 dense.Matrix // what the next push multiplies by S⁻¹ along with its own term
	scratch                 dense.Matrix
}

type neighbor struct{ col, slot int32 }

func newSemidefinite(b *block) *semidefinite {
	n := b.size()
	c := &semidefinite{block: b}
	for _, m := range [coneMatrices]*dense.Matrix{&c.y, &c.dy, &c.kept, &c.slackFactor, &c.dualFactor, &c.inverse, &c.pending, &c.scratch} {
		*m = dense.Shape(mem.Make[float64](n*n), n, n)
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

func (c *semidefinite) start(scale float64) {
	for i := range c.size() {
		c.y.Row(i)[i] = scale
	}
}

func (c *semidefinite) factorSlack(t *dense.Team, slack []float64) bool {
	c.expand(t, c.slackFactor, slack)
	return t.Cholesky(c.slackFactor)
}

func (c *semidefinite) factorDual(t *dense.Team, alpha float64) bool {
	t.Copy(c.dualFactor, c.y)
	t.AddScaled(c.dualFactor, alpha, c.dy)
	return t.Cholesky(c.dualFactor)
}

func (c *semidefinite) invert(t *dense.Team) { t.Invert(c.inverse, c.slackFactor, c.scratch) }

func (c *semidefinite) magnitude(lo, hi int) (sum float64) {
	for _, t := range c.terms[lo:hi] {
		p, q := int(t.row), int(t.col)
		sum += t.value * t.value * (c.inverse.Row(p)[p]*c.y.Row(q)[q] + c.inverse.Row(q)[q]*c.y.Row(p)[p])
	}
	return sum
}

func (c *semidefinite) respond(t *dense.Team, sample, change []float64) {
	c.addPending(t, change, c.y)
	clear(sample)
	c.subPending(t, sample)
	t.Clear(c.pending)
}

func (c *semidefinite) aim(t *dense.Team, sample []float64, target float64, residual, predicted []float64) {
	// The last push left pending at zero.
	clear(sample)
	if predicted != nil {
		c.addPending(t, predicted, c.dy)
	}
	if residual != nil {
		c.addPending(t, residual, c.y)
	}
	if predicted != nil || residual != nil {
		c.subPending(t, sample)
	}
	c.addSample(sample, target, c.inverse)
	t.Clear(c.dy)
	t.AddScaled(c.dy, target, c.inverse)
	t.AddScaled(c.dy, -1, c.y)
}

func (c *semidefinite) push(t *dense.Team, sample, change []float64) {
	c.addPending(t, change, c.y)
	t.AddSymmetric(c.dy, -0.5, c.pendingProduct(t))
	t.Clear(c.pending)
	clear(sample)
	c.addSample(sample, 1, c.dy)
}

func (c *semidefinite) slackRate(t *dense.Team, dSlack []float64, accuracy float64) float64 {
	if !c.sparse() {
		c.expand(t, c.scratch, dSlack)
		return boundaryRate(c.slackFactor, accuracy, func(dst, x []float64) { dense.MulSymmetric(dst, c.scratch, x) })
	}
	return boundaryRate(c.slackFactor, accuracy, func(dst, x []float64) {
		for i := range dst {
			dst[i] = dSlack[i] * x[i]
		}
		for slot := len(dst); slot < len(c.cells); slot++ {
			at, v := c.cells[slot], dSlack[slot]
			dst[at.row] += v * x[at.col]
			dst[at.col] += v * x[at.row]
		}
	})
}

func (c *semidefinite) dualRate(accuracy float64) float64 {
	return boundaryRate(c.dualFactor, accuracy, func(dst, x []float64) { dense.MulSymmetric(dst, c.dy, x) })
}

func (c *semidefinite) advance(t *dense.Team, sample []float64, alpha float64) {
	t.AddScaled(c.y, alpha, c.dy)
	clear(sample)
	c.addSample(sample, 1, c.y)
}

func (c *semidefinite) save(t *dense.Team) { t.Copy(c.kept, c.y) }

func (c *semidefinite) saved(row, col int) float64 { return c.kept.Row(row)[col] }

// expand sets dst to the matrix with the given slots.
func (c *semidefinite) expand(t *dense.Team, dst dense.Matrix, slots []float64) {
	t.Clear(dst)
	for slot, at := range c.cells {
		at.set(dst, slots[slot])
	}
}

// set stores an element of a symmetric matrix.
func (at cell) set(m dense.Matrix, v float64) {
	m.Data[int(at.row)*m.Stride+int(at.col)] = v
	m.Data[int(at.col)*m.Stride+int(at.row)] = v
}

// sample returns the sample of a matrix at one cell.
func (at cell) sample(m dense.Matrix) float64 {
	v := m.Data[int(at.row)*m.Stride+int(at.col)]
	if at.row == at.col {
		return v
	}
	return v + m.Data[int(at.col)*m.Stride+int(at.row)]
}

func (c *semidefinite) addSample(sample []float64, alpha float64, m dense.Matrix) {
	for slot, at := range c.cells {
		sample[slot] += alpha * at.sample(m)
	}
}

// addPending adds A·B to pending, where A has the given slots.
func (c *semidefinite) addPending(t *dense.Team, slots []float64, b dense.Matrix) {
	if !c.sparse() {
		c.expand(t, c.scratch, slots)
		t.MulAdd(c.pending, 1, c.scratch, b)
		return
	}
	t.Rows(c.size(), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for _, next := range c.neighbors[i] {
				if v := slots[next.slot]; v != 0 {
					vec.AddScaled(c.pending.Row(i), v, b.Row(int(next.col)))
				}
			}
		}
	})
}

// pendingProduct returns S⁻¹·pending, in scratch.
func (c *semidefinite) pendingProduct(t *dense.Team) dense.Matrix {
	t.Clear(c.scratch)
	t.MulAdd(c.scratch, 1, c.inverse, c.pending)
	return c.scratch
}

// subPending subtracts the sample of S⁻¹·pending, at least in the touched slots.
func (c *semidefinite) subPending(t *dense.Team, sample []float64) {
	if !c.sparse() {
		c.addSample(sample, -1, c.pendingProduct(t))
		return
	}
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
