package sdp

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// schur is the Schur complement M of the Newton equations, Mᵢⱼ = Fⱼ•(S⁻¹·Fᵢ·Y).
type schur struct {
	factor dense.Matrix
	parts  [][]conePart // by variable
	spaces []workspace  // by worker
	work   int          // of forming M
	shift  float64      // the one that succeeded last

	// proximal·norm[i]² is added to Mᵢᵢ, to shorten the long steps of x.
	proximal float64
	norm     []float64
}

// conePart is one of a cone's parts.
type conePart struct {
	cone  cone
	index int
}

// workspace is one worker's scratch space for a row of M.
type workspace struct {
	position             []int32 // by row of the block: its place among a part's rows
	columns              []outer
	left, right, product []float64
}

// workspaceMatrices is the largest size of a workspace, in matrices of a block.
const workspaceMatrices = 3

// matrixIn returns a matrix of any content, stored in a buffer that grows as needed.
func matrixIn(buffer *[]float64, rows, cols int) dense.Matrix {
	if size := dense.PaddedSize(rows, cols); cap(*buffer) < size {
		*buffer = slices.Grow((*buffer)[:0], size)
	}
	return dense.Padded(*buffer, rows, cols)
}

// newMatrix returns a square matrix of zeros.
func newMatrix(n int) dense.Matrix {
	return dense.Padded(mem.Make[float64](dense.PaddedSize(n, n)), n, n)
}

func newSchur(g *program, cones []cone, workers int) *schur {
	m := len(g.cost)
	s := &schur{
		factor: newMatrix(m),
		parts:  make([][]conePart, m),
		spaces: make([]workspace, workers),
		norm:   g.norm,
	}
	for k, b := range g.blocks {
		for index, p := range b.parts {
			s.parts[p.variable] = append(s.parts[p.variable], conePart{cones[k], index})
			s.work += sparseCost * (len(b.terms) - p.lo + (p.hi-p.lo)*b.size())
		}
	}
	return s
}

// Near the optimum rounding can make M indefinite, and dependent constraints make
// it singular. So each diagonal element grows by a share of its magnitude, between
// these two, and the refinement of the step makes up for the difference. The least
// share matters too: it keeps x from drifting along a direction that costs nothing.
const (
	minShift = 1e-15
	maxShift = 1e-6
)

// factorize forms and factors M, and reports whether it could.
func (s *schur) factorize(t *dense.Team) bool {
	// A failure wastes a factorisation, so the shift rises fast and falls slowly.
	const rise, fall = 8, 1.3
	for s.shift = max(s.shift/fall, minShift); s.shift <= maxShift && !t.Cancelled(); s.shift *= rise {
		t.For(s.work).Each(len(s.parts), s.formRow)
		if t.Cholesky(s.factor) {
			return true
		}
	}
	return false
}

// formRow computes row i of the shifted M, from the diagonal on.
func (s *schur) formRow(worker *dense.Team, i int) {
	row := s.factor.Row(i)
	clear(row[i:])
	row[i] = s.proximal * s.norm[i] * s.norm[i]
	for _, p := range s.parts[i] {
		p.cone.addSchur(worker, row, p.index, &s.spaces[worker.ID()])
		row[i] += s.shift * p.cone.magnitude(p.index)
	}
}

// solve replaces b by M⁻¹b, and returns it.
func (s *schur) solve(b []float64) []float64 {
	dense.SolveLower(s.factor, b)
	dense.SolveUpper(s.factor, b)
	return b
}
