package dense

import "math"

// panelOrder is the order up to which a factorisation or a triangular solve goes by
// panels of tileRows rows. A larger one is halved, so that most of its work is in
// large products, which can be shared.
const panelOrder = 6 * tileCols

// Cholesky replaces the upper triangle of A by the factor U of A = UᵀU, and may
// overwrite the lower. It reports whether A was positive definite.
func (t *Team) Cholesky(a Matrix) bool {
	if a.Rows <= panelOrder {
		return t.members[0].choleskyByPanels(a) && !t.Cancelled()
	}
	a11, a12, a22 := a.halve()
	if !t.Cholesky(a11) {
		return false
	}
	workers := t.For(a11.Rows * a11.Rows * a12.Cols)
	width, strips := cut(a12.Cols, workers.Size())
	workers.Each(strips, func(w *Team, s int) {
		w.solve(a11, a12.Slice(0, a12.Rows, s*width, min(a12.Cols, (s+1)*width)))
	})
	t.subGram(a22, a12)
	return !t.Cancelled() && t.Cholesky(a22)
}

// choleskyByPanels is the left-looking method: each panel is first updated by all
// the rows above it, and then factored.
func (t *Team) choleskyByPanels(a Matrix) bool {
	n := a.Rows
	for lo := 0; lo < n; lo += tileRows {
		hi := min(lo+tileRows, n)
		if lo > 0 {
			t.subProduct(a.Slice(lo, hi, lo, n), a.Slice(0, lo, lo, hi), a.Slice(0, lo, lo, n))
		}
		diagonal := a.Slice(lo, hi, lo, hi)
		if !choleskyByRows(diagonal) {
			return false
		}
		if hi < n {
			substitute(diagonal, a.Slice(lo, hi, hi, n))
		}
	}
	return true
}

func choleskyByRows(a Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)
		if !(row[i] > 0 && row[i] <= math.MaxFloat64) {
			return false
		}
		row[i] = math.Sqrt(row[i])
		scale := 1 / row[i]
		for j := i + 1; j < len(row); j++ {
			row[j] *= scale
		}
		for j := i + 1; j < len(row); j++ {
			later := a.Row(j)
			for k := j; k < len(row); k++ {
				later[k] -= row[j] * row[k]
			}
		}
	}
	return true
}

// solve replaces B by U⁻ᵀB, on one worker.
func (t *Team) solve(u, b Matrix) {
	if u.Rows <= panelOrder {
		t.solveByPanels(u, b)
		return
	}
	u11, u12, u22 := u.halve()
	top := b.Slice(0, u11.Rows, 0, b.Cols)
	bottom := b.Slice(u11.Rows, b.Rows, 0, b.Cols)
	t.solve(u11, top)
	if !t.Cancelled() {
		t.subProduct(bottom, u12, top)
		t.solve(u22, bottom)
	}
}

func (t *Team) solveByPanels(u, b Matrix) {
	for lo := 0; lo < u.Rows; lo += tileRows {
		hi := min(lo+tileRows, u.Rows)
		panel := b.Slice(lo, hi, 0, b.Cols)
		if lo > 0 {
			t.subProduct(panel, u.Slice(0, lo, lo, hi), b.Slice(0, lo, 0, b.Cols))
		}
		substitute(u.Slice(lo, hi, lo, hi), panel)
	}
}

// Invert sets dst to the inverse of UᵀU, as LᵀL with L = U⁻ᵀ held in scratch.
func (t *Team) Invert(dst, u, scratch Matrix) {
	n, l := u.Rows, scratch
	t.Clear(l)
	for i := range n {
		l.Row(i)[i] = 1
	}
	// L is lower triangular, so both steps start a strip at its diagonal. Narrow strips
	// skip more zeros, and wide ones make better use of packing.
	width := tileCols
	if n > inCacheOrder {
		width = 4 * tileCols
	}
	strips := (n + width - 1) / width
	workers := t.For(n * n * n / 2)
	workers.Each(strips, func(w *Team, s int) {
		j0, j1 := s*width, min(n, (s+1)*width)
		w.solve(u.Slice(j0, n, j0, n), l.Slice(j0, n, j0, j1))
	})
	workers.Each(strips, func(w *Team, s int) {
		j0, j1 := s*width, min(n, (s+1)*width)
		w.blas.mul(dst.Slice(0, j1, j0, j1), 1, l.Slice(j0, n, 0, j1), l.Slice(j0, n, j0, j1), false)
	})
	t.mirror(dst)
}
