package sdp

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// Rough costs, in multiplications of a dense product.
const (
	outerCost  = 48 // of one term in addOuters
	storeCost  = 4  // of storing one element of a product
	rowSumCost = 24 // of adding a term's multiples of two rows of Y, for each column
)

// addSchur uses that Fᵢ has few nonzero rows, say r. Then G = S⁻¹·Fᵢ·Y is LᵀR,
// where L and R are those r rows of S⁻¹ and of Fᵢ·Y. It computes G whole or only
// where later matrices have nonzeros, whichever is cheaper, much as in Fujisawa,
// Kojima and Nakata, "Exploiting Sparsity in Primal-Dual Interior-Point Methods
// for Semidefinite Programming".
func (c *semidefinite) addSchur(t *dense.Team, row []float64, k int, w *workspace) {
	p := &c.parts[k]
	right := c.rowsTimesY(t, p, w)
	if !c.wholeIsCheaper(p) {
		c.addByOuters(row, p, right, w)
		return
	}
	g := matrixIn(&w.product, c.size(), c.size())
	t.Mul(g, selectRows(&w.left, c.inverse, p.rows), right)
	if len(c.terms)-p.lo < 2*len(c.cells) {
		// Few terms share a slot, so sampling the whole pattern would not pay.
		for _, later := range c.parts[k:] {
			row[later.variable] += dotMatrix(c.termsOf(later), g)
		}
		return
	}
	sample := matrixIn(&w.left, 1, len(c.cells)).Row(0)
	c.setSample(sample, g)
	for _, later := range c.parts[k:] {
		row[later.variable] += dotSample(c.termsOf(later), sample)
	}
}

// wholeIsCheaper weighs r/2 sparse passes over the terms from a part on, against one
// such pass and a dense product.
func (b *block) wholeIsCheaper(p *part) bool {
	r, n := len(p.rows), b.size()
	extraPasses := (r+1)/2 - 1
	return outerCost*extraPasses*(len(b.terms)-p.lo+n) > (r+storeCost)*n*n
}

// selectRows returns a matrix of the given rows of m, which are in ascending order.
func selectRows(buffer *[]float64, m dense.Matrix, rows []int32) dense.Matrix {
	if len(rows) == m.Rows {
		return m
	}
	selected := matrixIn(buffer, len(rows), m.Cols)
	for k, i := range rows {
		copy(selected.Row(k), m.Row(int(i)))
	}
	return selected
}

// rowsTimesY returns the nonzero rows of F·Y, where F is a part's matrix.
func (c *semidefinite) rowsTimesY(t *dense.Team, p *part, w *workspace) dense.Matrix {
	n, r := c.size(), len(p.rows)
	terms := c.termsOf(*p)
	w.position = slices.Grow(w.position[:0], n)[:n]
	for k, i := range p.rows {
		w.position[i] = int32(k)
	}
	product := matrixIn(&w.right, r, n)
	if len(terms) > 2 && rowSumCost*len(terms) > r*r {
		f := matrixIn(&w.product, r, r)
		clear(f.Data)
		for _, u := range terms {
			cell{w.position[u.row], w.position[u.col]}.set(f, u.value)
		}
		t.Mul(product, f, selectRows(&w.left, c.y, p.rows))
		return product
	}
	clear(product.Data)
	for _, u := range terms {
		vec.AddScaled(product.Row(int(w.position[u.row])), u.value, c.y.Row(int(u.col)))
		if u.row != u.col {
			vec.AddScaled(product.Row(int(w.position[u.col])), u.value, c.y.Row(int(u.row)))
		}
	}
	return product
}

// outer is one column of two rows of L and of the same rows of R.
type outer struct{ l0, l1, r0, r1 float64 }

// addByOuters adds Fⱼ•LᵀR to row[j] for the matrices from a part on, taking two rows
// of L and R at a time.
func (c *semidefinite) addByOuters(row []float64, p *part, right dense.Matrix, w *workspace) {
	n := c.size()
	w.columns = slices.Grow(w.columns[:0], n)[:n]
	for k := 0; k < len(p.rows); k += 2 {
		l0, r0 := c.inverse.Row(int(p.rows[k])), right.Row(k)
		l1, r1 := c.zeros, c.zeros
		if k+1 < len(p.rows) {
			l1 = c.inverse.Row(int(p.rows[k+1]))
			r1 = right.Row(k + 1)
		}
		setOuters(w.columns, l0, l1, r0, r1)
		addOuters(row, c.terms[p.lo:], w.columns)
	}
}

func setOuters(columns []outer, l0, l1, r0, r1 []float64) {
	l0 = l0[:len(columns)]
	l1 = l1[:len(columns)]
	r0 = r0[:len(columns)]
	r1 = r1[:len(columns)]
	for j := range columns {
		column := &columns[j]
		column.l0 = l0[j]
		column.l1 = l1[j]
		column.r0 = r0[j]
		column.r1 = r1[j]
	}
}

func addOuters(row []float64, terms []term, columns []outer) {
	for i := range terms {
		t := &terms[i]
		p, q := &columns[t.row], &columns[t.col]
		sample := p.l0*q.r0 + p.l1*q.r1
		if p != q {
			sample += q.l0*p.r0 + q.l1*p.r1
		}
		row[t.variable] += t.value * sample
	}
}

// dotMatrix returns F•G, given the terms of F.
func dotMatrix(terms []term, g dense.Matrix) (sum float64) {
	for i := range terms {
		sum += terms[i].value * terms[i].sample(g)
	}
	return sum
}

// dotSample returns F•G, given the terms of F and the sample of G.
func dotSample(terms []term, sample []float64) float64 {
	var even, odd float64 // two sums, so that no addition waits for the one before
	for len(terms) >= 2 {
		even += terms[0].value * sample[terms[0].slot]
		odd += terms[1].value * sample[terms[1].slot]
		terms = terms[2:]
	}
	if len(terms) == 1 {
		even += terms[0].value * sample[terms[0].slot]
	}
	return even + odd
}

func (c *semidefinite) magnitude(k int) (sum float64) {
	for _, t := range c.termsOf(c.parts[k]) {
		p, q := c.diagonals[t.row], c.diagonals[t.col]
		sum += t.value * t.value * (p.inverse*q.y + q.inverse*p.y)
	}
	return sum
}
