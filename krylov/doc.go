// Package krylov holds iterative solvers that know a matrix only by its products
// with vectors.
//
//	Solve             A x = b
//	SolveEigen        A v = θv, for the smallest θ
//	SolveTrustRegion  minimise ½xᵀAx + gᵀx subject to ‖x‖₂ ≤ Δ
//
// Each looks for its answer in a Krylov space: the span of r, Ar, A²r, … for some
// first vector r.
//
// [Solve] handles the square system A x = b by the power method or by IDR(s).
// The system may be singular if it is consistent: with b = 0 and a nonzero start
// the answer is a null vector of A.
//
// For a symmetric matrix, [SolveEigen] finds the smallest eigenvalue by the Lanczos
// process, and [SolveTrustRegion] uses that to minimise a quadratic over a ball.
//
// A reported residual is always computed from the returned x, never taken from
// a recurrence. Not converging is a [Status], not an error. Given a repeatable
// operator, Solve returns the same bytes for any number of threads.
//
// # Several processes
//
// Solve runs unchanged when each process holds a slice of every vector. Give
// each an Operator that fetches what it needs from the others, its
// [Problem.Offset], and a [Problem.Sum] that adds a few numbers over all of them.
// Every decision rests on such sums, so all processes make the same calls in the
// same order.
//
// # Resuming
//
// [Options.Observe] sees each iterate. Pass a saved one as [Problem.Start] to
// go on from there: the power method continues bit for bit, and IDR(s) builds
// its search space anew.
package krylov
