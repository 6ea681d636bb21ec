package conformance

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
	"github.com/linkwinnow/linkwinnow/scc"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// nodes is the size of graph.
const nodes = 7

// graph has the farms {0, 1} and {3, 6}, and the dangling node 5.
func graph() *csr.Graph { return testgraph.Figure2() }

func ones() []float64 { return slices.Repeat([]float64{1}, nodes) }

// diagonal multiplies entry i by 1/(i+1).
func diagonal(_ context.Context, dst, x []float64) error {
	for i := range x {
		dst[i] = x[i] / float64(i+1)
	}
	return nil
}

func TestLinearSystem(t *testing.T) {
	contract[krylov.Problem, krylov.Options, krylov.Result]{
		solve: krylov.Solve, check: krylov.Check,
		problem:  func() krylov.Problem { return krylov.Problem{A: diagonal, B: ones(), Start: ones()} },
		variants: []krylov.Options{{}, {Method: krylov.Power}},
		forgeries: map[string]func(*krylov.Result){
			"answer":   func(r *krylov.Result) { r.X[3] += 1e-6 },
			"NaN":      func(r *krylov.Result) { r.X[3] = math.NaN() },
			"length":   func(r *krylov.Result) { r.X = r.X[1:] },
			"residual": func(r *krylov.Result) { r.Residual = r.Residual/2 - 1e-300 },
		},
	}.run(t)
}

func TestEigenpair(t *testing.T) {
	contract[krylov.EigenProblem, krylov.LanczosOptions, krylov.EigenResult]{
		solve: krylov.SolveEigen, check: krylov.CheckEigen,
		problem:  func() krylov.EigenProblem { return krylov.EigenProblem{A: diagonal, Size: nodes} },
		variants: []krylov.LanczosOptions{{}},
		forgeries: map[string]func(*krylov.EigenResult){
			"value":  func(r *krylov.EigenResult) { r.Value += 1e-6 },
			"vector": func(r *krylov.EigenResult) { slices.Reverse(r.Vector) },
			"norm":   func(r *krylov.EigenResult) { clear(r.Vector) },
			"length": func(r *krylov.EigenResult) { r.Vector = r.Vector[1:] },
		},
	}.run(t)
}

func TestTrustRegion(t *testing.T) {
	type result = krylov.TrustRegionResult
	contract[krylov.TrustRegionProblem, krylov.LanczosOptions, result]{
		solve: krylov.SolveTrustRegion, check: krylov.CheckTrustRegion,
		problem: func() krylov.TrustRegionProblem {
			return krylov.TrustRegionProblem{A: diagonal, Gradient: ones(), Radius: 2}
		},
		variants: []krylov.LanczosOptions{{}},
		forgeries: map[string]func(*result){
			"step":        func(r *result) { slices.Reverse(r.X) },
			"radius":      func(r *result) { floats.Scale(1.001, r.X) },
			"length":      func(r *result) { r.X = r.X[1:] },
			"multiplier":  func(r *result) { r.Multiplier += 1e-6 },
			"objective":   func(r *result) { r.Objective -= 1e-6 },
			"lower bound": func(r *result) { r.LowerBound += 1e-6 },
		},
	}.run(t)
}

func TestComponents(t *testing.T) {
	contract[scc.Problem, scc.Options, scc.Result]{
		solve: scc.Solve, check: scc.Check,
		problem:  func() scc.Problem { return scc.Problem{Graph: graph(), Within: slices.Repeat([]bool{true}, nodes)} },
		variants: []scc.Options{{}, {Method: scc.Tarjan}},
		forgeries: map[string]func(*scc.Result){
			"member":   func(r *scc.Result) { r.Component[6] = r.Component[0] },
			"omission": func(r *scc.Result) { r.Component[6] = scc.None },
			"count":    func(r *scc.Result) { r.Count++ },
			"length":   func(r *scc.Result) { r.Component = r.Component[1:] },
		},
	}.run(t)
}

func supplies() []float64 { return []float64{-1, -3, 5, -1, 0.5, -0.25, -2} }

func TestMinimumCut(t *testing.T) {
	contract[pseudoflow.Problem, pseudoflow.Options, pseudoflow.Result]{
		solve: pseudoflow.Solve, check: pseudoflow.Check,
		problem:  func() pseudoflow.Problem { return pseudoflow.Problem{Graph: graph(), Supply: supplies()} },
		variants: []pseudoflow.Options{{Flow: true}, {Flow: true, Only: pseudoflow.Largest}},
		forgeries: map[string]func(*pseudoflow.Result){
			"value":       func(r *pseudoflow.Result) { r.Value += 1e-6 },
			"lower bound": func(r *pseudoflow.Result) { r.LowerBound += 1e-6 },
			"side":        func(r *pseudoflow.Result) { r.Largest[2] = false },
			"length":      func(r *pseudoflow.Result) { r.Largest = r.Largest[1:] },
			"flow":        func(r *pseudoflow.Result) { clear(r.Flow) },
			"capacity":    func(r *pseudoflow.Result) { r.Flow[0] = 2 },
		},
	}.run(t)
}

func TestParametricCut(t *testing.T) {
	type result = pseudoflow.ParametricResult
	contract[pseudoflow.ParametricProblem, pseudoflow.Options, result]{
		solve: pseudoflow.SolveParametric, check: pseudoflow.CheckParametric,
		problem: func() pseudoflow.ParametricProblem {
			supply := func(u uint32) (constant, slope float64) { return supplies()[u], 1 }
			return pseudoflow.ParametricProblem{Graph: graph(), Supply: supply, From: -5, To: 5}
		},
		variants: []pseudoflow.Options{{Flow: true}, {Flow: true, Only: pseudoflow.Largest}},
		forgeries: map[string]func(*result){
			"breakpoint": func(r *result) { r.Largest[2] += 1e-6 },
			"range":      func(r *result) { r.Largest[2], r.Gap = 6, math.Inf(1) },
			"length":     func(r *result) { r.Largest = r.Largest[1:] },
			"flow":       func(r *result) { clear(r.Flow) },
			"gap":        func(r *result) { r.Gap = -1e-9 },
		},
	}.run(t)
}

// largestEigenvalue minimises x so that xI − A is semidefinite, where A is a path.
func largestEigenvalue(size int) sdp.Problem {
	p := sdp.Problem{Blocks: []sdp.Block{{Size: size}}, Cost: []float64{1}}
	for i := range size {
		p.Entries = append(p.Entries, sdp.Entry{Matrix: 1, Row: i, Col: i, Value: 1})
		if i > 0 {
			p.Entries = append(p.Entries, sdp.Entry{Row: i, Col: i - 1, Value: 1})
		}
	}
	return p
}

func TestSemidefiniteProgram(t *testing.T) {
	const size = 40 // more than one panel of the check's factorisation
	contract[sdp.Problem, sdp.Options, sdp.Result]{
		solve: sdp.Solve, check: sdp.Check,
		problem:  func() sdp.Problem { return largestEigenvalue(size) },
		variants: []sdp.Options{{}},
		forgeries: map[string]func(*sdp.Result){
			"x":         func(r *sdp.Result) { r.X[0] -= 1e-4 },
			"length":    func(r *sdp.Result) { r.X = nil },
			"objective": func(r *sdp.Result) { r.Objective -= 1e-4 },
			"status":    func(r *sdp.Result) { r.Status = sdp.PrimalInfeasible },
			// No constraint or objective reads this element, so only the cone can tell.
			"cone": func(r *sdp.Result) { r.Dual[0].(*mat.SymDense).SetSym(0, size-1, 0.5) },
		},
	}.run(t)
}
