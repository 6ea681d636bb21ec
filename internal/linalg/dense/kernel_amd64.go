//go:build !noasm

package dense

import (
	"golang.org/x/sys/cpu"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

func vectorKernels() (available []kernel) {
	if cpu.X86.HasAVX512F {
		available = append(available, kernel{"AVX-512", tileAVX512})
	}
	if vec.AVX2 {
		available = append(available, kernel{"AVX2", tileAVX2})
	}
	return available
}

func tileAVX512(c []float64, stride int, alpha float64, a [][tileRows]float64, b [][tileCols]float64) {
	_, _ = c[(tileRows-1)*stride+tileCols-1], b[len(a)-1]
	mul8x24(&c[0], stride, alpha, &a[0][0], &b[0][0], len(a))
}

// tileAVX2 takes the tile in quarters, since AVX2's registers hold no more.
func tileAVX2(c []float64, stride int, alpha float64, a [][tileRows]float64, b [][tileCols]float64) {
	_, _ = c[(tileRows-1)*stride+tileCols-1], b[len(a)-1]
	for i := 0; i < tileRows; i += 4 {
		for j := 0; j < tileCols; j += 12 {
			mul4x12(&c[i*stride+j], stride, alpha, &a[0][i], &b[0][j], len(a))
		}
	}
}

//go:noescape
func mul8x24(c *float64, stride int, alpha float64, a, b *float64, depth int)

//go:noescape
func mul4x12(c *float64, stride int, alpha float64, a, b *float64, depth int)
