package dense

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// The products and solves with one vector take four rows of the matrix at a time,
// which share the loads and stores of the vector.

// setRows4 points rows at the four rows of m from i on, starting at column j.
func (m Matrix) setRows4(rows *rows4, i, j int) {
	for k := range rows {
		rows[k] = m.Data[(i+k)*m.Stride+j:]
	}
}

// MulVector sets dst to Ax.
func MulVector(dst []float64, a Matrix, x []float64) {
	var rows rows4
	i := 0
	for ; i+4 <= a.Rows; i += 4 {
		a.setRows4(&rows, i, 0)
		*(*[4]float64)(dst[i:]) = dot4(x, &rows)
	}
	for ; i < a.Rows; i++ {
		dst[i] = vec.Dot(x, a.Row(i))
	}
}

// SolveUpper replaces x by U⁻¹x.
func SolveUpper(u Matrix, x []float64) {
	n := len(x)
	whole := n - n%4
	for i := n - 1; i >= whole; i-- {
		row := u.Row(i)
		for j := i + 1; j < n; j++ {
			x[i] -= row[j] * x[j]
		}
		x[i] /= row[i]
	}
	var rows rows4
	for i := whole - 4; i >= 0; i -= 4 {
		u.setRows4(&rows, i, i+4)
		known := dot4(x[i+4:], &rows)
		u0, u1, u2, u3 := u.diagonal4(i)
		y := (*[4]float64)(x[i:])
		y[3] = (y[3] - known[3]) * (1 / u3[3])
		y[2] = (y[2] - known[2] - u2[3]*y[3]) * (1 / u2[2])
		y[1] = (y[1] - known[1] - u1[3]*y[3] - u1[2]*y[2]) * (1 / u1[1])
		y[0] = (y[0] - known[0] - u0[3]*y[3] - u0[2]*y[2] - u0[1]*y[1]) * (1 / u0[0])
	}
}

// SolveLower replaces x by U⁻ᵀx.
func SolveLower(u Matrix, x []float64) {
	n := len(x)
	whole := n - n%4
	var rows rows4
	for i := 0; i < whole; i += 4 {
		u0, u1, u2, u3 := u.diagonal4(i)
		y := (*[4]float64)(x[i:])
		y[0] *= 1 / u0[0]
		y[1] = (y[1] - u0[1]*y[0]) * (1 / u1[1])
		y[2] = (y[2] - u0[2]*y[0] - u1[2]*y[1]) * (1 / u2[2])
		y[3] = (y[3] - u0[3]*y[0] - u1[3]*y[1] - u2[3]*y[2]) * (1 / u3[3])
		u.setRows4(&rows, i, i+4)
		addScaled4(x[i+4:], &[4]float64{-y[0], -y[1], -y[2], -y[3]}, &rows)
	}
	for i := whole; i < n; i++ {
		row := u.Row(i)
		x[i] /= row[i]
		for j := i + 1; j < n; j++ {
			x[j] -= row[j] * x[i]
		}
	}
}

// diagonal4 returns the rows of the 4×4 block on the diagonal that starts at row i.
func (m Matrix) diagonal4(i int) (r0, r1, r2, r3 *[4]float64) {
	block := m.Data[i*m.Stride+i:]
	return (*[4]float64)(block), (*[4]float64)(block[m.Stride:]), (*[4]float64)(block[2*m.Stride:]), (*[4]float64)(block[3*m.Stride:])
}

// Combination adds multiples of vectors to Sum, which is complete after Flush.
type Combination struct {
	Sum []float64

	count   int
	factors [4]float64
	rows    rows4
}

// Add adds factor·x. It may keep x until Flush.
func (c *Combination) Add(factor float64, x []float64) {
	c.factors[c.count] = factor
	c.rows[c.count] = x
	c.count++
	if c.count == len(c.rows) {
		c.Flush()
	}
}

// Flush adds the vectors that are still kept.
func (c *Combination) Flush() {
	if c.count == 0 {
		return
	}
	for k := c.count; k < len(c.rows); k++ {
		c.factors[k] = 0
		c.rows[k] = c.rows[0]
	}
	addScaled4(c.Sum, &c.factors, &c.rows)
	c.count = 0
}
