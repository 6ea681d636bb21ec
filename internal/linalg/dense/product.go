package dense

// inCacheOrder is the order up to which operands are multiplied where they lie. They
// then fit the second-level cache, and packing would cost more than it saves.
const inCacheOrder = 256

// isSmall reports whether a product is better taken without packing its operands:
// if they are small, or so thin that a packed element would be used too seldom.
func isSmall(c, a Matrix) bool {
	return a.Rows <= inCacheOrder && (max(c.Rows, c.Cols) <= inCacheOrder || min(c.Rows, a.Rows) <= 2*tileRows)
}

// mulInPlace sets C to αAᵀB, or adds that to it, without packing.
func mulInPlace(c Matrix, alpha float64, a, b Matrix, accumulate bool) {
	t := tile{cStride: c.Stride, aStride: a.Stride, bStride: b.Stride, depth: a.Rows, alpha: alpha, accumulate: accumulate}
	for j := 0; j < c.Cols; j += tileCols {
		t.b = b.Data[j:]
		t.cols = min(tileCols, c.Cols-j)
		for i := 0; i < c.Rows; i += tileRows {
			t.a = a.Data[i:]
			t.c = c.Data[i*c.Stride+j:]
			t.rows = min(tileRows, c.Rows-i)
			t.run()
		}
	}
}

// Mul sets C to AᵀB. The work is shared only if C is square.
func (t *Team) Mul(c, a, b Matrix) { t.mul(c, a, b, false) }

// MulAdd adds AᵀB to C.
func (t *Team) MulAdd(c, a, b Matrix) { t.mul(c, a, b, true) }

func (t *Team) mul(c, a, b Matrix, accumulate bool) {
	n, k := c.Rows, a.Rows
	if n*n*k < minShared || c.Cols != n {
		t.members[0].blas.mul(c, 1, a, b, accumulate)
		return
	}
	t.tiles(n, func(w *Team, i0, i1, j0, j1 int) {
		w.blas.mul(c.Slice(i0, i1, j0, j1), 1, a.Slice(0, k, i0, i1), b.Slice(0, k, j0, j1), accumulate)
	})
}

// subProduct subtracts AᵀB from C, on one worker.
func (t *Team) subProduct(c, a, b Matrix) { t.blas.mul(c, -1, a, b, true) }

// subGram subtracts AᵀA from the upper triangle of C, and may overwrite the lower.
func (t *Team) subGram(c, a Matrix) {
	n, k := c.Rows, a.Rows
	t.For(n*n*k/2).tiles(n, func(w *Team, i0, i1, j0, j1 int) {
		switch {
		case i0 == j0:
			w.subGramTile(c.Slice(i0, i1, j0, j1), a.Slice(0, k, i0, i1))
		case i0 < j0:
			w.subProduct(c.Slice(i0, i1, j0, j1), a.Slice(0, k, i0, i1), a.Slice(0, k, j0, j1))
		}
	})
}

// subGramTile is subGram on one worker.
func (t *Team) subGramTile(c, a Matrix) {
	if c.Rows <= 2*tileCols {
		t.subProduct(c, a, a)
		return
	}
	c11, c12, c22 := c.halve()
	left := a.Slice(0, a.Rows, 0, c11.Cols)
	right := a.Slice(0, a.Rows, c11.Cols, a.Cols)
	t.subGramTile(c11, left)
	t.subProduct(c12, left, right)
	t.subGramTile(c22, right)
}
