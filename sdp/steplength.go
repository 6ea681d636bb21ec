package sdp

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/tridiag"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

const (
	// maxLanczos limits the Lanczos steps for one block.
	maxLanczos = 40
	// trialOrder is the order up to which a trial factorisation costs much less than
	// the Lanczos process, and so comes first.
	trialOrder = 40
	// groupRows is the number of rows after which the next cones form another task.
	groupRows = 128
)

// stepLengths returns the lengths, at most 1, that go the given share of the way
// to the boundary of the cones.
func (s *solver) stepLengths(share float64, st stage) (primal, dual float64) {
	accuracy := [...]float64{predictor: 0.05, corrector: 0.005}[st]
	groups := len(s.groups) - 1
	rates := make([]float64, 2*groups) // of S by group, then of Y
	work := maxLanczos * sparseCost * s.rows * s.blocks[0].size()
	s.team.For(work).Each(len(rates), func(t *dense.Team, task int) {
		search := &s.searches[t.ID()]
		search.rate = share
		search.accuracy = accuracy
		group, isSlack := task/2, task%2 == 0
		for k := s.groups[group]; k < s.groups[group+1]; k++ {
			if b := s.blocks[k]; isSlack {
				s.cones[k].limitSlackStep(t, search, b.of(s.slack), b.of(s.dSlack))
			} else {
				s.cones[k].limitDualStep(t, search)
			}
		}
		rates[task%2*groups+group] = search.rate
	})
	return share / max(share, slices.Max(rates[:groups])), share / max(share, slices.Max(rates[groups:]))
}

// groupBlocks returns the bounds of runs of blocks, each of which is searched as
// one task. They do not depend on the threads, and so neither do the step lengths.
func groupBlocks(blocks []*block) []int {
	bounds, rows := []int{0}, 0
	for k, b := range blocks {
		rows += b.size()
		if rows >= groupRows || k+1 == len(blocks) {
			bounds = append(bounds, k+1)
			rows = 0
		}
	}
	return bounds
}

// stepSearch is one worker's search for the longest step within some cones.
type stepSearch struct {
	rate     float64 // 1/α for the longest step α that the cones so far allow
	accuracy float64 // relative, of rate

	// Scratch space.
	trial, basis, solved []float64
	diagonal, off        [maxLanczos]float64
}

// limitByRatios is the ratio test for the vector v + α·dv.
func (s *stepSearch) limitByRatios(v, dv []float64) {
	for k := range v {
		s.rate = max(s.rate, -dv[k]/v[k])
	}
}

// limitByLanczos is the test for the matrix UᵀU + αD. Its rate is minus the smallest
// eigenvalue of U⁻ᵀDU⁻¹, which a few Lanczos steps find in quadratic time (Toh, "A
// Note on the Calculation of Step-Lengths in Interior-Point Methods for Semidefinite
// Programming"). The estimate errs towards a short step. It is no proof, so the step
// is shortened further if the factorisation that follows it fails.
func (s *stepSearch) limitByLanczos(u dense.Matrix, mulD func(dst, x []float64)) {
	n := u.Rows
	steps := min(n, maxLanczos)
	basis := matrixIn(&s.basis, steps+1, n)
	solved := matrixIn(&s.solved, 1, n).Row(0)
	next := basis.Row(0)
	rng := rand.NewPCG(1, 1)
	for i := range next {
		next[i] = float64(int64(rng.Uint64()))
	}
	length := math.Sqrt(vec.Dot(next, next))
	for k := 1; ; k++ {
		v := next
		vec.Scale(v, 1/length, v)
		next = basis.Row(k)
		copy(solved, v)
		dense.SolveUpper(u, solved)
		mulD(next, solved)
		dense.SolveLower(u, next)

		// The three-term recurrence removes the large components. Only then is one
		// pass of classical Gram-Schmidt enough.
		s.diagonal[k-1] = orthogonalize(next, basis.Slice(max(k-2, 0), k, 0, n))
		orthogonalize(next, basis.Slice(0, k, 0, n))
		length = math.Sqrt(vec.Dot(next, next))
		s.off[k-1] = length

		t := tridiag.Matrix{Diag: s.diagonal[:k], Off: s.off[:k]}
		exhausted := k == steps || !(length > 1e-9*t.Norm())
		if !exhausted && (k < 6 || k%2 != 0) {
			continue
		}
		var vector [maxLanczos]float64
		value := t.SmallestWithin(0.02*s.accuracy*s.rate, vector[:k])
		residual := length * math.Abs(vector[k-1])
		if exhausted || residual <= s.accuracy*max(-value, 1) {
			s.rate = max(s.rate, residual-value)
			return
		}
	}
}

// orthogonalize removes from v its components along the rows of an orthonormal
// basis, and returns the last of them.
func orthogonalize(v []float64, basis dense.Matrix) float64 {
	var components [maxLanczos]float64
	dense.MulVector(components[:basis.Rows], basis, v)
	sum := dense.Combination{Sum: v}
	for k := range basis.Rows {
		sum.Add(-components[k], basis.Row(k))
	}
	sum.Flush()
	return components[basis.Rows-1]
}
