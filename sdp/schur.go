package sdp

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// schur is the matrix M of the Newton equations, Mᵢⱼ = Fⱼ•(S⁻¹·Fᵢ·Y).
type schur struct {
	factor dense.Matrix
	parts  [][]part // by variable
	spaces []workspace
	work   int
	shift  float64 // the one that succeeded last
}

// part is the terms [lo, hi) of a cone, which are all that one variable has there.
type part struct {
	cone   cone
	lo, hi int
}

// workspace is one worker's room for a row of M.
type workspace struct {
	rows                 []int32
	columns              []outer
	left, right, product []float64
}

// workspaceMatrices is the largest size of a workspace, in matrices of a block.
const workspaceMatrices = 3

func matrixIn(buffer *[]float64, rows, cols int) dense.Matrix {
	*buffer = slices.Grow((*buffer)[:0], rows*cols)
	m := dense.Shape(*buffer, rows, cols)
	clear(m.Data)
	return m
}

func newSchur(g *program, cones []cone, workers int) *schur {
	m := len(g.cost)
	s := &schur{factor: dense.Shape(mem.Make[float64](m*m), m, m), parts: make([][]part, m), spaces: make([]workspace, workers)}
	for k, b := range g.blocks {
		b.eachPart(func(lo, hi int) {
			i := b.terms[lo].variable
			s.parts[i] = append(s.parts[i], part{cones[k], lo, hi})
			s.work += sparseCost * (len(b.terms) - lo + (hi-lo)*b.size())
		})
	}
	return s
}

// Near the optimum rounding can make M indefinite, and dependent constraints make
// it singular. So each diagonal element grows by a share of its magnitude, between
// these two, and the refinement of the step makes up for the difference. The least
// share matters too: it keeps x from running off along a direction that costs nothing.
const (
	minShift = 1e-15
	maxShift = 1e-6
)

// factorize forms and factors M, and reports whether it could.
func (s *schur) factorize(t *dense.Team) bool {
	for s.shift = max(s.shift/2, minShift); s.shift <= maxShift && !t.Cancelled(); s.shift *= 4 {
		t.For(s.work).Each(len(s.parts), func(worker *dense.Team, i int) {
			row := s.factor.Row(i)
			clear(row[i:])
			for _, p := range s.parts[i] {
				p.cone.addSchur(worker, row, p.lo, p.hi, &s.spaces[worker.ID()])
				row[i] += s.shift * p.cone.magnitude(p.lo, p.hi)
			}
		})
		if t.Cholesky(s.factor) {
			return true
		}
	}
	return false
}

// solve returns M⁻¹b.
func (s *schur) solve(b []float64) []float64 {
	x := slices.Clone(b)
	dense.SolveLower(s.factor, x)
	dense.SolveUpper(s.factor, x)
	return x
}

// addSchur uses that Fᵢ has few nonzero rows, say r. Then G = S⁻¹·Fᵢ·Y is LᵀR,
// where L and R are those r rows of S⁻¹ and of Fᵢ·Y. It computes G whole or only
// where later matrices have nonzeros, whichever is cheaper, much as in Fujisawa,
// Kojima and Nakata, "Exploiting Sparsity in Primal-Dual Interior-Point Methods
// for Semidefinite Programming".
func (c *semidefinite) addSchur(t *dense.Team, row []float64, lo, hi int, w *workspace) {
	n := c.size()
	right := c.rowsTimesY(t, c.terms[lo:hi], w)
	r := len(w.rows)
	if !c.wholeIsCheaper(r, lo) {
		w.columns = slices.Grow(w.columns[:0], n)[:n]
		for k := 0; k < r; k += 2 {
			second := min(k+1, r-1) // an odd row out is paired with zero times itself
			l0, l1, r0, r1 := c.inverse.Row(int(w.rows[k])), c.inverse.Row(int(w.rows[second])), right.Row(k), right.Row(second)
			for j := range w.columns {
				w.columns[j] = outer{l0[j], float64(second-k) * l1[j], r0[j], r1[j]}
			}
			addOuters(row, c.terms[lo:], w.columns)
		}
		return
	}
	left, g := matrixIn(&w.left, r, n), matrixIn(&w.product, n, n)
	for k, i := range w.rows {
		copy(left.Row(k), c.inverse.Row(int(i)))
	}
	t.MulAdd(g, 1, left, right)
	sample := matrixIn(&w.left, 1, len(c.cells)).Data
	c.addSample(sample, 1, g)
	for _, end := range c.ends {
		if end > lo {
			row[c.terms[lo].variable] += dotTerms(c.terms[lo:end], sample)
			lo = end
		}
	}
}

// dotTerms returns F•G, given the terms of F and the sample of G.
func dotTerms(terms []term, sample []float64) (sum float64) {
	for i := range terms {
		sum += terms[i].value * sample[terms[i].slot]
	}
	return sum
}

// wholeIsCheaper weighs r/2 sparse passes over the terms from lo on against one
// such pass and a dense product.
func (b *block) wholeIsCheaper(r, lo int) bool {
	return 2*sparseCost*(r-2)*(len(b.terms)-lo) > (r+sparseCost)*b.size()*b.size()
}

// outer is one column of two rows of L and of the same rows of R.
type outer struct{ l0, l1, r0, r1 float64 }

// addOuters adds Fⱼ•LᵀR to row[j] for the matrices that have the given terms.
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

// rowsTimesY lists in w.rows the nonzero rows of the matrix F that has the given
// terms, and returns those rows of F·Y.
func (c *semidefinite) rowsTimesY(t *dense.Team, terms []term, w *workspace) dense.Matrix {
	n := c.size()
	w.rows = w.rows[:0]
	if sparseCost*len(terms) > 2*n*n {
		for i := range n {
			w.rows = append(w.rows, int32(i))
		}
		f, product := matrixIn(&w.left, n, n), matrixIn(&w.right, n, n)
		for _, u := range terms {
			u.set(f, u.value)
		}
		t.MulAdd(product, 1, f, c.y)
		return product
	}
	for _, u := range terms {
		w.rows = append(w.rows, u.row, u.col)
	}
	slices.Sort(w.rows)
	w.rows = slices.Compact(w.rows)
	product := matrixIn(&w.right, len(w.rows), n)
	add := func(row, col int32, value float64) {
		k, _ := slices.BinarySearch(w.rows, row)
		vec.AddScaled(product.Row(k), value, c.y.Row(int(col)))
	}
	for _, u := range terms {
		add(u.row, u.col, u.value)
		if u.row != u.col {
			add(u.col, u.row, u.value)
		}
	}
	return product
}
