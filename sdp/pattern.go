package sdp

import "github.com/linkwinnow/linkwinnow/internal/linalg/dense"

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

// expand sets dst to the matrix with the given slots.
func (b *block) expand(t *dense.Team, dst dense.Matrix, slots []float64) {
	t.Clear(dst)
	data, stride := dst.Data, dst.Stride
	for slot, at := range b.cells {
		row, col := int(at.row), int(at.col)
		data[row*stride+col] = slots[slot]
		data[col*stride+row] = slots[slot]
	}
}

// setSample gives the sample of m.
func (b *block) setSample(sample []float64, m dense.Matrix) {
	n := b.size()
	data := m.Data
	stride := m.Stride
	for i := range n {
		sample[i] = data[i*stride+i]
	}
	rest := sample[n:len(b.cells)]
	for k, at := range b.cells[n:] {
		row, col := int(at.row), int(at.col)
		rest[k] = data[row*stride+col] + data[col*stride+row]
	}
}

// mulVector sets dst to Ax, where A has the given slots.
func (b *block) mulVector(dst, slots, x []float64) {
	for i := range dst {
		dst[i] = slots[i] * x[i]
	}
	for slot := len(dst); slot < len(b.cells); slot++ {
		at, v := b.cells[slot], slots[slot]
		dst[at.row] += v * x[at.col]
		dst[at.col] += v * x[at.row]
	}
}
