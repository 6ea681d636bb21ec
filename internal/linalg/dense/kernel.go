package dense

// The product is computed in tiles of this shape, which fill the registers of AVX-512.
const (
	tileRows = 8
	tileCols = 24
)

// kernel is the innermost loop of the product for one instruction set.
type kernel struct {
	name string
	// tile adds αAᵀB to the tile that starts at c[0]. A and B have equally many
	// rows, and at least one.
	tile func(c []float64, stride int, alpha float64, a [][tileRows]float64, b [][tileCols]float64)
}

// kernels lists those that this processor can run, fastest first.
var kernels = append(vectorKernels(), kernel{"portable", tileGo})

func tileGo(c []float64, stride int, alpha float64, a [][tileRows]float64, b [][tileCols]float64) {
	b = b[:len(a)]
	for i := 0; i < tileRows; i += 2 {
		for j := 0; j < tileCols; j += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			for k := range a {
				u, v, row := a[k][i], a[k][i+1], (*[4]float64)(b[k][j:])
				s0, t0 = s0+u*row[0], t0+v*row[0]
				s1, t1 = s1+u*row[1], t1+v*row[1]
				s2, t2 = s2+u*row[2], t2+v*row[2]
				s3, t3 = s3+u*row[3], t3+v*row[3]
			}
			s, t := c[i*stride+j:][:4], c[(i+1)*stride+j:][:4]
			s[0], s[1], s[2], s[3] = s[0]+alpha*s0, s[1]+alpha*s1, s[2]+alpha*s2, s[3]+alpha*s3
			t[0], t[1], t[2], t[3] = t[0]+alpha*t0, t[1]+alpha*t1, t[2]+alpha*t2, t[3]+alpha*t3
		}
	}
}
