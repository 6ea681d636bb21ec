package sdp

import (
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// cone holds one block of Y and of its step dY, and does the algebra that depends
// on the kind of block. Vector arguments are the block's own slots or samples.
//
// A step is built in two parts, since the second needs the Schur complement:
//
//	beginStep:  dY = μS⁻¹ − Y − S⁻¹(R·Y + K)
//	addToStep:  dY −= S⁻¹·D·Y
//
// and is symmetrised. R is the primal residual, K the corrector's second-order
// term, and D the change of x₁F₁ + … + xₘFₘ.
type cone interface {
	// start sets Y to a multiple of the identity, and dY to zero.
	start(t *dense.Team, scale float64)
	// factorSlack prepares for the given S and reports whether it is positive definite.
	factorSlack(t *dense.Team, slack []float64) bool
	// factorDual does the same for Y + α·dY.
	factorDual(t *dense.Team, alpha float64) bool
	// invert computes S⁻¹.
	invert(t *dense.Team)
	// addSchur adds Fⱼ•(S⁻¹·Fᵢ·Y) to row[j] for all j ≥ i, where Fᵢ is parts[k].
	addSchur(t *dense.Team, row []float64, k int, w *workspace)
	// magnitude estimates what Fᵢ•(S⁻¹·Fᵢ·Y) would be if nothing in it cancelled.
	magnitude(k int) float64
	// beginStep gives the sample of Y + dY. K is predicted times the last dY. Either
	// of residual and predicted may be nil for zero.
	beginStep(t *dense.Team, sample []float64, mu float64, residual, predicted []float64)
	// addToStep completes or refines the step, and gives the sample of dY.
	addToStep(t *dense.Team, sample, change []float64)
	// tryChange gives the sample of −S⁻¹·D·Y, which addToStep would add to dY.
	tryChange(t *dense.Team, sample, change []float64)
	// limitSlackStep and limitDualStep raise the search's rate, if S + α·dS or
	// Y + α·dY leaves the cone before α = 1/rate. The two may run at once.
	limitSlackStep(t *dense.Team, search *stepSearch, slack, dSlack []float64)
	limitDualStep(t *dense.Team, search *stepSearch)
	// advance adds α·dY to Y and gives the sample of Y.
	advance(t *dense.Team, sample []float64, alpha float64)
	// save keeps a copy of Y, and saved returns an element of that copy.
	save(t *dense.Team)
	saved(row, col int) float64
}
