package removal

import (
	"cmp"
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Method is a way of deciding.
type Method uint8

const (
	// Exact looks for the minimum and a proof. It fixes the nodes whose own term
	// outweighs their couplings, then those that the roof dual decides, and treats
	// each connected component of the rest by branch and bound, annealing and a
	// semidefinite relaxation. Its effort is bounded by counts, not by a clock.
	Exact Method = iota
	// MINT is the paper's method: it relaxes the cube of decisions to the ball
	// around it, and rounds the minimiser.
	MINT
	// LESS removes the set that attains the Lovász extended scan statistic of
	// Sharpnack, Krishnamurthy and Singh. It ignores Alpha and Loss.
	LESS
	// Threshold removes the nodes whose probability exceeds Options.Threshold.
	Threshold
)

// String returns "exact", "mint", "less" or "threshold".
func (m Method) String() string { return option.EnumName(m, "exact", "mint", "less", "threshold") }

// Solver is a way of solving MINT's relaxation. All reach the same optimum.
type Solver uint8

const (
	// Auto is the fastest, which is Lanczos at every size.
	Auto Solver = iota
	// SDP solves the paper's semidefinite program (15), in memory that grows with
	// the square of the number of nodes.
	SDP
	// Lanczos solves the equivalent trust-region problem (9) by sparse products.
	Lanczos
)

// String returns "auto", "sdp" or "lanczos".
func (s Solver) String() string { return option.EnumName(s, "auto", "sdp", "lanczos") }

// Options are the settings of Solve. The zero Options run Exact.
type Options struct {
	Method Method
	// Solver is for MINT.
	Solver Solver
	// Threshold is for the method of that name; nil means 0.5. See FitThreshold.
	Threshold *float64
	// CutLimit is LESS's ρ, the most weight that may leave the set. Nil means the
	// expected weight of the arcs from malicious to benign nodes.
	CutLimit *float64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

func (o Options) validate() error {
	switch {
	case o.Threshold != nil && !(*o.Threshold >= 0 && *o.Threshold <= 1):
		return fmt.Errorf("the threshold is %v; it must lie between 0 and 1", *o.Threshold)
	case o.CutLimit != nil && !(*o.CutLimit >= 0):
		return fmt.Errorf("the limit on the cut is %v; it must not be negative", *o.CutLimit)
	}
	return cmp.Or(option.CheckEnum(o.Method, Threshold, "a method"), option.CheckEnum(o.Solver, Lanczos, "a solver"))
}

// optimalGap is the largest share of its loss by which an Optimal decision may miss the minimum.
const optimalGap = 1e-9

// Result is a decision and how good it is.
type Result struct {
	// Removed says of each node whether it is removed, and Count is how many are.
	Removed []bool
	Count   int
	// Loss is the expected loss, and Terms are L₁, L₂ and L₃ before Alpha weighs them.
	Loss  float64
	Terms [3]float64
	// LowerBound is proved not to exceed the loss of any decision within MaxRemove
	// and MinProbability.
	// For MINT it is the optimum of the relaxation, and often negative. LESS and
	// Threshold prove nothing, and give 0.
	LowerBound float64
	// Optimal reports that LowerBound is within a billionth of Loss. Rounding can
	// prevent that when Loss is below a ten-thousandth of the arcs' total weight.
	Optimal bool
	// Status is Converged unless the solver of MINT or LESS stopped short.
	Status krylov.Status
}

// Solve decides which nodes to remove. Under MaxRemove, the methods other than
// Exact remove the highest-scoring of the nodes that they would otherwise remove.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := opts.validate(); err != nil {
		return Result{}, err
	}
	m, err := newModel(ctx, p, opts)
	if err != nil {
		return Result{}, err
	}
	if m.nodes == 0 {
		return Result{Removed: []bool{}, Optimal: true, Status: krylov.Converged}, ctx.Err()
	}
	var r Result
	switch opts.Method {
	case Exact:
		r, err = m.exact(ctx)
	case MINT:
		r, err = m.mint(ctx, opts.Solver)
	case LESS:
		r, err = m.less(ctx, opts.CutLimit)
	case Threshold:
		option.StartMeter(opts.Progress, "deciding", 0)
		r, err = m.threshold(ctx, opts.Threshold)
	}
	if err != nil {
		return Result{}, err
	}
	r.Optimal = r.proved()
	return r, nil
}

func (r Result) proved() bool { return r.Loss-r.LowerBound <= optimalGap*r.Loss }

// Evaluate returns the count, loss and terms of any decision, whether or not it
// keeps to MaxRemove and MinProbability. It can score a decision under other probabilities than it was made with.
func Evaluate(ctx context.Context, p Problem, removed []bool, opts Options) (Result, error) {
	m, err := newModel(ctx, p, opts)
	if err != nil {
		return Result{}, err
	}
	if len(removed) != m.nodes {
		return Result{}, fmt.Errorf("there are %d decisions for %d nodes", len(removed), m.nodes)
	}
	return m.evaluate(ctx, removed)
}

// Memory returns the bytes, beyond the graph and the problem's slices, that [Solve] needs to
// start on a graph of this size. The nodes that its first test leaves open take more.
func Memory(nodes, _ int64, _ bool) int64 { return 32 * nodes }
