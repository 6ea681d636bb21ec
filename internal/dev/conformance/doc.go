// Package conformance holds the tests of what all solvers and their checks promise
// alike. It has no code of its own.
package conformance
