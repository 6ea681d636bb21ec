package dense

// The product is computed in tiles of this shape, which fill the registers of AVX-512.
const (
	tileRows = 8
	tileCols = 24
)

// instructions is a set of kernels. Each set can run wherever a greater one can.
type instructions uint8

const (
	portable instructions = iota
	avx2
	avx512
)

func (i instructions) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[i] }

// kernels is the fastest set that this processor runs.
var kernels = detectKernels()

// tile is the operation C = αAᵀB + βC, with β either 0 or 1, on at most tileRows
// rows and tileCols columns of C. A and B have depth rows, at least one.
type tile struct {
	c, a, b                   []float64
	cStride, aStride, bStride int
	rows, cols, depth         int
	alpha                     float64
	accumulate                bool // β is 1
}

// runGo computes the tile in pieces of 2×4, which fit the scalar registers.
func (t *tile) runGo() {
	for i := 0; i < t.rows; i += 2 {
		second := min(i+1, t.rows-1)
		j := 0
		for ; j+4 <= t.cols; j += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			for k := range t.depth {
				u, v := t.a[k*t.aStride+i], t.a[k*t.aStride+second]
				row := (*[4]float64)(t.b[k*t.bStride+j:])
				s0 += u * row[0]
				t0 += v * row[0]
				s1 += u * row[1]
				t1 += v * row[1]
				s2 += u * row[2]
				t2 += v * row[2]
				s3 += u * row[3]
				t3 += v * row[3]
			}
			t.store(i, j, s0, s1, s2, s3)
			t.store(i+1, j, t0, t1, t2, t3)
		}
		for ; j < t.cols; j++ {
			var s0, t0 float64
			for k := range t.depth {
				s0 += t.a[k*t.aStride+i] * t.b[k*t.bStride+j]
				t0 += t.a[k*t.aStride+second] * t.b[k*t.bStride+j]
			}
			t.store(i, j, s0)
			t.store(i+1, j, t0)
		}
	}
}

// store puts elements of AᵀB into row i of C from column j on, if there is such a row.
func (t *tile) store(i, j int, sums ...float64) {
	if i == t.rows {
		return
	}
	dst := t.c[i*t.cStride+j:][:len(sums)]
	if !t.accumulate {
		clear(dst)
	}
	for k, sum := range sums {
		dst[k] += t.alpha * sum
	}
}

// substituteGo replaces B by U⁻ᵀB, a row at a time.
func substituteGo(u, b Matrix) {
	for i := range u.Rows {
		pivots, row := u.Row(i), b.Row(i)
		scale := 1 / pivots[i]
		for k := range row {
			row[k] *= scale
		}
		for j := i + 1; j < u.Rows; j++ {
			later := b.Row(j)
			for k, v := range row {
				later[k] -= pivots[j] * v
			}
		}
	}
}

// rows4 are four vectors that one pass reads together. They are at least as long as
// the vector that they are used with.
type rows4 [4][]float64

// dot4Go returns the inner products of x with the rows.
func dot4Go(x []float64, rows *rows4) [4]float64 {
	r0 := rows[0][:len(x)]
	r1 := rows[1][:len(x)]
	r2 := rows[2][:len(x)]
	r3 := rows[3][:len(x)]
	var s0, s1, s2, s3 float64
	for i, v := range x {
		s0 += v * r0[i]
		s1 += v * r1[i]
		s2 += v * r2[i]
		s3 += v * r3[i]
	}
	return [4]float64{s0, s1, s2, s3}
}

// addScaled4Go adds the rows, each times its factor, to dst.
func addScaled4Go(dst []float64, factors *[4]float64, rows *rows4) {
	r0 := rows[0][:len(dst)]
	r1 := rows[1][:len(dst)]
	r2 := rows[2][:len(dst)]
	r3 := rows[3][:len(dst)]
	f0, f1, f2, f3 := factors[0], factors[1], factors[2], factors[3]
	for i := range dst {
		dst[i] += f0*r0[i] + f1*r1[i] + f2*r2[i] + f3*r3[i]
	}
}
