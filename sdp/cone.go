package sdp

import (
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// cone holds one block of Y and of its step dY, and does the algebra that depends
// on the kind of block. Vector arguments are the block's own slots or samples.
//
// A step is built in two parts, since the second needs the Schur complement:
//
//	aim:   dY = target·S⁻¹ − Y − S⁻¹(R·Y + K)
//	push:  dY −= S⁻¹·D·Y
//
// and is symmetrised. R is the primal residual, K the corrector's second-order
// term, and D the change of x₁F₁ + … + xₘFₘ.
type cone interface {
	// start sets Y to a multiple of the identity.
	start(scale float64)
	// factorSlack prepares for the given S and reports whether it is positive definite.
	factorSlack(t *dense.Team, slack []float64) bool
	// factorDual does the same for Y + α·dY.
	factorDual(t *dense.Team, alpha float64) bool
	// invert computes S⁻¹.
	invert(t *dense.Team)
	// addSchur adds Fⱼ•(S⁻¹·Fᵢ·Y) to row[j] for all j ≥ i, where Fᵢ is terms[lo:hi].
	addSchur(t *dense.Team, row []float64, lo, hi int, w *workspace)
	// magnitude estimates what Fᵢ•(S⁻¹·Fᵢ·Y) would be if nothing in it cancelled.
	magnitude(lo, hi int) float64
	// respond gives the sample of −S⁻¹·D·Y, which a push of D would add to dY.
	respond(t *dense.Team, sample, change []float64)
	// aim begins a step and gives the sample of Y + dY. K is predicted times the
	// last dY. Either of residual and predicted may be nil for zero.
	aim(t *dense.Team, sample []float64, target float64, residual, predicted []float64)
	// push completes or refines the step and gives the sample of dY.
	push(t *dense.Team, sample, change []float64)
	// slackRate and dualRate estimate 1/α for the α at which S + α·dS or Y + α·dY
	// leaves the cone. They are not positive if it never does. The two may run at once.
	slackRate(t *dense.Team, dSlack []float64, accuracy float64) float64
	dualRate(accuracy float64) float64
	// advance adds α·dY to Y and gives the sample of Y.
	advance(t *dense.Team, sample []float64, alpha float64)
	// save keeps a copy of Y, and saved returns an element of that copy.
	save(t *dense.Team)
	saved(row, col int) float64
}
