// Package sdp solves semidefinite programs by a primal-dual interior-point method.
//
// A [Problem] has the form that SDPA files use. Its matrices are symmetric and
// share one block-diagonal structure, and A•B is the trace of AB:
//
//	primal:  minimise cᵀx    subject to  S = x₁F₁ + … + xₘFₘ − F₀ ⪰ 0
//	dual:    maximise F₀•Y   subject to  Fᵢ•Y = cᵢ for every i,  Y ⪰ 0
//
// [Solve] follows the central path from an infeasible start, along the direction
// of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and
// Monteiro, with Mehrotra's predictor and corrector. With R = ΣxᵢFᵢ − F₀ − S and
// Mᵢⱼ = Fⱼ•(S⁻¹FᵢY), a step towards S·Y = μI is
//
//	M·dx = (Fᵢ•(μS⁻¹ − S⁻¹(R·Y + K)) − cᵢ)ᵢ
//	dS   = R + ΣdxᵢFᵢ
//	dY   = μS⁻¹ − Y − S⁻¹(dS·Y + K), symmetrised
//
// where K is zero for the predictor, and the predictor's dS·dY for the corrector.
//
// Solve first splits each block into the independent blocks that its nonzeros allow.
// It scales up data that are far below 1, for which the tolerance would mean little.
// If x grows without bound towards the optimum, it starts again from a larger S. An
// iteration takes time of the order of m³ plus the cubes of the blocks' sizes;
// memory is about 8m² bytes plus 80n² for a block of size n.
//
// The [Status] of a result is decided by its residuals alone, and [Check]
// recomputes them by another route. [ReadSDPA] reads SDPA files.
//
// The dense algebra is Go and assembly. Building with the netlib tag and cgo
// hands the large products to OpenBLAS, whose own thread count is then set to 1 for
// the whole process, since Solve runs the threads.
package sdp
